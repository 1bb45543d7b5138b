% For each key, count the smaller keys, and leave that in the workspace.
%! array A
%! bound n^2+2n

A        GREG  0
N        GREG  0
Workspace GREG  0

i        IS    $0
j        IS    $1
size     IS    $2
k        IS    $3
x        IS    $4
y        IS    $5
t        IS    $6

         LOC   #100
Main     SLU   size,N,3
         SET   i,size
Outer    BZ    i,Done
         SUB   i,i,8
         LDO   x,A,i
         SET   k,0
         SET   j,0
Inner    LDO   y,A,j
         CMP   t,y,x
         ZSN   t,t,1
         ADD   k,k,t
         ADD   j,j,8
         CMP   t,j,size
         PBNZ  t,Inner
         STO   k,Workspace,i
         JMP   Outer
Done     TRAP  0,Halt,0
