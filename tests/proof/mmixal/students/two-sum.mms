% Look for two keys of a sorted array whose sum is K.
%! array A
%! integers K
%! bound 2n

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
         SUB   j,N,1
Loop     CMP   t,i,j
         BNN   t,Done
         8ADDU t,i,A
         LDO   x,t,0
         8ADDU t,j,A
         LDO   y,t,0
         ADDU  x,x,y
         CMP   t,x,K
         BZ    t,Done
         BP    t,Less
         ADD   i,i,1
         JMP   Loop
Less     SUB   j,j,1
         JMP   Loop
Done     TRAP  0,Halt,0
