% Write all arcs as pairs in the workspace, then read them back.
%! vertex ARCS IN
%! arc TIP NEXT
%! bound 7m+n

ARCS     IS    0
IN       IS    8
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
Workspace GREG  0

v        IS    $0
a        IS    $1
p        IS    $2
w        IS    $3
d        IS    $4
t        IS    $5

         LOC   #100
Main     SET   p,Workspace
         SET   v,Vertices
1H       CMPU  t,v,Sent
         BZ    t,3F
         LDOU  a,v,ARCS
         JMP   4F
2H       LDOU  w,a,TIP
         STOU  v,p,0
         STOU  w,p,8
         ADDU  p,p,16
         LDOU  a,a,NEXT
4H       PBNZ  a,2B
         ADDU  v,v,VSIZE
         JMP   1B
3H       CMPU  t,p,Workspace
         BZ    t,Done
         SUBU  p,p,16
         LDOU  v,p,0
         LDOU  w,p,8
         STOU  v,w,IN
         JMP   3B
Done     TRAP  0,Halt,0
