% Fibonacci's F(22) by its definition, and then a recursion 5000 deep,
% which spills the register stack to memory.
rounds   GREG  Rounds
         LOC   #100
Main     SET   $0,0
Round    SET   $2,22
         PUSHJ $1,Fib
         ADDU  $0,$0,$1
         SET   $2,5000
         PUSHJ $1,Sum
         ADDU  $0,$0,$1
         SUB   rounds,rounds,1
         PBP   rounds,Round
         JMP   Report

Fib      CMP   $1,$0,2
         BN    $1,1F
         GET   $1,rJ
         SUB   $3,$0,1
         PUSHJ $2,Fib
         SUB   $4,$0,2
         PUSHJ $3,Fib
         ADDU  $0,$2,$3
         PUT   rJ,$1
1H       POP   1,0

Sum      BZ    $0,1F          n+(n-1)+...+1
         GET   $1,rJ
         SUB   $3,$0,1
         PUSHJ $2,Sum
         ADDU  $0,$0,$2
         PUT   rJ,$1
1H       POP   1,0
