% Algorithm D (depth-first search): Knuth, TAOCP 7.4.1.2.
% Afterwards PARENT(v) is v's parent in the depth-first forest, or SENT
% for a root; PRE(v) and POST(v) are its ranks in preorder and
% postorder. It takes exactly 3m+9n-2r mems (answer 19).
%! vertex ARCS PARENT ARC PRE POST
%! arc TIP NEXT
%! bound 3m+9n
%! computes depth-first-forest

ARCS     IS    0
PARENT   IS    8
ARC      IS    16
PRE      IS    24
POST     IS    32
VSIZE    IS    40
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0

u        IS    $0
v        IS    $1
w        IS    $2
a        IS    $3
p        IS    $4             vertices seen so far
q        IS    $5             vertices explored so far
x        IS    $6             scratch

         LOC   #100
Main     IS    @
D1       SET   w,Vertices     D1. Initialize.
         JMP   2F
1H       STCO  0,w,PARENT     PARENT(w) <- Lambda.
         ADDU  w,w,VSIZE
2H       CMPU  x,w,Sent
         PBNZ  x,1B
         SET   p,0
         SET   q,0
D2       CMPU  x,w,Vertices   D2. Done?
         BZ    x,Done
         SUBU  w,w,VSIZE      w <- w-1.
         LDOU  x,w,PARENT
         PBNZ  x,D2           Repeat if w has been seen.
D3       SET   v,w            D3. Begin to explore from v.
         STOU  Sent,v,PARENT  PARENT(v) <- SENT.
         ADDU  p,p,1
         STOU  p,v,PRE        PRE(v) <- p.
         LDOU  a,v,ARCS       a <- ARCS(v).
D4       PBNZ  a,D5           D4. Done with v?
         ADDU  q,q,1
         STOU  q,v,POST       POST(v) <- q.
         LDOU  v,v,PARENT     v <- PARENT(v).
         JMP   D8
D5       LDOU  u,a,TIP        D5. Visit the next arc, v -> u.
         LDOU  a,a,NEXT       a <- NEXT(a).
D6       LDOU  x,u,PARENT     D6. If u isn't new, continue at v.
         PBNZ  x,D4
D7       STOU  v,u,PARENT     D7. Move to u.
         STOU  a,v,ARC        ARC(v) <- a.
         SET   v,u
         ADDU  p,p,1
         STOU  p,v,PRE        PRE(v) <- p.
         LDOU  a,v,ARCS       a <- ARCS(v).
         JMP   D4
D8       CMPU  x,v,Sent       D8. Done with tree?
         BZ    x,D2
         LDOU  a,v,ARC        a <- ARC(v).
         JMP   D4
Done     SET   $255,0
         TRAP  0,Halt,0
