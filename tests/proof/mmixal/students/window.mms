% Longest window whose sum is at most K.
%! array A
%! integers K
%! bound 2n

A        GREG  0
N        GREG  0
K        GREG  0

l        IS    $0
r        IS    $1
s        IS    $2
best     IS    $3
x        IS    $4
t        IS    $5

         LOC   #100
Main     SET   l,0
         SET   r,0
         SET   s,0
         SET   best,0
Grow     CMP   t,r,N
         BZ    t,Done
         SL    t,r,3
         LDO   x,A,t
         ADDU  s,s,x
         ADD   r,r,1
Shrink   CMP   t,s,K
         BNP   t,Note
         CMP   t,l,r
         BZ    t,Note
         SL    t,l,3
         LDO   x,A,t
         SUBU  s,s,x
         ADD   l,l,1
         JMP   Shrink
Note     SUB   x,r,l
         CMP   t,x,best
         CSP   best,t,x
         JMP   Grow
Done     TRAP  0,Halt,0
