% Remove repeated keys, comparing each with those kept.
%! array A
%! bound n(n-1)/2+2n

A        GREG  0
N        GREG  0

i        IS    $0
k        IS    $1
j        IS    $2
x        IS    $3
y        IS    $4
t        IS    $5

         LOC   #100
Main     SET   i,0
         SET   k,0
Next     CMP   t,i,N
         BZ    t,Done
         8ADDU t,i,A
         LDO   x,t,0
         ADD   i,i,1
         SET   j,0
Look     CMP   t,j,k
         BZ    t,Keep
         8ADDU t,j,A
         LDO   y,t,0
         CMP   t,x,y
         BZ    t,Next
         ADD   j,j,1
         JMP   Look
Keep     8ADDU t,k,A
         STO   x,t,0
         ADD   k,k,1
         JMP   Next
Done     TRAP  0,Halt,0
