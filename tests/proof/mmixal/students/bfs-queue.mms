% Breadth-first search, with a queue that is indexed as an array.
%! vertex ARCS DIST
%! arc TIP NEXT
%! bound 3m+7n

ARCS     IS    0
DIST     IS    8
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
N        GREG  0
Workspace GREG  0

i        IS    $0
head     IS    $1
tail     IS    $2
v        IS    $3
w        IS    $4
a        IS    $5
d        IS    $6
t        IS    $7

         LOC   #100
Main     SET   i,N
Clear    BZ    i,Root
         SUB   i,i,1
         SL    t,i,4
         ADDU  v,Vertices,t
         NEG   d,1
         STO   d,v,DIST
         JMP   Clear
Root     CMP   t,i,N
         BNN   t,Done
         16ADDU v,i,Vertices
         ADD   i,i,1
         LDO   d,v,DIST
         BNN   d,Root
         STCO  0,v,DIST
         STOU  v,Workspace,0
         SET   head,0
         SET   tail,1
Take     CMP   t,head,tail
         BZ    t,Root
         SL    t,head,3
         LDOU  v,Workspace,t
         ADD   head,head,1
         LDO   d,v,DIST
         ADD   d,d,1
         LDOU  a,v,ARCS
Scan     BZ    a,Take
         LDOU  w,a,TIP
         LDOU  a,a,NEXT
         LDO   t,w,DIST
         BNN   t,Scan
         STO   d,w,DIST
         SL    t,tail,3
         STOU  w,Workspace,t
         ADD   tail,tail,1
         JMP   Scan
Done     TRAP  0,Halt,0
