% A loop: add the numbers from 1 to 100.
% PrintInt and PrintChar come from `--with io`.

k       IS    $0                Names for registers.
sum     IS    $1

        LOC   #100
Main    SET   sum,0
        SET   k,100
Loop    ADD   sum,sum,k         sum <- sum+k.
        SUB   k,k,1
        PBP   k,Loop            Repeat while k > 0.
        SET   $3,sum            The argument goes just above...
        PUSHJ $2,PrintInt       ...the register named here.
        SET   $3,#a
        PUSHJ $2,PrintChar      End the line.
        SET   $255,0
        TRAP  0,Halt,0
