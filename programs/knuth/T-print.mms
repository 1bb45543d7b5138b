% Algorithm T, printing its components: Knuth, 7.4.1.2, answer 54.
% To print a vertex is to put its address at OUT, which begins at
% Workspace. The components come out in topological order, sinks first;
% each begins with its leader, and is in reverse postorder. Afterwards
% REP is as in program T. It takes exactly n mems more than T.
%! vertex ARCS PARENT ARC LINK REP
%! arc TIP NEXT
%! bound 5m+18n
%! computes strong-components component-order
%! count t6 LowerV
%! count t7 LowerU

ARCS     IS    0
PARENT   IS    8
REP      IS    16
LINK     IS    24
ARC      IS    32
VSIZE    IS    40
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
N        GREG  0
Workspace GREG 0

u        IS    $0
v        IS    $1
w        IS    $2
a        IS    $3
p        IS    $4             vertices seen so far
ROOT     IS    $5
SINK     IS    $6             stack of inactive, unsettled vertices
repv     IS    $7             REP(v)
repu     IS    $8             REP(u)
y        IS    $9             SENT+v
OUT      IS    $10            the end of what has been printed
x        IS    $11            scratch

         LOC   #100
Main     IS    @
T1       SET   w,Vertices     T1. Initialize.
         JMP   2F
1H       STCO  0,w,PARENT     PARENT(w) <- Lambda.
         ADDU  w,w,VSIZE
2H       CMPU  x,w,Sent
         PBNZ  x,1B
         SET   p,0
         SET   SINK,Sent
         SET   OUT,Workspace
T2       CMPU  x,w,Vertices   T2. Done?
         BZ    x,Done
         SUBU  w,w,VSIZE      w <- w-1.
         LDOU  x,w,PARENT
         PBNZ  x,T2           Repeat if w has been seen.
         SET   v,w
         STOU  Sent,v,PARENT  PARENT(v) <- SENT.
         SET   ROOT,v
T3       LDOU  a,v,ARCS       T3. Begin to explore from v.
         ADDU  p,p,1
         SET   repv,p         REP(v) <- p, in the register.
         STOU  Sent,v,LINK    LINK(v) <- SENT.
T4       BZ    a,T7           T4. Done with v?
T5       LDOU  u,a,TIP        T5. Visit the next arc, v -> u.
         LDOU  a,a,NEXT       a <- NEXT(a).
T6       LDOU  x,u,PARENT     T6. If u is new, move to it.
         PBNZ  x,1F
         STOU  v,u,PARENT     PARENT(u) <- v.
         STOU  a,v,ARC        ARC(v) <- a.
         STOU  repv,v,REP     We leave v, so store REP(v).
         SET   v,u
         JMP   T3
1H       CMPU  x,u,ROOT
         PBNZ  x,2F
         CMPU  x,p,N
         BZ    x,Shortcut     Are we in the last component?
2H       LDOU  repu,u,REP
         CMPU  x,repu,repv
         PBNN  x,T4           To T4 unless REP(u) < REP(v).
         CMPU  x,u,v          (On a loop, memory is out of date.)
         BZ    x,T4
LowerV   SET   repv,repu      REP(v) <- REP(u), in the register.
         STCO  0,v,LINK       LINK(v) <- Lambda.
         JMP   T4
Shortcut CMPU  x,v,ROOT       All that is left joins ROOT.
         BZ    x,2F
         STOU  repv,v,REP
1H       STOU  SINK,v,LINK    LINK(v) <- SINK.
         SET   SINK,v
         LDOU  v,v,PARENT     v <- PARENT(v).
         CMPU  x,v,ROOT
         PBNZ  x,1B
         LDOU  repv,v,REP
2H       SET   u,Sent
         JMP   T8
T7       LDOU  u,v,PARENT     T7. Finish with v.
         LDOU  x,v,LINK
         CMPU  x,x,Sent
         BZ    x,T8           Is v a leader?
         LDOU  repu,u,REP
         CMPU  x,repv,repu
         BNN   x,1F
LowerU   SET   repu,repv      REP(u) <- REP(v), in the register.
         STCO  0,u,LINK       LINK(u) <- Lambda.
1H       STOU  repv,v,REP     We leave v, so store REP(v).
         STOU  SINK,v,LINK    LINK(v) <- SINK.
         SET   SINK,v
         JMP   T9
T8       ADDU  y,Sent,v       T8. New strong component.
         STOU  v,OUT,0        Print v.
         JMP   2F
1H       STOU  SINK,OUT,0     Print SINK.
         STOU  y,SINK,REP     REP(SINK) <- SENT+v.
         LDOU  SINK,SINK,LINK SINK <- LINK(SINK).
2H       ADDU  OUT,OUT,8
         LDOU  x,SINK,REP
         CMPU  x,x,repv
         PBNN  x,1B           Repeat while REP(SINK) >= REP(v).
         STOU  y,v,REP        REP(v) <- SENT+v.
         CMPU  x,u,Sent
         BZ    x,T9
         LDOU  repu,u,REP     T9 wants REP(u) in its register.
T9       CMPU  x,u,Sent       T9. Tree done?
         BZ    x,T2
         SET   v,u
         SET   repv,repu
         LDOU  a,v,ARC        a <- ARC(v).
         JMP   T4
Done     SET   $255,0
         TRAP  0,Halt,0
