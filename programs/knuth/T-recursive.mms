% Algorithm T, recursively: Knuth, TAOCP 7.4.1.2, answer 41.
% Afterwards REP is as in program T. There is no shortcut, and SINK
% begins at SENT, where the answer has Lambda, since T8 fetches
% REP(SINK). It takes exactly 3m+11n-r-2s+2t mems, when REP is lowered
% t times. The register stack does the work of PARENT and ARC.
%! vertex ARCS LINK REP
%! arc TIP NEXT
%! bound 5m+11n
%! computes strong-components
%! count t Lower

ARCS     IS    0
REP      IS    8
LINK     IS    16
VSIZE    IS    24
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
w        GREG  0
p        GREG  0              vertices seen so far
SINK     GREG  0              stack of inactive, unsettled vertices

v        IS    $0             the parameter of dfs
a        IS    $1
u        IS    $2
repv     IS    $3             REP(v)
return   IS    $4
x        IS    $5             scratch; a call saves all below it
y        IS    $6             scratch; the argument of a call

         LOC   #100
Main     IS    @
T1       SET   w,Vertices     T1. Initialize.
         JMP   2F
1H       STCO  0,w,REP        REP(w) <- 0.
         ADDU  w,w,VSIZE
2H       CMPU  x,w,Sent
         PBNZ  x,1B
         SET   p,0
         SET   SINK,Sent
T2       CMPU  x,w,Vertices   T2. Done?
         BZ    x,Done
         SUBU  w,w,VSIZE      w <- w-1.
         LDOU  x,w,REP
         PBNZ  x,T2           Repeat if w has been seen.
         SET   y,w
         PUSHJ x,Dfs          dfs(w).
         JMP   T2
Done     SET   $255,0
         TRAP  0,Halt,0

Dfs      IS    @
T3       GET   return,rJ      T3. Begin dfs(v).
         ADDU  p,p,1
         SET   repv,p
         STOU  repv,v,REP     REP(v) <- p.
         STOU  Sent,v,LINK    LINK(v) <- SENT.
         LDOU  a,v,ARCS       a <- ARCS(v).
T4       BZ    a,T7           T4. Done with v?
T5       LDOU  u,a,TIP        T5. Visit the next arc, v -> u.
         LDOU  a,a,NEXT       a <- NEXT(a).
T6       LDOU  y,u,REP        T6. If u is new, execute dfs(u).
         PBNZ  y,1F
         SET   y,u
         PUSHJ x,Dfs
         LDOU  y,u,REP
1H       CMPU  x,y,repv
         PBNN  x,T4           To T4 unless REP(u) < REP(v).
Lower    SET   repv,y
         STOU  repv,v,REP     REP(v) <- REP(u).
         STCO  0,v,LINK       LINK(v) <- Lambda.
         JMP   T4
T7       PUT   rJ,return      T7. Finish with v.
         LDOU  x,v,LINK
         CMPU  x,x,Sent
         BZ    x,T8           Is v a leader?
         STOU  SINK,v,LINK    LINK(v) <- SINK.
         SET   SINK,v
         POP   0,0
T8       ADDU  y,Sent,v       T8. New strong component.
         JMP   2F
1H       STOU  y,SINK,REP     REP(SINK) <- SENT+v.
         LDOU  SINK,SINK,LINK SINK <- LINK(SINK).
2H       LDOU  x,SINK,REP
         CMPU  x,x,repv
         PBNN  x,1B           Repeat while REP(SINK) >= REP(v).
         STOU  y,v,REP        REP(v) <- SENT+v.
         POP   0,0
