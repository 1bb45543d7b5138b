% BFS from the first vertex, with distances from 1.
%! vertex ARCS DIST
%! arc TIP NEXT
%! bound 3m+6n

ARCS     IS    0
DIST     IS    8
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
Workspace GREG  0

head     IS    $0
tail     IS    $1
v        IS    $2
w        IS    $3
a        IS    $4
d        IS    $5
t        IS    $6

         LOC   #100
Main     SET   v,Vertices
1H       CMPU  t,v,Sent
         BZ    t,2F
         STCO  0,v,DIST
         ADDU  v,v,VSIZE
         JMP   1B
2H       CMPU  t,Vertices,Sent
         BZ    t,Done
         STCO  1,Vertices,DIST
         STOU  Vertices,Workspace,0
         SET   head,Workspace
         ADDU  tail,head,8
Take     LDOU  v,head,0
         ADDU  head,head,8
         LDO   d,v,DIST
         ADD   d,d,1
         LDOU  a,v,ARCS
         BZ    a,More
Scan     LDOU  w,a,TIP
         LDO   t,w,DIST
         BNZ   t,3F
         STO   d,w,DIST
         STOU  w,tail,0
         ADDU  tail,tail,8
3H       LDOU  a,a,NEXT
         BNZ   a,Scan
More     CMPU  t,head,tail
         BN    t,Take
Done     TRAP  0,Halt,0
