% Algorithm D, classifying the arcs: Knuth, TAOCP 7.4.1.2, answer 21.
% Afterwards PARENT, PRE and POST are as in program D, and KIND(a) is
% the initial of Tree, Back, Forward, Loop or Cross. It takes exactly
% 4m+11n-3r mems, plus one per forward and two per back or cross arc.
%! vertex ARCS PARENT ARC PRE POST
%! arc TIP NEXT KIND
%! bound 6m+9n
%! computes arc-kinds
%! count tree Tree
%! count back Back
%! count forward Forward
%! count loops Loop
%! count cross Cross

ARCS     IS    0
PARENT   IS    8
ARC      IS    16
PRE      IS    24
POST     IS    32
VSIZE    IS    40
TIP      IS    0
NEXT     IS    8
KIND     IS    16
ASIZE    IS    24

Vertices GREG  0
Sent     GREG  0

u        IS    $0
v        IS    $1
w        IS    $2
a        IS    $3
p        IS    $4             vertices seen so far
q        IS    $5             vertices explored so far
b        IS    $6             the arc v -> u
rank     IS    $7             PRE(v)
x        IS    $8             scratch

         LOC   #100
Main     IS    @
D1       SET   w,Vertices     D1. Initialize.
         JMP   2F
1H       STCO  0,w,PARENT     PARENT(w) <- Lambda.
         STCO  0,w,POST       POST(w) <- 0.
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
         SET   rank,p
         LDOU  a,v,ARCS       a <- ARCS(v).
D4       PBNZ  a,D5           D4. Done with v?
         ADDU  q,q,1
         STOU  q,v,POST       POST(v) <- q.
         LDOU  v,v,PARENT     v <- PARENT(v).
         JMP   D8
D5       LDOU  u,a,TIP        D5. Visit the next arc, v -> u.
         SET   b,a
         LDOU  a,a,NEXT       a <- NEXT(a).
D6       LDOU  x,u,PARENT     D6. Classify the arc.
         BZ    x,Tree         Is u new?
         CMPU  x,u,v
         BZ    x,Loop
         LDOU  x,u,PRE
         CMPU  x,x,rank
         BP    x,Forward      Is PRE(u) > PRE(v)?
         LDOU  x,u,POST
         BZ    x,Back         Is u active?
Cross    STCO  'C',b,KIND
         JMP   D4
Back     STCO  'B',b,KIND
         JMP   D4
Forward  STCO  'F',b,KIND
         JMP   D4
Loop     STCO  'L',b,KIND
         JMP   D4
Tree     STCO  'T',b,KIND
D7       STOU  v,u,PARENT     D7. Move to u.
         STOU  a,v,ARC        ARC(v) <- a.
         SET   v,u
         ADDU  p,p,1
         STOU  p,v,PRE        PRE(v) <- p.
         SET   rank,p
         LDOU  a,v,ARCS       a <- ARCS(v).
         JMP   D4
D8       CMPU  x,v,Sent       D8. Done with tree?
         BZ    x,D2
         LDOU  a,v,ARC        a <- ARC(v).
         LDOU  rank,v,PRE
         JMP   D4
Done     SET   $255,0
         TRAP  0,Halt,0
