% io: print and read numbers and lines.
% `--with io` appends this file; for Knuth's mmixal, do that by hand.
% To call a routine, put its arguments in $(X+1), ... and PUSHJ $X:
%       SET   $3,42
%       PUSHJ $2,PrintInt
% Results come back in $X and $(X+1). No global register changes,
% not even $255, and no special register but rJ.

        PREFIX :io:
        LOC   #3c000            PUSHJ gets here from any lower address
OneByte OCTA  @+16,1            the arguments of Fread and Fwrite
Byte    OCTA  0
Text    LOC   @+32              a number's characters, up to End
End     OCTA  0
Limbs   LOC   @+16*38           the long numbers of PrintFloat
Largest OCTA  922337203685477580
Figures BYTE  "0123456789abcdef"
Inf     BYTE  "Inf",0
NaN     BYTE  "NaN",0

x       IS    $0
jump    IS    $1                rJ, in routines that call others
save    IS    $2                $255 or rR
t       IS    $3
p       IS    $4
q       IS    $5

% PrintString(address): the bytes up to a zero.
:PrintString SET save,$255
        SET   $255,x
        TRAP  0,:Fputs,:StdOut
        SET   $255,save
        POP   0,0

% PrintChar(c): one byte.
:PrintChar SET save,$255
        GETA  $255,OneByte
        STBU  x,$255,Byte-OneByte
        TRAP  0,:Fwrite,:StdOut
        SET   $255,save
        POP   0,0

% PrintInt(x): a signed number, in decimal.
:PrintInt NEGU t+1,x
        CSNN  t+1,x,x           |x|, which is unsigned
        SET   t+2,10
        ZSN   x,x,'-'
        JMP   Whole

% PrintHex(x): # and the hexadecimal digits, without leading zeros.
:PrintHex SET t+1,x
        SET   t+2,16
        SET   x,'#'
Whole   GET   jump,:rJ
        SET   t+3,0
        GETA  t+4,End
        PUSHJ t,Digits

% Print the byte x unless it is zero, and then the string at t.
Signed  PUT   :rJ,jump
        BZ    x,Print
        SUBU  t,t,1
        STBU  x,t,0
Print   SET   x,t
        JMP   :PrintString

% Digits(x,radix,places,t) writes x backward from t, with a point
% before the last so many places, and returns where it begins.
radix   IS    $1
places  IS    $2
Digits  GET   q+1,:rR
        GET   q+2,:rD
        PUT   :rD,0
        GETA  q,Figures
Digit   DIVU  x,x,radix
        GET   p,:rR
        LDBU  p,q,p
        SUBU  t,t,1
        STBU  p,t,0
        SUB   places,places,1
        PBNZ  places,More
        SET   p,'.'
        SUBU  t,t,1
        STBU  p,t,0
More    BNN   places,Digit
        PBNZ  x,Digit
        PUT   :rR,q+1
        PUT   :rD,q+2
        SET   x,t
        POP   1,0

% PrintFloat(x): the shortest decimal that is read back as x, such as
% 0.1, 100.0, 1e16 or -2.5e-7; or Inf, or NaN. The method is Steele
% and White's: |x| is 10^k(n+R/S), and what lies within 2U/S above
% that fraction, or gap*U/S below it, rounds to x. R, S and U are long
% numbers, whose 32-bit limbs are interleaved, least significant first.
R       IS    0
S       IS    4
U       IS    8
Nowhere IS    12
f       IS    $6
e       IS    $7
k       IS    $8
n       IS    $9                the digits so far
gap     IS    $10
even    IS    $11               1 if a tie also rounds to x
low     IS    $12
limit   IS    $13               the end of the limbs in use
r       IS    $14               the arguments of Sum
s       IS    $15
u       IS    $16
into    IS    $17
sign    IS    $18               its result
sum     IS    $19               its address
back    IS    $20
:PrintFloat GET jump,:rJ
        SLU   f,x,12
        SRU   f,f,12
        SLU   e,x,1
        SRU   e,e,53
        ZSN   x,x,'-'
        SET   t,#7ff
        CMP   t,e,t
        PBNZ  t,Finite
        GETA  t,Inf
        BZ    f,Special
        GETA  t,NaN
        SET   x,0
Special LDTU  p,t,0             copy it to where a sign fits before it
        GETA  t,Text+4
        STTU  p,t,0
        JMP   Signed
Finite  SET   n,0
        SET   k,0
        OR    t,e,f
        BZ    t,Fixed
        CMP   t,e,1
        CSNZ  t,f,0
        SET   gap,2
        CSP   gap,t,1           floats are closer below a power of 2
        ZSEV  even,f,1
        BZ    e,Tiny
        ORH   f,#0010
        SUB   e,e,1
Tiny    SET   t,1076
        SUB   e,e,t             |x| is 4f times 2^e
        NEG   t,e
        CSNN  t,e,e
        SRU   t,t,5
        GETA  p,Limbs
        16ADDU limit,t,p
        ADDU  limit,limit,16*4
        SET   q,limit
Clear   SUBU  q,q,8
        STCO  0,q,0
        CMPU  t,q,p
        PBP   t,Clear
        SLU   f,f,2
        STTU  f,p,R
        SRU   f,f,32
        STTU  f,p,R+16
        SET   t,1
        STTU  t,p,S
        STTU  t,p,U
        GETA  sum,Sum
        GETA  back,Shift
        JMP   Reset
Shift   BZ    e,Scale           move 2^e into R and U, or into S
        NEG   p,e
        CSNN  p,e,e
        CMP   t,p,30
        CSP   p,t,30
        SET   f,1
        SLU   f,f,p
        BN    e,Divide
        SUB   e,e,p
        SET   r,f
        SET   into,R
        GO    back,sum,0
        SET   u,f
        SET   into,U
        GO    back,sum,0
        JMP   Shift
Divide  ADD   e,e,p
        SET   s,f
        SET   into,S
        GO    back,sum,0
        JMP   Shift
Tenfold SET   s,10
        SET   into,S
        GO    back,sum,0
        ADD   k,k,1
Scale   SET   r,1               make R/S less than 1
        NEG   s,1
        GO    back,sum,0
        BNN   sign,Tenfold
Next    SET   r,10              move the next digit from R/S into n
        SET   into,R
        GO    back,sum,0
        SET   u,10
        SET   into,U
        GO    back,sum,0
        SUB   k,k,1
        MUL   n,n,10
        SUB   n,n,1
Take    ADD   n,n,1
        SET   r,1
        NEG   s,1
        SET   into,R
        GO    back,sum,0
        PBNN  sign,Take
        SET   r,1
        SET   s,1
        SET   into,R
        GO    back,sum,0
        BZ    n,Next
        SET   r,1
        NEG   u,gap
        GO    back,sum,0
        SUB   low,sign,even     negative if n is near enough
        SET   r,1
        NEG   s,1
        SET   u,2
        GO    back,sum,0
        ADD   t,sign,even       positive if n+1 is
        BP    t,High
        PBNN  low,Next
        JMP   Trim
High    BNN   low,Round
        SET   r,2               both are: take the nearer, or the even
        NEG   s,1
        GO    back,sum,0
        AND   t,n,1
        ADD   t,t,sign
Round   ZSP   t,t,1
        ADD   n,n,t
Trim    GET   save,:rR
Zero    DIV   q,n,10            drop the zeros at the end of n
        GET   t,:rR
        BNZ   t,Count
        SET   n,q
        ADD   k,k,1
        JMP   Zero
Count   SET   e,k               e will be the decimal exponent
Longer  BZ    q,Choose
        ADD   e,e,1
        DIV   q,q,10
        JMP   Longer
Choose  PUT   :rR,save
        ADD   t,e,4
        CMPU  t,t,20
        BN    t,Fixed           if e is from -4 to 15
        NEG   back+1,e
        CSNN  back+1,e,e
        SET   back+2,10
        SET   back+3,0
        GETA  back+4,End
        PUSHJ back,Digits
        SUBU  back,back,1
        BNN   e,Letter
        SET   t,'-'
        STBU  t,back,0
        SUBU  back,back,1
Letter  SET   t,'e'
        STBU  t,back,0
        SUB   k,k,e
        JMP   Write
Pad     MUL   n,n,10
        SUB   k,k,1
Fixed   BNN   k,Pad
        GETA  back,End
Write   SET   t+4,back
        NEG   t+3,k
        SET   t+2,10
        SET   t+1,n
        PUSHJ t,Digits
        JMP   Signed

% Sum puts rR+sS+uU into the long number `into`, and sets sign to -1,
% 0 or 1. Afterwards r, s and u are zero, and `into` is Nowhere.
Sum     GETA  p,Limbs
        SET   q,0               the carry
        SET   sign,0
Limb    LDTU  t,p,R
        MUL   t,t,r
        ADD   q,q,t
        LDTU  t,p,S
        MUL   t,t,s
        ADD   q,q,t
        LDTU  t,p,U
        MUL   t,t,u
        ADD   q,q,t
        STTU  q,p,into
        SLU   t,q,32
        CSNZ  sign,t,1
        SR    q,q,32
        ADDU  p,p,16
        CMPU  t,p,limit
        PBN   t,Limb
        CSN   sign,q,q
Reset   SET   r,0
        SET   s,0
        SET   u,0
        SET   into,Nowhere
        GO    t,back,0

% Get returns the next byte of standard input, or -1 at its end.
Get     SET   save,$255
        GETA  t,OneByte
        SET   $255,t
        TRAP  0,:Fread,:StdIn
        LDBU  x,t,Byte-OneByte
        NEG   t,1
        CSN   x,$255,t
        SET   $255,save
        POP   1,0

% ReadInt() skips blanks and line ends, and reads a word and the blank
% or line end after it. It returns the number, and a status: 0; or -1
% at the end of the input; or 1 if the word is not a decimal number
% from -2^63 to 2^63-1. The number is 0 unless the status is.
status  IS    $0
minus   IS    $2
value   IS    $6
c       IS    $7
:ReadInt GET  jump,:rJ
        SET   value,0
        NEG   status,1
Skip    PUSHJ c,Get
        BN    c,Return
        CMP   t,c,' '
        BNP   t,Skip
        CMP   t,c,'-'
        ZSZ   minus,t,1
        BZ    t,Advance
        CMP   t,c,'+'
        BZ    t,Advance
Figure  SUB   c,c,'0'
        CSN   status,status,0   the word is more than a sign
        CMPU  t,c,9
        CSP   status,t,1
        GETA  t,Largest
        LDOU  t,t,0
        CMPU  t,value,t
        CSP   status,t,1
        4ADDU value,value,value
        2ADDU value,value,c
Advance PUSHJ c,Get
        CMP   t,c,' '
        PBP   t,Figure
        CMP   t,c,#d
        PBNZ  t,Range
        PUSHJ c,Get             the rest of a CRLF
        CMP   t,c,' '
        BNP   t,Range
        SET   status,1
        JMP   Advance
Range   SUBU  t,value,minus
        CSZ   t,value,0
        CSN   status,t,1
        CSN   status,status,1
        NEGU  t,value
        CSNZ  value,minus,t
        CSNZ  value,status,0
Return  PUT   :rJ,jump
        SET   $1,value
        POP   2,0

% ReadLine(address,size) reads a line, and stores at most size-1 of
% its bytes and a zero, without the LF or CRLF at its end. It returns
% how many bytes it stored, and a status: 0; or 1 if the rest of a
% longer line was dropped. At the end of the input both are -1.
start   IS    $2
room    IS    $4
last    IS    $5                the byte before c
:ReadLine SET start,$0
        SUB   room,$1,1
        GET   jump,:rJ
        SET   value,0
        PUSHJ c,Get
        CMP   status,c,0
        CSP   status,status,0
Line    BN    c,Close
        CMP   t,c,#a
        BZ    t,Close
        SET   last,c
        PUSHJ c,Get
        CMP   t,last,#d
        CMP   c+1,c,#a
        OR    t,t,c+1
        BZ    t,Close
        CMP   t,value,room
        CSNN  status,t,1
        BNN   t,Line
        STBU  last,start,value
        ADD   value,value,1
        JMP   Line
Close   BN    room,Length
        SET   t,0
        STBU  t,start,value
Length  CSN   value,status,status
        JMP   Return

        PREFIX :
