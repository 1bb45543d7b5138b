% The period of every vertex: Knuth, TAOCP 7.4.1.2, answer 58.
% Algorithm T without its shortcut. Afterwards REP is as in program T,
% and GCD(v) is the gcd of the lengths of all cycles through v, or 0 if
% there are none. T8 takes the gcd over a whole component, so the
% answer's further gcd in T9 is left out.
%! vertex ARCS PARENT ARC LINK REP DEPTH GCD
%! arc TIP NEXT
%! bound 8m+17n
%! computes strong-components periods
%! count t6 LowerV
%! count t7 LowerU
%! count jumps Jump

ARCS     IS    0
PARENT   IS    8
REP      IS    16
LINK     IS    24
ARC      IS    32
DEPTH    IS    40
GCD      IS    48
VSIZE    IS    56
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0

u        IS    $0
v        IS    $1
w        IS    $2
a        IS    $3
p        IS    $4             vertices seen so far
d        IS    $5             DEPTH(v)
SINK     IS    $6             stack of inactive, unsettled vertices
repv     IS    $7             REP(v)
repu     IS    $8             REP(u)
y        IS    $9             SENT+v
t        IS    $10            what SINK will be after T8
x        IS    $11            scratch
g        IS    $12            the value of a call of Gcd
j        IS    $13            its arguments
k        IS    $14

         LOC   #100
Main     IS    @
T1       SET   w,Vertices     T1. Initialize.
         JMP   2F
1H       STCO  0,w,PARENT     PARENT(w) <- Lambda.
         ADDU  w,w,VSIZE
2H       CMPU  x,w,Sent
         PBNZ  x,1B
         SET   p,0
         SET   d,0
         SET   SINK,Sent
T2       CMPU  x,w,Vertices   T2. Done?
         BZ    x,Done
         SUBU  w,w,VSIZE      w <- w-1.
         LDOU  x,w,PARENT
         PBNZ  x,T2           Repeat if w has been seen.
         SET   v,w
         STOU  Sent,v,PARENT  PARENT(v) <- SENT.
T3       LDOU  a,v,ARCS       T3. Begin to explore from v.
         ADDU  p,p,1
         SET   repv,p         REP(v) <- p, in the register.
         STOU  Sent,v,LINK    LINK(v) <- SENT.
         STCO  0,v,GCD        GCD(v) <- 0.
         ADDU  d,d,1
         STOU  d,v,DEPTH      DEPTH(v) <- DEPTH(PARENT(v))+1.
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
1H       SET   repu,repv
         CMPU  x,u,v          (On a loop, memory is out of date.)
         BZ    x,Jump
         LDOU  repu,u,REP
         CMPU  x,repu,Sent
         BNN   x,T4           To T4 if u is settled.
Jump     LDOU  x,u,DEPTH      Now v -> u is a cycle arc.
         ADDU  j,d,1
         SUB   j,j,x          j <- jump(v,u).
         NEG   x,j
         CSN   j,j,x          j <- |j|.
         LDOU  k,v,GCD
         PUSHJ g,Gcd
         STOU  g,v,GCD        GCD(v) <- gcd(GCD(v),j).
         CMPU  x,repu,repv
         PBNN  x,T4           To T4 unless REP(u) < REP(v).
LowerV   SET   repv,repu      REP(v) <- REP(u), in the register.
         STCO  0,v,LINK       LINK(v) <- Lambda.
         JMP   T4
T7       LDOU  u,v,PARENT     T7. Finish with v.
         SUBU  d,d,1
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
T8       LDOU  g,v,GCD        T8. New strong component.
         SET   t,SINK
         JMP   2F
1H       LDOU  j,t,GCD
         SET   k,g
         PUSHJ g,Gcd          g <- gcd(g,GCD(t)).
         LDOU  t,t,LINK       t <- LINK(t).
2H       LDOU  x,t,REP
         CMPU  x,x,repv
         PBNN  x,1B           Repeat while REP(t) >= REP(v).
         ADDU  y,Sent,v
         JMP   2F
1H       STOU  y,SINK,REP     REP(SINK) <- SENT+v.
         STOU  g,SINK,GCD     GCD(SINK) <- g.
         LDOU  SINK,SINK,LINK SINK <- LINK(SINK).
2H       CMPU  x,SINK,t
         PBNZ  x,1B
         STOU  y,v,REP        REP(v) <- SENT+v.
         STOU  g,v,GCD        GCD(v) <- g.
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

Gcd      IS    @
E1       BZ    $1,1F          E1. Euclid's algorithm, on $0 and $1.
         DIVU  $0,$0,$1
         SET   $0,$1
         GET   $1,rR
         JMP   E1
1H       POP   1,0
