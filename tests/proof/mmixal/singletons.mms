% Make each vertex a strong component: right only if there are no cycles.
%! vertex ARCS REP SPARE
%! arc TIP NEXT
%! bound n
%! computes strong-components
ARCS     IS    0
REP      IS    8
SPARE    IS    16
VSIZE    IS    24
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16
Vertices GREG  0
Sent     GREG  0
N        GREG  0
v        IS    $0
x        IS    $1
         LOC   #100
Main     SET   v,Vertices
Test     CMPU  x,v,Sent
         BZ    x,Done
         ADDU  x,Sent,v
Store    STOU  x,v,REP
         ADDU  v,v,VSIZE
         JMP   Test
Done     TRAP  0,Halt,0
%! proof
%! fact cleared: Store(v) once per vertex
%! at Test
%! invariant vertex(v) or v == Sent
%! invariant for vertex x: x < v -> REP(x) == Sent + x
%! invariant for vertex x: cleared(x) == (x < v)
