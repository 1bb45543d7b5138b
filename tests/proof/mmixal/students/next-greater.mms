% For each key, find the next greater one, with a stack of indices.
%! array A
%! bound 7n

A        GREG  0
N        GREG  0
Workspace GREG  0

i        IS    $0
top      IS    $1
stack    IS    $2
k        IS    $3
x        IS    $4
y        IS    $5
t        IS    $6

         LOC   #100
Main     8ADDU stack,N,Workspace
         SET   top,0
         SET   i,0
For      CMP   t,i,N
         BZ    t,Done
         8ADDU t,i,A
         LDO   x,t,0
While    BZ    top,Push
         SUB   t,top,1
         8ADDU t,t,stack
         LDO   k,t,0
         8ADDU t,k,A
         LDO   y,t,0
         CMP   t,y,x
         BNN   t,Push
         8ADDU t,k,Workspace
         STO   x,t,0
         SUB   top,top,1
         JMP   While
Push     8ADDU t,top,stack
         STO   i,t,0
         ADD   top,top,1
         ADD   i,i,1
         JMP   For
Done     TRAP  0,Halt,0
