% Algorithm W (weak components): Tarjan; Knuth, TAOCP 7.4.1.2.
% Algorithm T, with steps W1-W8 in place of T8. Afterwards REP is as
% in T, and SETTLED heads a list of all vertices, linked by LINK. Weak
% components begin at SETTLED, WLINK(SETTLED), ... (answer 89).
% The book gives no bound; docs/results/algorithms.md derives this one.
%! vertex ARCS PARENT ARC LINK REP WLINK SRC SRANK WHIT HIT
%! arc TIP NEXT
%! bound 18m+33n+2
%! computes strong-components weak-components
%! count t6 LowerV
%! count t7 LowerU

ARCS     IS    0
PARENT   IS    8
REP      IS    16
LINK     IS    24
ARC      IS    32
WLINK    IS    40
SRC      IS    48
SRANK    IS    56
WHIT     IS    64
HIT      IS    72
VSIZE    IS    80
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
N        GREG  0

u        IS    $0
v        IS    $1
w        IS    $2
a        IS    $3
p        IS    $4             vertices seen so far
ROOT     IS    $5
SINK     IS    $6             stack of inactive, unsettled vertices
SETTLED  IS    $7             list of settled vertices
WP       IS    $8             leader of the first weak component
PREV     IS    $9             leader of the last strong component
s        IS    $10            its serial number
t        IS    $11            its last vertex
uu       IS    $12            u'
uuu      IS    $13            u''
vv       IS    $14            v'
ww       IS    $15            w'
repv     IS    $16            REP(v)
repu     IS    $17            REP(u)
rank     IS    $18            SRANK(v'), or in W7 SRANK(WP)
x        IS    $19            scratch
y        IS    $20            scratch

         LOC   #100
Main     IS    @
T1       SET   w,Vertices     T1. Initialize.
         JMP   2F
1H       STCO  0,w,PARENT     PARENT(w) <- Lambda.
         STCO  0,w,WHIT       WHIT(w) <- 0.
         STCO  0,w,HIT        HIT(w) <- 0.
         ADDU  w,w,VSIZE
2H       CMPU  x,w,Sent
         PBNZ  x,1B
         SET   p,0
         SET   SINK,Sent
         SET   WP,Sent
         SET   PREV,Sent
         SET   s,N
         STOU  s,Sent,SRANK   SRANK(SENT) <- N.
         STCO  0,Sent,HIT     HIT(SENT) <- 0.
         SET   SETTLED,0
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
         JMP   W1
T7       LDOU  u,v,PARENT     T7. Finish with v.
         LDOU  x,v,LINK
         CMPU  x,x,Sent
         BZ    x,W1           Is v a leader?
         LDOU  repu,u,REP
         CMPU  x,repv,repu
         BNN   x,1F
LowerU   SET   repu,repv      REP(u) <- REP(v), in the register.
         STCO  0,u,LINK       LINK(u) <- Lambda.
1H       STOU  repv,v,REP     We leave v, so store REP(v).
         STOU  SINK,v,LINK    LINK(v) <- SINK.
         SET   SINK,v
         JMP   T9
W1       SET   uuu,u          W1. Begin new strong component v.
         SUBU  s,s,1
         STOU  s,v,SRANK      SRANK(v) <- s.
         STOU  PREV,v,SRC     SRC(v) <- PREV.
         SET   PREV,v
         STOU  SINK,v,LINK    LINK(v) <- SINK.
         SET   t,v
         ADDU  y,Sent,v       Now perform step T8.
         JMP   2F
1H       STOU  y,SINK,REP     REP(SINK) <- SENT+v.
         SET   t,SINK
         LDOU  SINK,SINK,LINK SINK <- LINK(SINK).
2H       LDOU  x,SINK,REP
         CMPU  x,x,repv
         PBNN  x,1B           Repeat while REP(SINK) >= REP(v).
         STOU  y,v,REP        REP(v) <- SENT+v.
         STOU  SETTLED,t,LINK LINK(t) <- SETTLED.
         SET   SETTLED,v
W2       SET   ww,SETTLED     W2. Find v's least successor, v'.
         SET   vv,Sent
         SET   rank,N
1H       LDOU  a,ww,ARCS      a <- ARCS(w').
2H       BZ    a,3F
         LDOU  u,a,TIP
         LDOU  u,u,REP
         SUBU  u,u,Sent       u <- REP(TIP(a))-SENT.
         LDOU  a,a,NEXT       a <- NEXT(a).
         CMPU  x,u,v
         BZ    x,2B
         STCO  1,u,WHIT       WHIT(u) <- 1.
         LDOU  y,u,SRANK
         CMPU  x,y,rank
         PBNN  x,2B
         SET   vv,u           v' <- u if SRANK(u) < SRANK(v').
         SET   rank,y
         JMP   2B
3H       CMPU  x,ww,t
         BZ    x,W3
         LDOU  ww,ww,LINK     w' <- LINK(w').
         JMP   1B
W3       CMPU  x,vv,Sent      W3. Find w', the weak component of v'.
         PBNZ  x,1F
         SET   WP,Sent
         JMP   W6
1H       LDOU  ww,v,SRC       w' <- SRC(v).
         JMP   3F
2H       SET   ww,WP
         LDOU  WP,ww,WLINK    WP <- WLINK(w').
3H       LDOU  x,WP,SRANK
         CMPU  x,x,rank
         BNP   x,2B           Repeat while SRANK(WP) <= SRANK(v').
         SET   u,ww
W4       CMPU  x,u,Sent       W4. All sources of w' hit?
         BZ    x,W5
         LDOU  x,u,WHIT
         BZ    x,W6
         SET   uu,u
         LDOU  u,u,SRC        u <- SRC(u).
1H       LDOU  x,u,HIT
         PBZ   x,W4
         LDOU  u,u,SRC        u is no longer a source,
         STOU  u,uu,SRC       so SRC(u') <- u <- SRC(u).
         JMP   1B
W5       SET   WP,ww          W5. Move WP back one.
         LDOU  x,v,SRC
         CMPU  x,ww,x
         BNZ   x,W6
         STOU  Sent,v,SRC     SRC(v) <- SENT.
W6       STOU  WP,v,WLINK     W6. Finish WLINK(v).
W7       SET   ww,SETTLED     W7. Reset WHITs.
         LDOU  rank,WP,SRANK
1H       LDOU  a,ww,ARCS      a <- ARCS(w').
2H       BZ    a,3F
         LDOU  u,a,TIP
         LDOU  u,u,REP
         SUBU  u,u,Sent       u <- REP(TIP(a))-SENT.
         LDOU  a,a,NEXT       a <- NEXT(a).
         CMPU  x,u,v
         BZ    x,2B
         STCO  0,u,WHIT       WHIT(u) <- 0.
         LDOU  x,u,SRANK
         CMPU  x,x,rank
         BNN   x,2B
         STCO  1,u,HIT        HIT(u) <- 1 if SRANK(u) < SRANK(WP).
         JMP   2B
3H       CMPU  x,ww,t
         BZ    x,W8
         LDOU  ww,ww,LINK     w' <- LINK(w').
         JMP   1B
W8       SET   WP,v           W8. Finish component v.
         SET   u,uuu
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
