% Topological sort, with the ready vertices on a stack in an array.
%! vertex ARCS COUNT RANK
%! arc TIP NEXT
%! bound 8m+7n

ARCS     IS    0
COUNT    IS    8
RANK     IS    16
VSIZE    IS    24
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0

         LOC   Data_Segment
Stack    GREG  @

u        IS    $0
v        IS    $1
a        IS    $2
top      IS    $3
k        IS    $4
x        IS    $5

         LOC   #100
Main     SET   v,Vertices
T1       CMPU  x,v,Sent       T1. Clear the counts.
         BZ    x,T2
         STCO  0,v,COUNT
         ADDU  v,v,VSIZE
         JMP   T1
T2       CMPU  x,v,Vertices   T2. Count the arcs into each vertex.
         BZ    x,T3
         SUBU  v,v,VSIZE
         LDOU  a,v,ARCS
1H       BZ    a,T2
         LDOU  u,a,TIP
         LDO   x,u,COUNT
         ADD   x,x,1
         STO   x,u,COUNT
         LDOU  a,a,NEXT
         JMP   1B
T3       CMPU  x,v,Sent       T3. Stack the sources.
         BZ    x,T4
         LDO   x,v,COUNT
         PBNZ  x,1F
         STOU  v,Stack,top
         ADDU  top,top,8
1H       ADDU  v,v,VSIZE
         JMP   T3
T4       BZ    top,Done       T4. Output a vertex.
         SUBU  top,top,8
         LDOU  v,Stack,top
         ADD   k,k,1
         STO   k,v,RANK
         LDOU  a,v,ARCS
T5       BZ    a,T4           T5. Erase its arcs.
         LDOU  u,a,TIP
         LDOU  a,a,NEXT
         LDO   x,u,COUNT
         SUB   x,x,1
         STO   x,u,COUNT
         PBNZ  x,T5
         STOU  u,Stack,top
         ADDU  top,top,8
         JMP   T5
Done     TRAP  0,Halt,0
