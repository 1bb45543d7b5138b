% Lower bound, as in C++, with a pointer and a length.
%! array A
%! integers K
%! bound lg(n)+2

A        GREG  0
N        GREG  0
K        GREG  0

p        IS    $0
len      IS    $1
half     IS    $2
q        IS    $3
x        IS    $4
t        IS    $5

         LOC   #100
Main     SET   p,A
         SET   len,N
         BZ    len,Done
Loop     CMP   t,len,1
         BZ    t,Last
         SRU   half,len,1
         8ADDU q,half,p
         LDO   x,q,0
         CMP   t,x,K
         CSN   p,t,q
         SUB   len,len,half
         JMP   Loop
Last     LDO   x,p,0
Done     TRAP  0,Halt,0
