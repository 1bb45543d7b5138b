% Algorithm Q on sequential arcs: Knuth, TAOCP 7.4.1.2, answer 3.
% The arcs from v run from ARCS(v) up to ARCS(v+1), so none needs a
% NEXT. Afterwards MARK is as in program Q. It takes exactly 2m+6n-r
% mems: m fewer than Q for NEXT, and n more for ARCS(v+1).
%! sequential
%! vertex ARCS MARK
%! arc TIP
%! bound 2m+6n
%! computes quick-search

ARCS     IS    0
MARK     IS    8
VSIZE    IS    16
TIP      IS    0
ASIZE    IS    8

Vertices GREG  0
Sent     GREG  0

u        IS    $0
v        IS    $1
w        IS    $2
a        IS    $3
s        IS    $4             the top of the stack
b        IS    $5             ARCS(v+1)
x        IS    $6             scratch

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
         LDOU  b,v,ARCS+VSIZE
Q4       CMPU  x,a,b          Q4. Visit the next arc from v.
         BZ    x,Q6
         LDOU  u,a,TIP        u <- TIP(a).
         ADDU  a,a,ASIZE      a <- a+1.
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
         LDOU  b,v,ARCS+VSIZE
         JMP   Q4
Done     SET   $255,0
         TRAP  0,Halt,0
