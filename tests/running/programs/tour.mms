% A short run with calls, data, floating point, exceptions and input.
n       IS    $0
        LOC   #20               the handler for integer overflow
        PUT   rJ,$255
        GET   $255,rB
        TRAP  0,Halt,1
        RESUME

        LOC   Data_Segment
        GREG  @
Total   OCTA  0
Line    OCTA  0,0
Args    OCTA  Line,12
Limit   IS    3

        LOC   #100
Main    SET   $1,Limit
        PUSHJ $0,Fact
Store   STO   $0,Total          a comment that is long enough to be cut short in a listing
        LDA   $255,Args
        TRAP  0,Fgets,StdIn
        LDA   $255,Line
        TRAP  0,Fputs,StdOut

        FLOT  $1,$0
        FSQRT $2,ROUND_UP,$1
        STSF  $2,Line
        SETML $3,1
        ORL   $3,#4000
        PUT   rA,$3
        SETH  $3,#8000
        NEG   $4,$3
        GET   $5,rI
        GET   $6,rU
        SAVE  $255,0
        UNSAVE $255
        LDO   $255,Total
        TRAP  0,Halt,0




Fact    BZ    n,Base
        GET   $1,rJ
        SUB   $3,n,1
        PUSHJ $2,Fact
        PUT   rJ,$1
        MUL   n,n,$2
        POP   1,0
Base    SET   n,1
        POP   1,0
