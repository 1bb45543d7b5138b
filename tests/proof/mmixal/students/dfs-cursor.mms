% DFS with a stack of vertices, and the current arc in a field.
%! vertex ARCS CUR SEEN
%! arc TIP NEXT
%! bound 6m+9n

ARCS     IS    0
CUR      IS    8
SEEN     IS    16
VSIZE    IS    24
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
Workspace GREG  0

r        IS    $0
top      IS    $1
v        IS    $2
a        IS    $3
w        IS    $4
t        IS    $5

         LOC   #100
Main     SET   v,Vertices
1H       CMPU  t,v,Sent
         BZ    t,2F
         STCO  0,v,SEEN
         LDOU  a,v,ARCS
         STOU  a,v,CUR
         ADDU  v,v,VSIZE
         JMP   1B
2H       SET   r,Vertices
         SET   top,0
Root     CMPU  t,r,Sent
         BZ    t,Done
         SET   w,r
         ADDU  r,r,VSIZE
Try      LDO   t,w,SEEN
         BNZ   t,Look
         STCO  1,w,SEEN
         STOU  w,Workspace,top
         ADD   top,top,8
Look     BZ    top,Root
         SUB   t,top,8
         LDOU  v,Workspace,t
         LDOU  a,v,CUR
         BZ    a,Leave
         LDOU  w,a,TIP
         LDOU  a,a,NEXT
         STOU  a,v,CUR
         JMP   Try
Leave    SUB   top,top,8
         JMP   Look
Done     TRAP  0,Halt,0
