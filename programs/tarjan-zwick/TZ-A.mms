% Implementation A (depth-first, arc stack): Tarjan and Zwick.
% Afterwards PRE(v) and POST(v) are the times of v's two visits, on a
% clock that runs from 1 to 2n (their Figures 1, 6 and 8(b)).
% It takes exactly 3m+8n-3r-c mems, if the roots have c children.
%! vertex ARCS PRE POST PTR
%! arc TIP NEXT
%! bound 3m+9n
%! computes depth-first-times
%! count c Home

ARCS     IS    0
PRE      IS    8
POST     IS    16
PTR      IS    24
VSIZE    IS    32
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0

s        IS    $0             the start vertex
v        IS    $1             the current vertex
w        IS    $2
a        IS    $3
P        IS    $4             stack of arcs on the path
time     IS    $5
x        IS    $6             scratch

         LOC   #100
Main     IS    @
A1       SET   s,Vertices     A1. Start.
         JMP   2F
1H       STCO  0,s,PRE        PRE(s) <- 0: s is unvisited.
         ADDU  s,s,VSIZE
2H       CMPU  x,s,Sent
         PBNZ  x,1B
         SET   time,0
         SET   P,0
A2       CMPU  x,s,Vertices   A2. Find a start vertex.
         BZ    x,Done
         SUBU  s,s,VSIZE      s <- s-1.
         LDOU  x,s,PRE
         PBNZ  x,A2           Repeat if s has been visited.
         SET   v,s
A3       ADDU  time,time,1    A3. Previsit v.
         STOU  time,v,PRE
         LDOU  a,v,ARCS       a <- ARCS(v).
         BZ    a,A7
A4       LDOU  w,a,TIP        A4. Advance on a, from v to w.
         LDOU  x,w,PRE
         PBNZ  x,A6           Has w been visited?
A5       STOU  P,w,PTR        A5. Forward.
         SET   P,a            Push a onto P.
         SET   v,w
         JMP   A3
A6       LDOU  a,a,NEXT       A6. Retreat on a.
         PBNZ  a,A4
A7       ADDU  time,time,1    A7. Postvisit v.
         STOU  time,v,POST
         BZ    P,A2           Is v the start vertex?
A8       SET   a,P            A8. Backward.
         LDOU  P,v,PTR        Pop a from P.
         BZ    P,Home
         LDOU  v,P,TIP        v <- TIP(P).
         JMP   A6
Home     SET   v,s            We are back at the start vertex.
         JMP   A6
Done     SET   $255,0
         TRAP  0,Halt,0
