% Sift the first key down a heap.
%! array A
%! bound 3lg(n+1)+2

A        GREG  0
N        GREG  0

i        IS    $0
c        IS    $1
x        IS    $2
y        IS    $3
z        IS    $4
t        IS    $5

         LOC   #100
Main     BZ    N,Done
         LDO   x,A,0
         SET   i,0
Loop     2ADDU c,i,1
         CMP   t,c,N
         BNN   t,Put
         8ADDU t,c,A
         LDO   y,t,0
         ADD   z,c,1
         CMP   z,z,N
         BZ    z,1F
         LDO   z,t,8
         CMP   t,z,y
         BNP   t,1F
         SET   y,z
         ADD   c,c,1
1H       CMP   t,y,x
         BNP   t,Put
         8ADDU t,i,A
         STO   y,t,0
         SET   i,c
         JMP   Loop
Put      8ADDU t,i,A
         STO   x,t,0
Done     TRAP  0,Halt,0
