% Reading numbers: add them up, until a 0 or the end of the input.
% ReadInt, PrintInt and PrintChar come from `--with io`.

sum     IS    $0
x       IS    $1

        LOC   #100
Main    GETA  $255,Prompt
        TRAP  0,Fputs,StdOut
        SET   sum,0
Loop    PUSHJ x,ReadInt         x <- the next number, or 0 if none.
        ADD   sum,sum,x
        PBNZ  x,Loop
        SET   $2,sum
        PUSHJ $1,PrintInt
        SET   $2,#a
        PUSHJ $1,PrintChar
        SET   $255,0
        TRAP  0,Halt,0

Prompt  BYTE  "Type some numbers, then 0.",#a,0
