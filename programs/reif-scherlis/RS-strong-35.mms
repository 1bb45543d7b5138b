% Strong components by a blind alley: Reif and Scherlis, (35).
% From each r that has no component yet, a fresh search finds the set D
% of all that r reaches; then a backward search within D collects r's
% component. Afterwards LEADER(v) is that r; it is Lambda while
% visit2[v] is false. The loader supplies the reverse lists free of
% charge. The time is linear for each of the s components.
%! vertex ARCS RARCS VISIT LEADER
%! arc TIP NEXT TAIL RNEXT
%! reverse
%! bound 3s*(m+n)+4m+4n
%! computes strong-leaders

ARCS     IS    0
RARCS    IS    8
VISIT    IS    16
LEADER   IS    24
VSIZE    IS    32
TIP      IS    0
NEXT     IS    8
TAIL     IS    16
RNEXT    IS    24
ASIZE    IS    32

Vertices GREG  0
Sent     GREG  0
r        GREG  0              the root
y        GREG  0              sweeps over all vertices
x        GREG  0              scratch

u        IS    $0             the parameter of Dfs and Scr
a        IS    $1
j        IS    $2             the way back
hole     IS    $3
w        IS    $4             the argument of the next call

         LOC   #100
Main     IS    @
S1       SET   r,Vertices     S1. Initialize.
         JMP   2F
1H       STCO  0,r,LEADER     visit2[r] <- false.
         ADDU  r,r,VSIZE
2H       CMPU  x,r,Sent
         PBNZ  x,1B
S2       CMPU  x,r,Vertices   S2. Find a root.
         BZ    x,Done
         SUBU  r,r,VSIZE      r <- r-1.
         LDOU  x,r,LEADER
         PBNZ  x,S2           Repeat if r has its component.
S3       SET   y,Vertices     S3. Search from r, both ways.
         JMP   2F
1H       STCO  0,y,VISIT      visit[y] <- false.
         ADDU  y,y,VSIZE
2H       CMPU  x,y,Sent
         PBNZ  x,1B
         SET   w,r
         PUSHJ hole,Dfs       D <- dfs(r).
         SET   w,r
         PUSHJ hole,Scr       scr'(r,r,D).
         JMP   S2
Done     SET   $255,0
         TRAP  0,Halt,0

Dfs      IS    @
S4       STCO  1,u,VISIT      S4. Put u in D.
         GET   j,rJ
         LDOU  a,u,ARCS       a <- ARCS(u).
         BZ    a,2F
S5       LDOU  w,a,TIP        S5. Visit the next arc, u -> w.
         LDOU  x,w,VISIT
         PBNZ  x,1F
         PUSHJ hole,Dfs       dfs'(w), unless w has been visited.
1H       LDOU  a,a,NEXT       a <- NEXT(a).
         PBNZ  a,S5
2H       PUT   rJ,j
         POP   0,0

Scr      IS    @
S6       STOU  r,u,LEADER     S6. Put u in the component of r.
         GET   j,rJ
         LDOU  a,u,RARCS      a <- RARCS(u).
         BZ    a,2F
S7       LDOU  w,a,TAIL       S7. Follow the next arc back, to w.
         LDOU  x,w,LEADER
         PBNZ  x,1F           Is visit2[w] true?
         LDOU  x,w,VISIT
         BZ    x,1F           Is w outside D?
         PUSHJ hole,Scr       scr'(w,r,D).
1H       LDOU  a,a,RNEXT      a <- RNEXT(a).
         PBNZ  a,S7
2H       PUT   rJ,j
         POP   0,0
