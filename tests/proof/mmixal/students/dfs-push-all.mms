% DFS that pushes every neighbour, and marks on popping.
%! vertex ARCS SEEN
%! arc TIP NEXT
%! bound 5m+7n

ARCS     IS    0
SEEN     IS    8
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
Workspace GREG  0

r        IS    $0
sp       IS    $1
v        IS    $2
a        IS    $3
t        IS    $4

         LOC   #100
Main     SET   v,Vertices
1H       CMPU  t,v,Sent
         BZ    t,2F
         STCO  0,v,SEEN
         ADDU  v,v,VSIZE
         JMP   1B
2H       SET   r,Vertices
         SET   sp,Workspace
Root     CMPU  t,r,Sent
         BZ    t,Done
         STOU  r,sp,0
         ADDU  sp,sp,8
         ADDU  r,r,VSIZE
Pop      CMPU  t,sp,Workspace
         BZ    t,Root
         SUBU  sp,sp,8
         LDOU  v,sp,0
         LDO   t,v,SEEN
         BNZ   t,Pop
         STCO  1,v,SEEN
         LDOU  a,v,ARCS
Scan     BZ    a,Pop
         LDOU  t,a,TIP
         STOU  t,sp,0
         ADDU  sp,sp,8
         LDOU  a,a,NEXT
         JMP   Scan
Done     TRAP  0,Halt,0
