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
Clear    STCO  0,w,MARK       MARK(w) <- Lambda.
         ADDU  w,w,VSIZE
2H       CMPU  x,w,Sent
         PBNZ  x,Clear
Q2       CMPU  x,w,Vertices   Q2. Done?
         BZ    x,Done
         SUBU  w,w,VSIZE      w <- w-1.
Try      LDOU  x,w,MARK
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
Push     STOU  s,u,MARK       MARK(u) <- s.
         SET   s,u
         JMP   Q4
Q6       CMPU  x,s,Sent       Q6. Pop the stack.
         BZ    x,Q2
Pop      SET   v,s
         LDOU  s,v,MARK       s <- MARK(v).
         LDOU  a,v,ARCS       a <- ARCS(v).
         JMP   Q4
Done     SET   $255,0
         TRAP  0,Halt,0

%! proof   % of the bound and the answer, for `mmix prove Q`
%! fact cleared: Clear(w) once per vertex
%! fact tried: Try(w) once per vertex
%! fact seen: Q3(w) Push(u) once per vertex
%! fact explored: Q3(w) Pop(s) once per vertex
%! ghost Q4: this <- a
%! fact visited: Q5(this) once per arc
%! let stacked(x) = seen(x) and not explored(x)
% The book's algorithm, with variables Q.w and so on, keeps in step.
%! ghost Try Q3 Q5 Pop: step

%! at Clear
%! invariant vertex(w)
%! invariant for vertex x: cleared(x) == (x < w)
%! invariant for vertex x: x < w -> MARK(x) == 0

%! at Q2 Q4
%! invariant (vertex(w) or w == Sent) and Q.w == w
%! invariant for vertex x: tried(x) == (x >= w)
%! invariant for vertex x: seen(x) == (MARK(x) != 0)
%! invariant for vertex x: explored(x) -> seen(x)
%! invariant for arc b: visited(b) -> explored(tail(b))
%! invariant for vertex x: Q.MARK(x) == MARK(x)

%! at Q2
%! invariant Q.a == 0 and Q.s == Sent
%! invariant for vertex x: not stacked(x)

%! at Q4
%! invariant Q.a == a and Q.s == s
% The arcs of v from a on are unvisited.
%! invariant explored(v) and (a == 0 or arc(a) and tail(a) == v)
%! invariant for arc b: visited(b) and tail(b) == v -> a == 0 or b < a
% MARK links the stacked vertices, with the last to be seen on top.
%! let TIME(x) = rank(seen, x)
%! invariant s == Sent or stacked(s)
%! invariant for vertex x: stacked(x) -> TIME(x) <= TIME(s)
%! invariant for vertex x: stacked(x) -> MARK(x) == Sent or
%!     stacked(MARK(x)) and TIME(MARK(x)) < TIME(x)
%! invariant for vertex x y: stacked(x) and stacked(y) and
%!     TIME(y) < TIME(x) -> TIME(y) <= TIME(MARK(x))
