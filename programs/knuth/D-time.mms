% Algorithm D, timing the arcs: Knuth, TAOCP 7.4.1.2, answer 44.
% A nontree arc matures when it is seen, and a tree arc when the search
% has finished with its tip. Afterwards TIME(a) = t if a was the t-th
% to mature; PARENT, PRE and POST are as in program D.
% It takes exactly 4m+9n-2r mems.
%! vertex ARCS PARENT ARC PRE POST
%! arc TIP NEXT TIME
%! bound 4m+9n
%! computes arc-times

ARCS     IS    0
PARENT   IS    8
ARC      IS    16
PRE      IS    24
POST     IS    32
VSIZE    IS    40
TIP      IS    0
NEXT     IS    8
TIME     IS    16
ASIZE    IS    24

Vertices GREG  0
Sent     GREG  0

u        IS    $0
v        IS    $1
w        IS    $2
a        IS    $3
p        IS    $4             vertices seen so far
q        IS    $5             vertices explored so far
t        IS    $6             arcs matured so far
x        IS    $7             scratch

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
         SET   t,0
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
D6       LDOU  x,u,PARENT     D6. If u isn't new, stamp a.
         BZ    x,D7
Stamp    ADDU  t,t,1          (The answer calls this step D6.1.)
         STOU  t,a,TIME       TIME(a) <- t.
         LDOU  a,a,NEXT       a <- NEXT(a).
         JMP   D4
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
         JMP   Stamp
Done     SET   $255,0
         TRAP  0,Halt,0
