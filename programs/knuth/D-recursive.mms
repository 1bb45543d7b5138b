% Algorithm D, recursively: Knuth, TAOCP 7.4.1.2, answer 20.
% Afterwards PRE and POST are as in program D. It takes exactly 3m+5n
% mems. But the work of PARENT and ARC is now done by the register
% stack, whose spills MMIXware doesn't count: see the report's line.
%! vertex ARCS PRE POST
%! arc TIP NEXT
%! bound 3m+5n
%! computes depth-first-orders

ARCS     IS    0
PRE      IS    8
POST     IS    16
VSIZE    IS    24
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
w        GREG  0
p        GREG  0              vertices seen so far
q        GREG  0              vertices explored so far

v        IS    $0             the parameter of dfs
a        IS    $1
return   IS    $2
x        IS    $3             scratch; a call saves all below it
u        IS    $4             the argument of a call

         LOC   #100
Main     IS    @
D1       SET   w,Vertices     D1. Initialize.
         JMP   2F
1H       STCO  0,w,PRE        PRE(w) <- 0.
         ADDU  w,w,VSIZE
2H       CMPU  x,w,Sent
         PBNZ  x,1B
         SET   p,0
         SET   q,0
D2       CMPU  x,w,Vertices   D2. Done?
         BZ    x,Done
         SUBU  w,w,VSIZE      w <- w-1.
         LDOU  x,w,PRE
         PBNZ  x,D2           Repeat if w has been seen.
         SET   u,w
         PUSHJ x,Dfs          dfs(w).
         JMP   D2
Done     SET   $255,0
         TRAP  0,Halt,0

Dfs      IS    @
D3       GET   return,rJ      D3. Begin dfs(v).
         ADDU  p,p,1
         STOU  p,v,PRE        PRE(v) <- p.
         LDOU  a,v,ARCS       a <- ARCS(v).
D4       PBNZ  a,D5           D4. Done with v?
         ADDU  q,q,1
         STOU  q,v,POST       POST(v) <- q.
         PUT   rJ,return
         POP   0,0
D5       LDOU  u,a,TIP        D5. Visit the next arc, v -> u.
         LDOU  a,a,NEXT       a <- NEXT(a).
D6       LDOU  x,u,PRE        D6. If u isn't new, continue at v.
         PBNZ  x,D4
D7       PUSHJ x,Dfs          D7. Execute dfs(u).
         JMP   D4
