% Kosaraju's algorithm, with its stacks in arrays.
%! vertex ARCS RARCS SEEN LEADER
%! arc TIP NEXT TAIL RNEXT
%! reverse
%! bound 6m+16n
%! computes strong-leaders

ARCS     IS    0
RARCS    IS    8
SEEN     IS    16
LEADER   IS    24
VSIZE    IS    32
TIP      IS    0
NEXT     IS    8
TAIL     IS    16
RNEXT    IS    24
ASIZE    IS    32

Vertices GREG  0
Sent     GREG  0
N        GREG  0
Workspace GREG 0

u        IS    $0
v        IS    $1
w        IS    $2
a        IS    $3
out      IS    $4             the end of the list in postorder
base     IS    $5             the bottom of the stack
top      IS    $6
x        IS    $7

         LOC   #100
Main     SET   w,Vertices
         SET   out,Workspace
         8ADDU base,N,Workspace
         SET   top,base
K1       CMPU  x,w,Sent       K1. Initialize.
         BZ    x,K2
         STCO  0,w,SEEN
         STCO  0,w,LEADER
         ADDU  w,w,VSIZE
         JMP   K1
K2       CMPU  x,w,Vertices   K2. Find a root.
         BZ    x,K6
         SUBU  w,w,VSIZE
         LDOU  x,w,SEEN
         PBNZ  x,K2
         SET   v,w
K3       STCO  1,v,SEEN       K3. Enter v.
         LDOU  a,v,ARCS
K4       BZ    a,K5           K4. Follow an arc.
         LDOU  u,a,TIP
         LDOU  a,a,NEXT
         LDOU  x,u,SEEN
         PBNZ  x,K4
         STOU  v,top,0
         STOU  a,top,8
         ADDU  top,top,16
         SET   v,u
         JMP   K3
K5       STOU  v,out,0        K5. Leave v.
         ADDU  out,out,8
         CMPU  x,top,base
         BZ    x,K2
         SUBU  top,top,16
         LDOU  v,top,0
         LDOU  a,top,8
         JMP   K4
K6       CMPU  x,out,Workspace K6. Find a leader.
         BZ    x,Done
         SUBU  out,out,8
         LDOU  w,out,0
         LDOU  x,w,LEADER
         PBNZ  x,K6
         STOU  w,w,LEADER
         SET   v,w
K7       LDOU  a,v,RARCS      K7. Search backward from v.
1H       BZ    a,K8
         LDOU  u,a,TAIL
         LDOU  a,a,RNEXT
         LDOU  x,u,LEADER
         PBNZ  x,1B
         STOU  w,u,LEADER
         STOU  u,top,0
         ADDU  top,top,8
         JMP   1B
K8       CMPU  x,top,base     K8. Pop the stack.
         BZ    x,K6
         SUBU  top,top,8
         LDOU  v,top,0
         JMP   K7
Done     TRAP  0,Halt,0
