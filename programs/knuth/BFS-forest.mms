% The breadth-first forest: Knuth, TAOCP 7.4.1.2, exercise 8.
% Program BFS, with the links that answer 7 suggests. Afterwards
% PARENT(v) is the vertex from which v was first seen, or SENT for a
% root. It takes exactly 3m+7n-2r mems (answer 10).
%! vertex ARCS MARK PARENT
%! arc TIP NEXT
%! bound 3m+7n
%! computes breadth-first-forest

ARCS     IS    0
MARK     IS    8
PARENT   IS    16
VSIZE    IS    24
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0

u        IS    $0
v        IS    $1
w        IS    $2
a        IS    $3
t        IS    $4             the rear of the queue; v is its front
x        IS    $5             scratch

         LOC   #100
Main     IS    @
Q1       SET   w,Vertices     Q1. Initialize.
         JMP   2F
1H       STCO  0,w,MARK       MARK(w) <- Lambda.
         ADDU  w,w,VSIZE
2H       CMPU  x,w,Sent
         PBNZ  x,1B
Q2       CMPU  x,w,Vertices   Q2. Done?
         BZ    x,Done
         SUBU  w,w,VSIZE      w <- w-1.
         LDOU  x,w,MARK
         PBNZ  x,Q2           Repeat if w is marked.
Q3       SET   v,w            Q3. Begin to explore from v.
         SET   t,v
         STOU  v,v,MARK       MARK(v) <- t <- v.
         STOU  Sent,v,PARENT  PARENT(v) <- SENT.
         LDOU  a,v,ARCS       a <- ARCS(v).
Q4       BZ    a,Q6           Q4. Visit the next arc from v.
         LDOU  u,a,TIP        u <- TIP(a).
         LDOU  a,a,NEXT       a <- NEXT(a).
Q5       LDOU  x,u,MARK       Q5. Mark and queue u, unless it's marked.
         PBNZ  x,Q4
         STOU  u,u,MARK       MARK(u) <- u.
         STOU  u,t,MARK       MARK(t) <- u.
         SET   t,u
         STOU  v,u,PARENT     PARENT(u) <- v.
         JMP   Q4
Q6       CMPU  x,v,t          Q6. Advance the queue.
         BZ    x,Q2
         LDOU  v,v,MARK       v <- MARK(v).
         LDOU  a,v,ARCS       a <- ARCS(v).
         JMP   Q4
Done     SET   $255,0
         TRAP  0,Halt,0
