% Reverse the array, with two pointers that meet.
%! array A
%! bound 2n

A        GREG  0
N        GREG  0

p        IS    $0
q        IS    $1
x        IS    $2
y        IS    $3
t        IS    $4

         LOC   #100
Main     SET   p,A
         8ADDU q,N,A
         SUBU  q,q,8
         JMP   Test
Swap     LDO   x,p,0
         LDO   y,q,0
         STO   y,p,0
         STO   x,q,0
         ADDU  p,p,8
         SUBU  q,q,8
Test     CMPU  t,p,q
         PBN   t,Swap
         TRAP  0,Halt,0
