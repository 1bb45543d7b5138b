% Insertion sort with signed indices.
%! array A
%! computes sorted
%! bound n^2+n

A        GREG  0
N        GREG  0

j        IS    $0
i        IS    $1
key      IS    $2
x        IS    $3
t        IS    $4

         LOC   #100
Main     SET   j,1
For      CMP   t,j,N
         BNN   t,Done
         SLU   t,j,3
         LDO   key,A,t
         SUB   i,j,1
While    BN    i,Put
         SLU   t,i,3
         LDO   x,A,t
         CMP   t,x,key
         BNP   t,Put
         8ADDU t,i,A
         STO   x,t,8
         SUB   i,i,1
         JMP   While
Put      8ADDU t,i,A
         STO   key,t,8
         ADD   j,j,1
         JMP   For
Done     TRAP  0,Halt,0
