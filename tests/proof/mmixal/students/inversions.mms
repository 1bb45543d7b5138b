% Count the inversions, pair by pair.
%! array A
%! bound n(n-1)+1

A        GREG  0
N        GREG  0

i        IS    $0
j        IS    $1
k        IS    $2
x        IS    $3
y        IS    $4
t        IS    $5

         LOC   Data_Segment
         GREG  @
Total    OCTA  0

         LOC   #100
Main     SET   k,0
         SET   i,0
         JMP   4F
1H       ADD   j,i,1
         JMP   3F
2H       8ADDU t,i,A
         LDO   x,t,0
         8ADDU t,j,A
         LDO   y,t,0
         CMP   t,x,y
         ZSP   t,t,1
         ADD   k,k,t
         ADD   j,j,1
3H       CMP   t,j,N
         PBN   t,2B
         ADD   i,i,1
4H       CMP   t,i,N
         PBN   t,1B
         STO   k,Total
         TRAP  0,Halt,0
