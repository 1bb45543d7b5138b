% Breadth-first search in 3m+5n mems: our variant of Knuth's answer 7.
% Program BFS stores twice into MARK(u): to mark u, and later to link
% it. But while u is the rear of the queue, register t says that it has
% been seen; so the first store can go. Afterwards MARK is as in BFS.
% It takes exactly 3m+5n-r mems, as Algorithm Q does. Tarjan and Zwick
% state that bound for breadth-first search, but give no program.
%! vertex ARCS MARK
%! arc TIP NEXT
%! bound 3m+5n
%! computes breadth-first-search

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
         LDOU  a,v,ARCS       a <- ARCS(v).
Q4       BZ    a,Q6           Q4. Visit the next arc from v.
         LDOU  u,a,TIP        u <- TIP(a).
         LDOU  a,a,NEXT       a <- NEXT(a).
Q5       LDOU  x,u,MARK       Q5. Queue u, unless it has been seen.
         PBNZ  x,Q4
         CMPU  x,u,t          (The rear isn't marked yet.)
         BZ    x,Q4
         STOU  u,t,MARK       MARK(t) <- u.
         SET   t,u
         JMP   Q4
Q6       CMPU  x,v,t          Q6. Advance the queue.
         BZ    x,1F
         LDOU  v,v,MARK       v <- MARK(v).
         LDOU  a,v,ARCS       a <- ARCS(v).
         JMP   Q4
1H       STOU  t,t,MARK       The tree is done: MARK(t) <- t.
         JMP   Q2
Done     SET   $255,0
         TRAP  0,Halt,0
