% The greatest out-degree, with a subroutine that counts the arcs of a vertex.
%! vertex ARCS
%! arc TIP NEXT
%! bound m+3n

ARCS     IS    0
VSIZE    IS    8
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
N        GREG  0

i        IS    $0

         LOC   Data_Segment
         GREG  @
Most     OCTA  0

         LOC   #100
Degree   LDOU  $1,Vertices,$0
         SET   $0,0
1H       BZ    $1,2F
         INCL  $0,1
         LDOU  $1,$1,NEXT
         JMP   1B
2H       POP   1,0
Main     SET   i,1
For      CMP   $1,i,N
         BP    $1,Done
         SUB   $2,i,1
         SL    $2,$2,3
         PUSHJ $1,Degree
         LDO   $2,Most
         CMP   $2,$1,$2
         BNP   $2,1F
         STO   $1,Most
1H       INCL  i,1
         JMP   For
Done     TRAP  0,Halt,0
