% Put the keys below K first, by scanning from both ends.
%! array A
%! integers K
%! bound 3n+2

A        GREG  0
N        GREG  0
K        GREG  0

i        IS    $0
j        IS    $1
x        IS    $2
y        IS    $3
t        IS    $4

         LOC   #100
Main     SET   i,0
         SL    j,N,3
         SUB   j,j,8
Up       CMP   t,i,j
         BP    t,Done
         LDO   x,A,i
         CMP   t,x,K
         BNN   t,Down
         ADD   i,i,8
         JMP   Up
Down     CMP   t,i,j
         BNN   t,Done
         LDO   y,A,j
         CMP   t,y,K
         BN    t,Swap
         SUB   j,j,8
         JMP   Down
Swap     STO   y,A,i
         STO   x,A,j
         ADD   i,i,8
         SUB   j,j,8
         JMP   Up
Done     TRAP  0,Halt,0
