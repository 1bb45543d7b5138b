% Linear search, with an index.
%! array A
%! integers K
%! bound n

A        GREG  0
N        GREG  0
K        GREG  0

i        IS    $0
x        IS    $1
t        IS    $2

         LOC   #100
Main     SET   i,0
Loop     CMP   t,i,N
         BNN   t,Done
         SL    t,i,3
         LDO   x,A,t
         CMP   t,x,K
         BZ    t,Done
         INCL  i,1
         JMP   Loop
Done     TRAP  0,Halt,0
