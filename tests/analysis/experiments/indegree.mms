% In-degrees, in exactly 4m+2n mems.
%! vertex ARCS IN
%! arc TIP NEXT
%! bound 4m+2n
%! count steps Step

ARCS     IS    0
IN       IS    8
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16
Vertices GREG  0
Sent     GREG  0
N        GREG  0

         LOC   #100
Main     SET   $0,Sent
1H       CMPU  $3,$0,Vertices
         BZ    $3,Vertex
         SUBU  $0,$0,VSIZE
         STCO  0,$0,IN
         JMP   1B
Vertex   CMPU  $3,$0,Sent
         BZ    $3,Done
         LDOU  $1,$0,ARCS
         ADDU  $0,$0,VSIZE
1H       BZ    $1,Vertex
Step     LDOU  $2,$1,TIP
         LDOU  $3,$2,IN
         ADDU  $3,$3,1
         STOU  $3,$2,IN
         LDOU  $1,$1,NEXT
         JMP   1B
Done     TRAP  0,Halt,0
