% Cycle detection by three colours, recursively, with a result.
%! vertex ARCS COLOR
%! arc TIP NEXT
%! bound 3m+5n

ARCS     IS    0
COLOR    IS    8
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0

v        IS    $0
t        IS    $1

         LOC   #100
Visit    GET   $1,rJ
         STCO  1,$0,COLOR
         LDOU  $2,$0,ARCS
1H       BZ    $2,3F
         LDOU  $4,$2,TIP
         LDOU  $2,$2,NEXT
         LDO   $3,$4,COLOR
         BOD   $3,2F
         BNZ   $3,1B
         PUSHJ $3,Visit
         BZ    $3,1B
2H       SET   $0,1
         PUT   rJ,$1
         POP   1,0
3H       STCO  2,$0,COLOR
         SET   $0,0
         PUT   rJ,$1
         POP   1,0
Main     SET   v,Vertices
1H       CMPU  t,v,Sent
         BZ    t,2F
         STCO  0,v,COLOR
         ADDU  v,v,VSIZE
         JMP   1B
2H       CMPU  t,v,Vertices
         BZ    t,Done
         SUBU  v,v,VSIZE
         LDO   t,v,COLOR
         BNZ   t,2B
         SET   $2,v
         PUSHJ t,Visit
         BZ    t,2B
Done     TRAP  0,Halt,0
