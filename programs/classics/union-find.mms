% Connected components by union-find, by size and with path halving.
% The smaller tree goes under the larger, and every search for a root
% halves its path. Afterwards the LEADER links lead from each vertex to
% the root of its component, which points to itself. Of the two arcs of
% an edge, only the one to the earlier vertex is used.
%! undirected
%! vertex ARCS LEADER SIZE
%! arc TIP NEXT
%! bound 3m+7n+1.5m*lg(n)
%! computes connected-components
%! count edges U4
%! count unions U5

ARCS     IS    0
LEADER   IS    8
SIZE     IS    16
VSIZE    IS    24
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0

w        IS    $0
a        IS    $1
j        IS    $2             SIZE(u)
k        IS    $3             SIZE(v)
x        IS    $4             scratch
u        IS    $5             the root of the arc's tip
v        IS    $6             the root of w

         LOC   #100
Main     IS    @
U1       SET   w,Vertices     U1. Initialize.
         JMP   2F
1H       STOU  w,w,LEADER     LEADER(w) <- w.
         STCO  1,w,SIZE       SIZE(w) <- 1.
         ADDU  w,w,VSIZE
2H       CMPU  x,w,Sent
         PBNZ  x,1B
U2       CMPU  x,w,Vertices   U2. Done?
         BZ    x,Done
         SUBU  w,w,VSIZE      w <- w-1.
         LDOU  a,w,ARCS       a <- ARCS(w).
U3       BZ    a,U2           U3. Take the next edge from w.
         LDOU  u+1,a,TIP
         LDOU  a,a,NEXT       a <- NEXT(a).
         CMPU  x,u+1,w
         BNN   x,U3           Skip it unless TIP(a) < w.
U4       PUSHJ u,Find         U4. Find the roots of its ends.
         SET   v+1,w
         PUSHJ v,Find
         CMPU  x,u,v
         PBZ   x,U3
U5       LDOU  j,u,SIZE       U5. Unite them.
         LDOU  k,v,SIZE
         CMPU  x,j,k
         ADDU  k,j,k
         BP    x,1F           Is u's tree the larger?
         STOU  v,u,LEADER     LEADER(u) <- v.
         STOU  k,v,SIZE
         JMP   U3
1H       STOU  u,v,LEADER     LEADER(v) <- u.
         STOU  k,u,SIZE
         JMP   U3
Done     SET   $255,0
         TRAP  0,Halt,0

t        IS    $0             the parameter of Find, and its value
p        IS    $1             LEADER(t)
g        IS    $2             LEADER(p)
y        IS    $3             scratch

Find     IS    @
F1       LDOU  p,t,LEADER     F1. Is t a root?
         CMPU  y,p,t
         BZ    y,1F
F2       LDOU  g,p,LEADER     F2. Is its parent a root?
         CMPU  y,g,p
         BNZ   y,F3
1H       SET   t,p
         POP   1,0
F3       STOU  g,t,LEADER     F3. Halve the path.
         SET   t,g
         JMP   F1
