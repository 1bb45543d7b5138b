% In-degrees, in an array of the workspace.
%! vertex ARCS
%! arc TIP NEXT
%! bound 4m+n

ARCS     IS    0
VSIZE    IS    8
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
Workspace GREG  0

v        IS    $0
a        IS    $1
w        IS    $2
d        IS    $3
t        IS    $4

         LOC   #100
Main     SET   v,Vertices
         JMP   Test
Vertex   LDOU  a,v,ARCS
         BZ    a,Step
Arc      LDOU  w,a,TIP
         SUBU  w,w,Vertices
         LDO   d,Workspace,w
         INCL  d,1
         STO   d,Workspace,w
         LDOU  a,a,NEXT
         PBNZ  a,Arc
Step     ADDU  v,v,VSIZE
Test     CMPU  t,v,Sent
         PBN   t,Vertex
         TRAP  0,Halt,0
