% Build reverse lists in the workspace.
%! vertex ARCS HEAD
%! arc TIP NEXT
%! bound 6m+2n

ARCS     IS    0
HEAD     IS    8
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
Workspace GREG  0

v        IS    $0
a        IS    $1
w        IS    $2
p        IS    $3
t        IS    $4

         LOC   #100
Main     SET   v,Sent
1H       CMPU  t,v,Vertices
         BNP   t,2F
         SUBU  v,v,VSIZE
         STCO  0,v,HEAD
         JMP   1B
2H       SET   p,Workspace
V        CMPU  t,v,Sent
         BNN   t,Done
         LDOU  a,v,ARCS
3H       BZ    a,4F
         LDOU  w,a,TIP
         STOU  v,p,0
         LDOU  t,w,HEAD
         STOU  t,p,8
         STOU  p,w,HEAD
         INCL  p,16
         LDOU  a,a,NEXT
         JMP   3B
4H       INCL  v,VSIZE
         JMP   V
Done     TRAP  0,Halt,0
