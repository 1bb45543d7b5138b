% Depth-first search, whose stack holds a vertex and an arc in each entry.
%! vertex ARCS COLOR
%! arc TIP NEXT
%! bound 3m+9n

ARCS     IS    0
COLOR    IS    8
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
Workspace GREG  0

root     IS    $0
v        IS    $1
a        IS    $2
w        IS    $3
sp       IS    $4
t        IS    $5

         LOC   #100
Main     SET   v,Sent
1H       CMPU  t,v,Vertices
         BZ    t,2F
         SUBU  v,v,VSIZE
         STCO  0,v,COLOR
         JMP   1B
2H       SET   root,Vertices
         SET   sp,Workspace
Root     CMPU  t,root,Sent
         BZ    t,Done
         SET   v,root
         ADDU  root,root,VSIZE
         LDO   t,v,COLOR
         BNZ   t,Root
Enter    STCO  1,v,COLOR
         LDOU  a,v,ARCS
Scan     BZ    a,Leave
         LDOU  w,a,TIP
         LDOU  a,a,NEXT
         LDO   t,w,COLOR
         BNZ   t,Scan
         STOU  v,sp,0
         STOU  a,sp,8
         ADDU  sp,sp,16
         SET   v,w
         JMP   Enter
Leave    STCO  2,v,COLOR
         CMPU  t,sp,Workspace
         BZ    t,Root
         SUBU  sp,sp,16
         LDOU  v,sp,0
         LDOU  a,sp,8
         JMP   Scan
Done     TRAP  0,Halt,0
