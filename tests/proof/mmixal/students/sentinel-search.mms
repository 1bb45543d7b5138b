% Linear search, with the key as a sentinel after the array.
%! array A
%! integers K
%! bound n+2

A        GREG  0
N        GREG  0
K        GREG  0

p        IS    $0
x        IS    $1
t        IS    $2

         LOC   #100
Main     8ADDU t,N,A
         STO   K,t,0
         SUBU  p,A,8
1H       ADDU  p,p,8
         LDO   x,p,0
         CMP   t,x,K
         PBNZ  t,1B
         TRAP  0,Halt,0
