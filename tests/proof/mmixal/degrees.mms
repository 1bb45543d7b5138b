% Count the arcs into each vertex.
%! vertex ARCS IN
%! arc TIP NEXT
%! bound 4m+2n

ARCS     IS    0
IN       IS    8
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
N        GREG  0
M        GREG  0

u        IS    $0
v        IS    $1
a        IS    $2
k        IS    $3
x        IS    $4

         LOC   #100
Main     SET   v,Vertices
         SET   k,0
S1       CMPU  x,v,Sent       S1. Clear the counts.
         BZ    x,S2
Clear    STCO  0,v,IN
         ADDU  v,v,VSIZE
         JMP   S1
S2       CMPU  x,v,Vertices   S2. Take the next vertex.
         BZ    x,Done
         SUBU  v,v,VSIZE
Fetch    LDOU  a,v,ARCS
S3       BZ    a,S2           S3. Count its arcs.
Visit    LDOU  u,a,TIP
         LDOU  x,u,IN
         ADDU  x,x,1
         STOU  x,u,IN
         LDOU  a,a,NEXT
         JMP   S3
Done     TRAP  0,Halt,0
