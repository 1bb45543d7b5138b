% Gabow's path-based algorithm, recursively, with linked stacks.
%! vertex ARCS PRE SLINK BLINK LEADER
%! arc TIP NEXT
%! bound 4m+13n
%! computes strong-leaders

ARCS     IS    0
PRE      IS    8
SLINK    IS    16
BLINK    IS    24
LEADER   IS    32
VSIZE    IS    40
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
Infinity GREG  -1
w        GREG  0
p        GREG  0
S        GREG  0              the vertices that have no component yet
B        GREG  0              the boundaries
x        GREG  0
y        GREG  0

v        IS    $0
a        IS    $1
back     IS    $2
hole     IS    $3
u        IS    $4

         LOC   #100
Main     SET   w,Vertices
G1       CMPU  x,w,Sent       G1. Initialize.
         BZ    x,G2
         STCO  0,w,PRE
         ADDU  w,w,VSIZE
         JMP   G1
G2       CMPU  x,w,Vertices   G2. Find a root.
         BZ    x,Done
         SUBU  w,w,VSIZE
         LDOU  x,w,PRE
         PBNZ  x,G2
         SET   u,w
         PUSHJ hole,G3
         JMP   G2
Done     TRAP  0,Halt,0

G3       GET   back,rJ        G3. Enter v.
         ADDU  p,p,1
         STOU  p,v,PRE
         STOU  S,v,SLINK
         SET   S,v
         STOU  B,v,BLINK
         SET   B,v
         LDOU  a,v,ARCS
G4       BZ    a,G6           G4. Follow an arc.
         LDOU  u,a,TIP
         LDOU  a,a,NEXT
         LDOU  y,u,PRE
         PBNZ  y,G5
         PUSHJ hole,G3
         JMP   G4
G5       LDOU  x,B,PRE        G5. Contract.
         CMPU  x,y,x
         PBNN  x,G4
         LDOU  B,B,BLINK
         JMP   G5
G6       CMPU  x,B,v          G6. Leave v.
         PBNZ  x,2F
         LDOU  B,B,BLINK
1H       SET   u,S
         LDOU  S,u,SLINK
         STOU  v,u,LEADER
         STOU  Infinity,u,PRE
         CMPU  x,u,v
         PBNZ  x,1B
2H       PUT   rJ,back
         POP   0,0
