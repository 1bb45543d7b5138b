% Algorithm Q (quick digraph search): Knuth, TAOCP 7.4.1.2.
% Marks every vertex and visits every arc. The marks double as the
% links of a stack: afterwards MARK(v) is the vertex that lay under v
% on that stack, or SENT. It takes exactly 3m+5n-r mems (answer 5).
%! vertex ARCS MARK
%! arc TIP NEXT
%! bound 3m+5n
%! computes quick-search

ARCS     IS    0
MARK     IS    8
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0

u        IS    $0
v        IS    $1
w        IS    $2
a        IS    $3
s        IS    $4             the top of the stack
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
         SET   s,Sent
         STOU  s,v,MARK       MARK(v) <- s <- SENT.
         LDOU  a,v,ARCS       a <- ARCS(v).
Q4       BZ    a,Q6           Q4. Visit the next arc from v.
         LDOU  u,a,TIP        u <- TIP(a).
         LDOU  a,a,NEXT       a <- NEXT(a).
Q5       LDOU  x,u,MARK       Q5. Mark and stack u, unless it's marked.
         PBNZ  x,Q4
         STOU  s,u,MARK       MARK(u) <- s.
         SET   s,u
         JMP   Q4
Q6       CMPU  x,s,Sent       Q6. Pop the stack.
         BZ    x,Q2
         SET   v,s
         LDOU  s,v,MARK       s <- MARK(v).
         LDOU  a,v,ARCS       a <- ARCS(v).
         JMP   Q4
Done     SET   $255,0
         TRAP  0,Halt,0
