% Label components by recursion, from an index loop.
%! vertex ARCS COMP
%! arc TIP NEXT
%! bound 3m+4n+1

ARCS     IS    0
COMP     IS    8
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
N        GREG  0
Label    GREG  0

i        IS    $0
v        IS    $1
t        IS    $2

         LOC   Data_Segment
         GREG  @
Count    OCTA  0

         LOC   #100
Fill     STO   Label,$0,COMP
         GET   $1,rJ
         LDOU  $0,$0,ARCS
1H       BZ    $0,3F
         LDOU  $3,$0,TIP
         LDO   $2,$3,COMP
         BNZ   $2,2F
         PUSHJ $2,Fill
2H       LDOU  $0,$0,NEXT
         JMP   1B
3H       PUT   rJ,$1
         POP   0,0
Main     SET   i,0
1H       CMP   t,i,N
         BNN   t,2F
         16ADDU v,i,Vertices
         STCO  0,v,COMP
         INCL  i,1
         JMP   1B
2H       SET   i,0
3H       CMP   t,i,N
         BNN   t,4F
         16ADDU $3,i,Vertices
         LDO   t,$3,COMP
         BNZ   t,5F
         INCL  Label,1
         PUSHJ t,Fill
5H       INCL  i,1
         JMP   3B
4H       STO   Label,Count
         TRAP  0,Halt,0
