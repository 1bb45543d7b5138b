% Strong components by the definition: Reif and Scherlis, (25).
% For all vertices r and s it tests path(r,s) and then path(s,r), each
% by a fresh search that stops at its goal. Afterwards LEADER(s) is the
% last r for which both were true. The time is cubic, or worse.
%! vertex ARCS VISIT LEADER
%! arc TIP NEXT
%! bound 6n^2*(m+n)
%! computes strong-leaders

ARCS     IS    0
VISIT    IS    8
LEADER   IS    16
VSIZE    IS    24
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
r        GREG  0
s        GREG  0
goal     GREG  0              the second parameter of path
y        GREG  0              sweeps over all vertices
x        GREG  0              scratch

u        IS    $0             the parameter of Path
a        IS    $1
j        IS    $2             the way back
hole     IS    $3
w        IS    $4             the argument of the next call

         LOC   #100
Main     SET   r,Sent
S1       CMPU  x,r,Vertices   S1. Take the next r.
         BZ    x,Done
         SUBU  r,r,VSIZE      r <- r-1.
         SET   s,Sent
S2       CMPU  x,s,Vertices   S2. Take the next s.
         BZ    x,S1
         SUBU  s,s,VSIZE      s <- s-1.
S3       SET   w,r            S3. Are r and s strongly connected?
         SET   goal,s
         PUSHJ hole,Fresh     path(r,s).
         BZ    hole,S2
         SET   w,s
         SET   goal,r
         PUSHJ hole,Fresh     path(s,r).
         BZ    hole,S2
         STOU  r,s,LEADER     s is in the set of r.
         JMP   S2
Done     SET   $255,0
         TRAP  0,Halt,0

Fresh    IS    @
S4       SET   y,Vertices     S4. Clear the marks.
         JMP   2F
1H       STCO  0,y,VISIT      visit[y] <- false.
         ADDU  y,y,VSIZE
2H       CMPU  x,y,Sent
         PBNZ  x,1B

Path     IS    @
S5       CMPU  x,u,goal       S5. Is u the goal?
         BZ    x,Yes
         STCO  1,u,VISIT
         GET   j,rJ
         LDOU  a,u,ARCS       a <- ARCS(u).
         BZ    a,No
S6       LDOU  w,a,TIP        S6. Try the next arc, u -> w.
         LDOU  x,w,VISIT
         PBNZ  x,1F           A repeated call is false.
         PUSHJ hole,Path      path(w,goal).
         PBZ   hole,1F
         PUT   rJ,j
Yes      SET   $0,1
         POP   1,0
1H       LDOU  a,a,NEXT       a <- NEXT(a).
         PBNZ  a,S6
No       PUT   rJ,j
         SET   $0,0
         POP   1,0
