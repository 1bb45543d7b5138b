% A subroutine: the largest number in an array.
% PrintInt and PrintChar come from `--with io`.

        LOC   Data_Segment
        GREG  @                 A base register, to reach the data.
Numbers OCTA  503,87,512,61,908,170

        LOC   #100
Main    LDA   $1,Numbers        The arguments go above $0...
        SET   $2,6
        PUSHJ $0,Largest        ...and the result comes back in $0.
        SET   $1,$0
        PUSHJ $0,PrintInt
        SET   $1,#a
        PUSHJ $0,PrintChar
        SET   $255,0
        TRAP  0,Halt,0

% Largest(p,n): the largest of the n > 0 octabytes at p.
p       IS    $0                The caller's $1 and $2.
n       IS    $1
max     IS    $2
x       IS    $3
t       IS    $4

Largest LDO   max,p,0
        JMP   2F
1H      LDO   x,p,0
        CMP   t,x,max
        CSP   max,t,x           If x > max, set max <- x.
2H      ADDU  p,p,8
        SUB   n,n,1
        PBP   n,1B              1B is the nearest 1H backward.
        SET   $0,max
        POP   1,0               Return one result, $0.
