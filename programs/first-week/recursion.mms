% Recursion: the factorial of 10.
% PrintInt and PrintChar come from `--with io`.

        LOC   #100
Main    SET   $2,10
        PUSHJ $1,Fact           $1 <- 10!.
        PUSHJ $0,PrintInt
        SET   $1,#a
        PUSHJ $0,PrintChar
        SET   $255,0
        TRAP  0,Halt,0

% Fact(n) is 1 if n = 0, and otherwise n times Fact(n-1).
n       IS    $0
return  IS    $1
result  IS    $2

Fact    PBP   n,1F
        SET   $0,1
        POP   1,0
1H      GET   return,rJ         The call will change rJ, so save it.
        SUB   result+1,n,1
        PUSHJ result,Fact       result <- Fact(n-1).
        PUT   rJ,return
        MUL   $0,n,result
        POP   1,0
