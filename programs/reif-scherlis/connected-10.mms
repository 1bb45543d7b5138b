% Connected components, slowly: Reif and Scherlis, (10).
% The stage before program connected: for each r it clears the marks
% and searches afresh. Afterwards LEADER(v) is the last r that reached
% v. A connected graph takes exactly 3mn+4n^2 mems, and the spills.
%! vertex ARCS VISIT LEADER
%! arc TIP NEXT
%! undirected
%! bound 3m*n+4n^2
%! computes connected-components

ARCS     IS    0
VISIT    IS    8
LEADER   IS    16
VSIZE    IS    24
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
r        GREG  0              the root
y        GREG  0              sweeps over all vertices
x        GREG  0              scratch

u        IS    $0             the parameter of Dfs
a        IS    $1
j        IS    $2             the way back
hole     IS    $3
w        IS    $4             the argument of the next call

         LOC   #100
Main     SET   r,Sent
C1       CMPU  x,r,Vertices   C1. Take the next root.
         BZ    x,Done
         SUBU  r,r,VSIZE      r <- r-1.
C2       SET   y,Vertices     C2. Search from r.
         JMP   2F
1H       STCO  0,y,VISIT      visit[y] <- false.
         ADDU  y,y,VSIZE
2H       CMPU  x,y,Sent
         PBNZ  x,1B
         SET   w,r
         PUSHJ hole,Dfs       dfs'(r).
         JMP   C1
Done     SET   $255,0
         TRAP  0,Halt,0

Dfs      IS    @
C3       STCO  1,u,VISIT      C3. Visit u.
         STOU  r,u,LEADER     It is in the set of r.
         GET   j,rJ
         LDOU  a,u,ARCS       a <- ARCS(u).
         BZ    a,C5
C4       LDOU  w,a,TIP        C4. Visit the next arc, u -> w.
         LDOU  x,w,VISIT
         PBNZ  x,1F
         PUSHJ hole,Dfs       dfs'(w), unless w has been visited.
1H       LDOU  a,a,NEXT       a <- NEXT(a).
         PBNZ  a,C4
C5       PUT   rJ,j           C5. Return.
         POP   0,0
