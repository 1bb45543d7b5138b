% Dijkstra's version of Algorithm C, as Tarjan and Zwick describe it.
% The stacks F and L, and the numbers, are as in program Gabow. There
% is no path: a previsit reads all the arcs of v, and pushes their
% unvisited tips onto S. The stack Q says how high S was when each
% leader on L was previsited. All four are arrays in Workspace.
% Afterwards REP(v) = SENT+v', where v' leads v's strong component.
% It takes exactly 3m+11n+3p mems, to push p tips.
%! vertex ARCS NUM REP
%! arc TIP NEXT
%! bound 6m+11n
%! computes strong-components
%! count p Push

ARCS     IS    0
NUM      IS    8
REP      IS    NUM            once the component is known
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
N        GREG  0
Workspace GREG 0
F        IS    Workspace

s        IS    $0             the start vertex
v        IS    $1
w        IS    $2
a        IS    $3
L        IS    $4
Q        IS    $5
S        IS    $6
f        IS    $7             the size of F, times 8
l        IS    $8             the size of L and of Q, times 8
h        IS    $9             the size of S, times 8
top      IS    $10            the top of L, or 0
base     IS    $11            the top of Q
num      IS    $12            NUM(w)
y        IS    $13            SENT+v
x        IS    $14            scratch

         LOC   #100
Main     IS    @
D1       SET   s,Vertices     D1. Start.
         JMP   2F
1H       STCO  0,s,NUM        NUM(s) <- 0: s is unvisited.
         ADDU  s,s,VSIZE
2H       CMPU  x,s,Sent
         PBNZ  x,1B
         8ADDU L,N,F          F, L and Q have n places each,
         8ADDU Q,N,L
         8ADDU S,N,Q          and S has m.
         SET   f,0
         SET   l,0
         SET   h,0
         SET   top,0
         SET   base,0
D2       CMPU  x,s,Vertices   D2. Find a start vertex.
         BZ    x,Done
         SUBU  s,s,VSIZE      s <- s-1.
         LDOU  x,s,NUM
         PBNZ  x,D2           Repeat if s has been visited.
         SET   v,s
D3       ADDU  f,f,8          D3. Previsit v.
         STOU  v,F,f          Push v onto F.
         STOU  f,v,NUM        NUM(v) <- f.
         ADDU  l,l,8
         STOU  top,L,l        Push f onto L.
         SET   top,f
         STOU  base,Q,l       Push h onto Q.
         SET   base,h
         LDOU  a,v,ARCS       a <- ARCS(v).
         BZ    a,D7
D4       LDOU  w,a,TIP        D4. Look at a, from v to w.
         LDOU  num,w,NUM
         PBNZ  num,D5         Has w been visited?
Push     ADDU  h,h,8
         STOU  w,S,h          Push w onto S.
         JMP   D6
D5       CMPU  x,num,top      D5. Contract a cycle.
         PBNN  x,D6           To D6 unless NUM(w) < top.
         LDOU  top,L,l        Pop L and Q.
         LDOU  base,Q,l
         SUBU  l,l,8
         JMP   D5
D6       LDOU  a,a,NEXT       D6. Done with v?
         PBNZ  a,D4
D7       CMPU  x,h,base       D7. Find the next vertex.
         BZ    x,D8           Has the top set no tips left on S?
         LDOU  v,S,h          Pop v from S.
         SUBU  h,h,8
         LDOU  x,v,NUM
         PBNZ  x,D7           Repeat if v has been visited since.
         JMP   D3
D8       LDOU  v,F,top        D8. New strong component.
         ADDU  y,Sent,v
         JMP   2F
1H       LDOU  w,F,f          Pop w from F.
         SUBU  f,f,8
         STOU  y,w,REP        REP(w) <- SENT+v.
2H       CMPU  x,f,top
         PBP   x,1B           Repeat until v is on top.
         SUBU  f,f,8
         STOU  y,v,REP        REP(v) <- SENT+v.
         LDOU  top,L,l        Pop L and Q.
         LDOU  base,Q,l
         SUBU  l,l,8
         PBNZ  l,D7
         JMP   D2
Done     SET   $255,0
         TRAP  0,Halt,0
