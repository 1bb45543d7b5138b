% Read every name to its end.
%! vertex ARCS NAME
%! arc TIP NEXT
ARCS     IS    0
NAME     IS    8
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16
Vertices GREG  0
Sent     GREG  0
v        IS    $0
p        IS    $1
x        IS    $2
         LOC   #100
Main     SET   v,Sent
N1       CMPU  x,v,Vertices   N1. Next vertex.
         BZ    x,Done
         SUBU  v,v,VSIZE
         LDOU  p,v,NAME
N2       LDBU  x,p,0          N2. Next byte.
         ADDU  p,p,1
         PBNZ  x,N2
         JMP   N1
Done     TRAP  0,Halt,0
