% DFS whose stack pointer and count are in the data segment, with Push and Pop subroutines.
%! vertex ARCS SEEN
%! arc TIP NEXT
%! bound 3m+12n+3

ARCS     IS    0
SEEN     IS    8
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
Workspace GREG  0

r        IS    $0
v        IS    $1
a        IS    $2
t        IS    $3

         LOC   Data_Segment
         GREG  @
Top      OCTA  0

         LOC   #100
Push     LDOU  $1,Top
         STOU  $0,$1,0
         ADDU  $1,$1,8
         STOU  $1,Top
         POP   0,0
Main     STOU  Workspace,Top
         SET   v,Vertices
1H       CMPU  t,v,Sent
         BZ    t,2F
         STCO  0,v,SEEN
         ADDU  v,v,VSIZE
         JMP   1B
2H       CMPU  t,Vertices,Sent
         BZ    t,Done
         STCO  1,Vertices,SEEN
         SET   $5,Vertices
         PUSHJ $4,Push
Take     LDOU  r,Top
         CMPU  t,r,Workspace
         BZ    t,Done
         SUBU  r,r,8
         STOU  r,Top
         LDOU  v,r,0
         LDOU  a,v,ARCS
Scan     BZ    a,Take
         LDOU  $5,a,TIP
         LDOU  a,a,NEXT
         LDO   t,$5,SEEN
         BNZ   t,Scan
         STCO  1,$5,SEEN
         PUSHJ $4,Push
         JMP   Scan
Done     TRAP  0,Halt,0
