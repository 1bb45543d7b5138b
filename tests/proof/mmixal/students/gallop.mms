% Double an index until its key is at least K.
%! array A
%! integers K
%! bound lg(n)+1

A        GREG  0
N        GREG  0
K        GREG  0

i        IS    $0
x        IS    $1
t        IS    $2

         LOC   #100
Main     SET   i,1
Loop     CMP   t,i,N
         BP    t,Done
         SUB   t,i,1
         8ADDU t,t,A
         LDO   x,t,0
         CMP   t,x,K
         BNN   t,Done
         ADD   i,i,i
         JMP   Loop
Done     TRAP  0,Halt,0
