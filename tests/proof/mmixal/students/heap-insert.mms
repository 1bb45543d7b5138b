% Make a heap by inserting the keys one by one.
%! array A
%! bound 2n*lg(n)+2n

A        GREG  0
N        GREG  0

k        IS    $0
i        IS    $1
p        IS    $2
x        IS    $3
y        IS    $4
base     IS    $5
t        IS    $6

         LOC   #100
Main     SUBU  base,A,8
         SET   k,2
Next     CMP   t,k,N
         BP    t,Done
         SET   i,k
         8ADDU t,i,base
         LDO   x,t,0
Up       SR    p,i,1
         BZ    p,Put
         8ADDU t,p,base
         LDO   y,t,0
         CMP   t,y,x
         BNN   t,Put
         8ADDU t,i,base
         STO   y,t,0
         SET   i,p
         JMP   Up
Put      8ADDU t,i,base
         STO   x,t,0
         ADD   k,k,1
         JMP   Next
Done     TRAP  0,Halt,0
