% Shortest paths from the last vertex: Dijkstra, with a binary heap.
% Afterwards DIST(v) is the length of a shortest path to v, or -1 if
% there is none; as an unsigned number, -1 is infinity. The heap is
% H[1], ..., H[h] in Workspace. It holds the vertices that are seen but
% not yet known, nearest first, and H[PLACE(v)] = v. Indices are kept
% times 8. No length may be negative: at one that is, it gives up.
%! vertex ARCS DIST PLACE
%! arc TIP NEXT LEN
%! bound 8m+8n+(4m+6n)lg(n)
%! computes shortest-paths
%! count improved D4
%! count up Up
%! count down Down

ARCS     IS    0
DIST     IS    8
PLACE    IS    16
VSIZE    IS    24
TIP      IS    0
NEXT     IS    8
LEN      IS    16
ASIZE    IS    24

Vertices GREG  0
Sent     GREG  0
Workspace GREG 0
H        IS    Workspace
Infinity GREG  -1

u        IS    $0
v        IS    $1
w        IS    $2
a        IS    $3
distu    IS    $4             DIST(u)
distv    IS    $5             DIST(v)
distw    IS    $6             DIST(w)
h        IS    $7             the size of the heap
i        IS    $8             the hole in the heap
j        IS    $9             its parent or child
t        IS    $10            the other child
distt    IS    $11            DIST(t)
x        IS    $12            scratch

         LOC   #100
Main     IS    @
D1       SET   v,Vertices     D1. Initialize.
         CMPU  x,v,Sent
         BZ    x,Done
1H       STOU  Infinity,v,DIST
         ADDU  v,v,VSIZE
         CMPU  x,v,Sent
         PBNZ  x,1B
         SUBU  v,v,VSIZE      v is the last vertex.
         SET   distv,0
         STOU  distv,v,DIST   DIST(v) <- 0.
         SET   h,0
D2       LDOU  a,v,ARCS       D2. The distance to v is known.
         BZ    a,D7
D3       LDOU  u,a,TIP        D3. Try the next arc, v -> u.
         LDO   x,a,LEN
         BN    x,Done
         ADDU  distu,distv,x
         LDOU  x,u,DIST
         CMPU  i,distu,x
         PBNN  i,D6           To D6 unless the path is shorter.
D4       STOU  distu,u,DIST   D4. Improve DIST(u).
         BN    x,1F           Was it infinite?
         LDOU  i,u,PLACE
         JMP   D5
1H       ADDU  h,h,8          Then the heap grows.
         SET   i,h
D5       SRU   j,i,4          D5. Sift u up.
         BZ    j,1F           Is the hole at the top?
         SLU   j,j,3          j <- floor(i/2).
         LDOU  w,H,j
         LDOU  distw,w,DIST
         CMPU  x,distu,distw
         PBNN  x,1F
Up       STOU  w,H,i          H[i] <- H[j].
         STOU  i,w,PLACE
         SET   i,j
         JMP   D5
1H       STOU  u,H,i          H[i] <- u.
         STOU  i,u,PLACE
D6       LDOU  a,a,NEXT       D6. Done with v?
         PBNZ  a,D3
D7       BZ    h,Done         D7. Take the nearest vertex.
         SET   i,8
         LDOU  v,H,i          v <- H[1].
         LDOU  distv,v,DIST
         SUBU  h,h,8
         BZ    h,D2
         ADDU  j,h,8
         LDOU  u,H,j          u has lost its place, at the end.
         LDOU  distu,u,DIST
D8       ADDU  j,i,i          D8. Sift u down.
         CMPU  x,j,h
         BP    x,2F           Has the hole no children?
         LDOU  w,H,j
         LDOU  distw,w,DIST
         BZ    x,1F           Has it only one?
         ADDU  x,j,8
         LDOU  t,H,x
         LDOU  distt,t,DIST
         CMPU  x,distt,distw
         BNN   x,1F
         ADDU  j,j,8          Let w = H[j] be the nearer child.
         SET   w,t
         SET   distw,distt
1H       CMPU  x,distw,distu
         BNN   x,2F
Down     STOU  w,H,i          H[i] <- H[j].
         STOU  i,w,PLACE
         SET   i,j
         JMP   D8
2H       STOU  u,H,i          H[i] <- u.
         STOU  i,u,PLACE
         JMP   D2
Done     SET   $255,0
         TRAP  0,Halt,0
