% Implementation V (depth-first, vertex stack): Tarjan and Zwick.
% Afterwards PRE(v) and POST(v) are the times of v's two visits, on a
% clock that runs from 1 to 2n (their Figures 1, 6 and 7(a)).
% It takes exactly 3m+9n-4r mems.
%! vertex ARCS PRE POST PTR ARC
%! arc TIP NEXT
%! bound 3m+10n
%! computes depth-first-times

ARCS     IS    0
PRE      IS    8
POST     IS    16
PTR      IS    24
ARC      IS    32
VSIZE    IS    40
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0

s        IS    $0             the start vertex
v        IS    $1             the current vertex
w        IS    $2
a        IS    $3
P        IS    $4             stack of vertices on the path, v excepted
time     IS    $5
x        IS    $6             scratch

         LOC   #100
Main     IS    @
V1       SET   s,Vertices     V1. Start.
         JMP   2F
1H       STCO  0,s,PRE        PRE(s) <- 0: s is unvisited.
         ADDU  s,s,VSIZE
2H       CMPU  x,s,Sent
         PBNZ  x,1B
         SET   time,0
         SET   P,0
V2       CMPU  x,s,Vertices   V2. Find a start vertex.
         BZ    x,Done
         SUBU  s,s,VSIZE      s <- s-1.
         LDOU  x,s,PRE
         PBNZ  x,V2           Repeat if s has been visited.
         SET   v,s
V3       ADDU  time,time,1    V3. Previsit v.
         STOU  time,v,PRE
         LDOU  a,v,ARCS       a <- ARCS(v).
         BZ    a,V7
V4       LDOU  w,a,TIP        V4. Advance on a, from v to w.
         LDOU  x,w,PRE
         PBNZ  x,V6           Has w been visited?
V5       STOU  a,v,ARC        V5. Forward.
         STOU  P,v,PTR        Push v onto P.
         SET   P,v
         SET   v,w
         JMP   V3
V6       LDOU  a,a,NEXT       V6. Retreat on a.
         PBNZ  a,V4
V7       ADDU  time,time,1    V7. Postvisit v.
         STOU  time,v,POST
         CMPU  x,v,s
         BZ    x,V2
V8       SET   v,P            V8. Backward.
         LDOU  P,v,PTR        Pop v from P.
         LDOU  a,v,ARC        a <- ARC(v).
         JMP   V6
Done     SET   $255,0
         TRAP  0,Halt,0
