% Count the vertices that some arc enters, with a byte for each in the workspace.
%! vertex ARCS
%! arc TIP NEXT
%! bound 3m+2n

ARCS     IS    0
VSIZE    IS    8
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
N        GREG  0
Workspace GREG  0

v        IS    $0
a        IS    $1
k        IS    $2
count    IS    $3
t        IS    $4

         LOC   #100
Main     SET   v,Vertices
Vertex   CMP   t,v,Sent
         BNN   t,Count
         LDOU  a,v,ARCS
         ADDU  v,v,VSIZE
Arc      BZ    a,Vertex
         LDOU  k,a,TIP
         SUBU  k,k,Vertices
         DIVU  k,k,VSIZE
         SET   t,1
         STB   t,Workspace,k
         LDOU  a,a,NEXT
         JMP   Arc
Count    SET   count,0
         SUB   k,N,1
1H       BN    k,Done
         LDB   t,Workspace,k
         ADD   count,count,t
         SUB   k,k,1
         JMP   1B
Done     TRAP  0,Halt,0
