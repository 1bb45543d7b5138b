% Connected components of an undirected graph: Reif and Scherlis, (11).
% Afterwards LEADER(v) is the vertex from which v's component was
% explored; it is Lambda while v is unvisited. The recursion lives on
% the register stack. It takes exactly 3m+4n mems, and the spills.
%! vertex ARCS LEADER
%! arc TIP NEXT
%! undirected
%! bound 3m+4n
%! computes connected-components

ARCS     IS    0
LEADER   IS    8
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
r        GREG  0              the root
x        GREG  0              scratch

u        IS    $0             the parameter of Dfs
a        IS    $1
j        IS    $2             the way back
hole     IS    $3
w        IS    $4             the argument of the next call

         LOC   #100
Main     IS    @
C1       SET   r,Vertices     C1. Initialize.
         JMP   2F
1H       STCO  0,r,LEADER     visit[r] <- false.
         ADDU  r,r,VSIZE
2H       CMPU  x,r,Sent
         PBNZ  x,1B
C2       CMPU  x,r,Vertices   C2. Find a root.
         BZ    x,Done
         SUBU  r,r,VSIZE      r <- r-1.
         LDOU  x,r,LEADER
         PBNZ  x,C2           Repeat if r has been visited.
         SET   w,r
         PUSHJ hole,Dfs       dfs'(r).
         JMP   C2
Done     SET   $255,0
         TRAP  0,Halt,0

Dfs      IS    @
C3       STOU  r,u,LEADER     C3. Visit u.
         GET   j,rJ
         LDOU  a,u,ARCS       a <- ARCS(u).
         BZ    a,C5
C4       LDOU  w,a,TIP        C4. Visit the next arc, u -> w.
         LDOU  x,w,LEADER
         PBNZ  x,1F
         PUSHJ hole,Dfs       dfs'(w), unless w has been visited.
1H       LDOU  a,a,NEXT       a <- NEXT(a).
         PBNZ  a,C4
C5       PUT   rJ,j           C5. Return.
         POP   0,0
