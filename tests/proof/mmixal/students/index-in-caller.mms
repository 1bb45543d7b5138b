% The largest out-degree, by a subroutine.
%! vertex ARCS
%! arc TIP NEXT
%! bound m+n+1

ARCS     IS    0
VSIZE    IS    8
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
N        GREG  0

i        IS    $0
best     IS    $1
t        IS    $2
res      IS    $3
arg      IS    $4

         LOC   Data_Segment
         GREG  @
Answer   OCTA  0

         LOC   #100
Degree   LDOU  $1,$0,ARCS
         SET   $0,0
1H       BZ    $1,2F
         INCL  $0,1
         LDOU  $1,$1,NEXT
         JMP   1B
2H       POP   1,0
Main     SET   best,0
         SUB   i,N,1
Loop     BN    i,Done
         SL    t,i,3
         ADDU  arg,Vertices,t
         PUSHJ res,Degree
         CMP   t,res,best
         CSP   best,t,res
         SUB   i,i,1
         JMP   Loop
Done     STO   best,Answer
         TRAP  0,Halt,0
