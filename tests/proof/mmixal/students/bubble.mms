% Bubble sort, which stops after a pass without an exchange.
%! array A
%! computes sorted
%! bound 2n(n-1)

A        GREG  0
N        GREG  0

last     IS    $0
j        IS    $1
moved    IS    $2
p        IS    $3
x        IS    $4
y        IS    $5
t        IS    $6

         LOC   #100
Main     SUB   last,N,1
Pass     BNP   last,Done
         SET   moved,0
         SET   j,0
Step     8ADDU p,j,A
         LDO   x,p,0
         LDO   y,p,8
         CMP   t,x,y
         BNP   t,1F
         STO   y,p,0
         STO   x,p,8
         SET   moved,1
1H       ADD   j,j,1
         CMP   t,j,last
         BN    t,Step
         SUB   last,last,1
         BNZ   moved,Pass
Done     TRAP  0,Halt,0
