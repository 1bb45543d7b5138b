% Bubble sort, n-1 full passes, with a subroutine for the exchange.
%! array A
%! computes sorted
%! bound 6n^2

A        GREG  0
N        GREG  0

i        IS    $0
j        IS    $1

         LOC   #100
Swap     LDO   $1,$0,0
         LDO   $2,$0,8
         STO   $2,$0,0
         STO   $1,$0,8
         POP   0,0
Main     SET   i,1
Pass     CMP   $2,i,N
         BNN   $2,Done
         SET   j,1
Step     8ADDU $5,j,A
         SUBU  $5,$5,8
         LDO   $2,$5,0
         LDO   $3,$5,8
         CMP   $2,$2,$3
         BNP   $2,1F
         PUSHJ $4,Swap
1H       ADD   j,j,1
         CMP   $2,j,N
         BN    $2,Step
         ADD   i,i,1
         JMP   Pass
Done     TRAP  0,Halt,0
