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
Clear    STCO  0,w,PARENT     PARENT(w) <- Lambda.
         STCO  0,w,WHIT       WHIT(w) <- 0.
         STCO  0,w,HIT        HIT(w) <- 0.
         ADDU  w,w,VSIZE
2H       CMPU  x,w,Sent
         PBNZ  x,Clear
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
Try      LDOU  x,w,PARENT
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
Merge    SET   SINK,v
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
Wait     STOU  SINK,v,LINK    LINK(v) <- SINK.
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
         JMP   Compare
Settle   STOU  y,SINK,REP     REP(SINK) <- SENT+v.
         SET   t,SINK
         LDOU  SINK,SINK,LINK SINK <- LINK(SINK).
Compare  LDOU  x,SINK,REP
         CMPU  x,x,repv
         PBNN  x,Settle       Repeat while REP(SINK) >= REP(v).
Leader   STOU  y,v,REP        REP(v) <- SENT+v.
         STOU  SETTLED,t,LINK LINK(t) <- SETTLED.
         SET   SETTLED,v
W2       SET   ww,SETTLED     W2. Find v's least successor, v'.
         SET   vv,Sent
         SET   rank,N
Member   LDOU  a,ww,ARCS      a <- ARCS(w').
Scan     BZ    a,3F
Arc      LDOU  u,a,TIP
         LDOU  u,u,REP
         SUBU  u,u,Sent       u <- REP(TIP(a))-SENT.
         LDOU  a,a,NEXT       a <- NEXT(a).
         CMPU  x,u,v
         BZ    x,Scan
Hit      STCO  1,u,WHIT       WHIT(u) <- 1.
         LDOU  y,u,SRANK
         CMPU  x,y,rank
         PBNN  x,Scan
         SET   vv,u           v' <- u if SRANK(u) < SRANK(v').
         SET   rank,y
         JMP   Scan
3H       CMPU  x,ww,t
         BZ    x,W3
         LDOU  ww,ww,LINK     w' <- LINK(w').
         JMP   Member
W3       CMPU  x,vv,Sent      W3. Find w', the weak component of v'.
         PBNZ  x,1F
         SET   WP,Sent
         JMP   W6
1H       LDOU  ww,v,SRC       w' <- SRC(v).
         JMP   Above
Pop      SET   ww,WP
         LDOU  WP,ww,WLINK    WP <- WLINK(w').
Above    LDOU  x,WP,SRANK
         CMPU  x,x,rank
         BNP   x,Pop          Repeat while SRANK(WP) <= SRANK(v').
         SET   u,ww
W4       CMPU  x,u,Sent       W4. All sources of w' hit?
         BZ    x,W5
         LDOU  x,u,WHIT
         BZ    x,W6
Source   SET   uu,u
         LDOU  u,u,SRC        u <- SRC(u).
Purge    LDOU  x,u,HIT
         PBZ   x,W4
Unlink   LDOU  u,u,SRC        u is no longer a source,
         STOU  u,uu,SRC       so SRC(u') <- u <- SRC(u).
         JMP   Purge
W5       SET   WP,ww          W5. Move WP back one.
         LDOU  x,v,SRC
         CMPU  x,ww,x
         BNZ   x,W6
Alone    STOU  Sent,v,SRC     SRC(v) <- SENT.
W6       STOU  WP,v,WLINK     W6. Finish WLINK(v).
W7       SET   ww,SETTLED     W7. Reset WHITs.
         LDOU  rank,WP,SRANK
Member7  LDOU  a,ww,ARCS      a <- ARCS(w').
Scan7    BZ    a,3F
Arc7     LDOU  u,a,TIP
         LDOU  u,u,REP
         SUBU  u,u,Sent       u <- REP(TIP(a))-SENT.
         LDOU  a,a,NEXT       a <- NEXT(a).
         CMPU  x,u,v
         BZ    x,Scan7
         STCO  0,u,WHIT       WHIT(u) <- 0.
         LDOU  x,u,SRANK
         CMPU  x,x,rank
         BNN   x,Scan7
Mark     STCO  1,u,HIT        HIT(u) <- 1 if SRANK(u) < SRANK(WP).
         JMP   Scan7
3H       CMPU  x,ww,t
         BZ    x,W8
         LDOU  ww,ww,LINK     w' <- LINK(w').
         JMP   Member7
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

%! proof   % of the bound and the strong components
% First, Algorithm T.
%! fact cleared: Clear(w) once per vertex
%! fact tried: Try(w) once per vertex
%! fact seen: T3(v) once per vertex
%! fact visited: T5(a) once per arc
%! fact finished: Wait(v) Merge(v) W1(v) once per vertex
%! fact settled: Settle(SINK) Leader(v) once per vertex
%! let PRE(x) = rank(seen, x)
%! let POST(x) = rank(finished, x)
%! let active(x) = seen(x) and not finished(x)

% LEAD(x) is x's leader, as far as we know: its nearest active
% ancestor, until that one finishes as the leader of a component.
%! ghost T3: LEAD(v) <- v
%! ghost Wait: for vertex x: LEAD(x) <- u if LEAD(x) == v else LEAD(x)
%! let open(x) = seen(x) and not finished(LEAD(x))
%! let closed(x) = seen(x) and finished(LEAD(x))
%! ghost Shortcut: for vertex x:
%!     LEAD(x) <- ROOT if open(x) else LEAD(x)
% SINK holds the followers. For v, REP and ARC are in registers.
%! let stacked(x) = finished(x) and LEAD(x) != x and not settled(x)
%! let low(x) = repv if x == v else REP(x)
%! let next(x) = a if x == v else ARC(x)

%! at Clear
%! invariant vertex(w) and REP(Sent) == 0
%! invariant for vertex x: cleared(x) == (x < w)
%! invariant for vertex x: x < w -> PARENT(x) == 0

%! at T2 T4 Merge Compare Scan Above Purge Scan7
%! invariant (vertex(w) or w == Sent) and p == count(seen)
%! invariant for vertex x: tried(x) == (x >= w)
%! invariant for vertex x: tried(x) or finished(x) -> seen(x)
%! invariant for vertex x: seen(x) == (PARENT(x) != 0)
%! invariant for arc b: visited(b) -> seen(tail(b)) and seen(TIP(b))
% The components. No arc leads from a closed one to a later one.
%! invariant for vertex x: seen(x) ->
%!     seen(LEAD(x)) and LEAD(LEAD(x)) == LEAD(x)
%! invariant for vertex x: seen(x) ->
%!     reach(x, LEAD(x)) and reach(LEAD(x), x)
%! invariant for vertex x: closed(x) -> finished(x)
%! invariant for vertex x: settled(x) ->
%!     closed(x) and REP(x) == Sent + LEAD(x)
%! invariant for arc b: closed(tail(b)) -> closed(TIP(b)) and
%!     POST(LEAD(TIP(b))) <= POST(LEAD(tail(b)))
%! induction on POST(LEAD(x))
% SINK lists the stacked vertices, the last to finish first.
%! invariant (SINK == Sent or stacked(SINK)) and REP(Sent) == 0
%! invariant for vertex x: stacked(x) -> POST(x) <= POST(SINK)
%! invariant for vertex x: stacked(x) -> LINK(x) == Sent or
%!     stacked(LINK(x)) and POST(LINK(x)) < POST(x)
%! invariant for vertex x y: stacked(x) and stacked(y) and
%!     POST(y) < POST(x) -> POST(y) <= POST(LINK(x))

%! at T2 T4 Merge Scan Above Purge Scan7
%! invariant for vertex x: closed(x) -> settled(x)

%! at T2
%! invariant for vertex x: not open(x)

%! at T4 Merge Compare Scan Above Purge Scan7
% The active vertices form a path from ROOT, linked by PARENT.
%! invariant seen(ROOT) and PARENT(ROOT) == Sent
%! invariant for vertex x: active(x) and x != ROOT ->
%!     active(PARENT(x)) and PRE(PARENT(x)) < PRE(x)
%! invariant for vertex x y: active(x) and active(y) and
%!     PRE(y) < PRE(x) -> PRE(y) <= PRE(PARENT(x))
%! invariant for vertex x: open(x) ->
%!     active(ROOT) and PRE(ROOT) <= PRE(x)

%! at T4 Merge
%! invariant active(v)
%! invariant for vertex x: active(x) -> PRE(x) <= PRE(v)

%! at T4 Compare Scan Above Purge Scan7
% Each active vertex leads those seen after it, up to the next.
%! invariant for vertex x: active(x) -> LEAD(x) == x
%! invariant for vertex x y: active(x) and active(y) and
%!     PRE(x) < PRE(y) -> reach(x, y)
%! invariant for vertex x y: open(x) and active(y) ->
%!     (PRE(y) <= PRE(x)) == (PRE(y) <= PRE(LEAD(x)))
%! invariant for vertex x y: stacked(x) and stacked(y) and
%!     POST(y) < POST(x) -> PRE(LEAD(y)) <= PRE(LEAD(x))
% The arcs of an active vertex are visited up to its next one.
%! invariant for vertex x: active(x) ->
%!     next(x) == 0 or arc(next(x)) and tail(next(x)) == x
%! invariant for arc b: open(tail(b)) -> visited(b) == (
%!     finished(tail(b)) or next(tail(b)) == 0 or b < next(tail(b)))
% REP is low enough: it covers the visited arcs of x and its followers.
%! invariant for arc b: visited(b) and open(tail(b)) and open(TIP(b))
%!     -> low(LEAD(tail(b))) <= PRE(TIP(b))
%! invariant for vertex x: open(x) ->
%!     PRE(ROOT) <= low(LEAD(x)) <= low(x) <= PRE(x)
% And it is not too low: x reaches back as far as REP(x) says.
%! invariant for vertex x y: open(x) and active(y) and low(x) < PRE(y)
%!     -> reach(x, PARENT(y))
%! invariant for vertex x: active(x) ->
%!     (LINK(x) == Sent) == (low(x) == PRE(x))

%! at Merge
% The shortcut: all vertices are seen, and all that are open join ROOT.
%! invariant v != ROOT and LINK(v) == SINK and REP(ROOT) == PRE(ROOT)
%! invariant for vertex x: not closed(x) ->
%!     seen(x) and LEAD(x) == ROOT and PRE(ROOT) <= REP(x) <= N

%! at Compare Scan Above Purge Scan7
% Component v is closed. The path ends at uuu.
%! invariant finished(v) and LEAD(v) == v
%! invariant uuu == Sent or active(uuu)
%! invariant for vertex x: open(x) -> PRE(LEAD(x)) <= PRE(uuu)

%! at Compare
%! invariant not settled(v) and repv == PRE(v) and y == Sent + v
%! invariant for vertex x: closed(x) and not settled(x) -> LEAD(x) == v
%! invariant for vertex x: stacked(x) ->
%!     (LEAD(x) == v) == (REP(x) >= repv)
%! invariant PRE(uuu) < PRE(v)

% Now steps W1-W8. W2 and W7 scan each component once. An arc that
% lowers a REP stays within its component, so W2 finds no hit there.
%! ghost T5 Arc Arc7: this <- a
%! fact begun: W1(v) once per vertex
%! fact done: W8(v) once per vertex
%! fact listed: Member(ww) once per vertex
%! fact listed7: Member7(ww) once per vertex
%! fact scanned: Arc(a) once per arc
%! fact scanned7: Arc7(a) once per arc
%! fact charged: LowerV(this) Hit(this) once per arc
% As in answer 90: W3 loses a weak component whenever WP advances,
% and W4 passes a source that v has hit, or unlinks a vertex for good.
%! fact moved: W5(v) once per vertex
%! fact unlinked: Unlink(u) once per vertex
%! tokens pushed: put at W5(ww) W8(v), taken at Pop(WP)
%! tokens fresh: put at Hit(u), taken at Source(u)
% BY(u) is an arc that hit u. If v is a weak component by itself, W7
% sets no HIT; so such an arc can pay for the extra store in W5.
%! ghost Hit: BY(u) <- this
%! fact marked: Mark(this) Alone(BY(vv)) once per arc
% The leaders of the weak components; and those still in SRC lists.
%! ghost W8: WEAK(v) <- 1
%! ghost W6: for vertex x:
%!     WEAK(x) <- 0 if SRANK(x) < SRANK(WP) else WEAK(x)
%! let weak(x) = WEAK(x) == 1
%! let linked(x) = begun(x) and not unlinked(x)

%! at Clear
%! invariant for vertex x: x < w -> WHIT(x) == 0 and HIT(x) == 0

%! at T2 T4 Merge Compare Scan Above Purge Scan7
%! invariant s == N - count(begun) and SRANK(Sent) == N
%! invariant for vertex x: begun(x) == (finished(x) and LEAD(x) == x)
%! invariant for vertex x: begun(x) -> SRANK(x) == N - rank(begun, x)
%! invariant for vertex x: done(x) or moved(x) -> begun(x)
%! invariant for arc b: charged(b) and not scanned(b) -> visited(b) and
%!     (LEAD(TIP(b)) == LEAD(tail(b)) or
%!     open(TIP(b)) and PRE(LEAD(TIP(b))) < PRE(LEAD(tail(b))))
% SRC lists go up in rank, and no two of them meet.
%! invariant HIT(Sent) == 0
%! invariant for vertex x: HIT(x) != 0 -> done(x)
%! invariant for vertex x: unlinked(x) -> HIT(x) != 0
%! invariant for vertex x: linked(x) -> SRC(x) == Sent or
%!     linked(SRC(x)) and SRANK(x) < SRANK(SRC(x))
%! invariant for vertex x y: linked(x) and linked(y) and
%!     SRC(x) == SRC(y) != Sent -> x == y
% WLINK lists the leaders of the weak components, in order of rank.
%! invariant WP == Sent or vertex(WP) and weak(WP)
%! invariant for vertex x: weak(x) -> done(x) and HIT(x) == 0
%! invariant for vertex x: weak(x) and SRANK(WP) <= SRANK(x) ->
%!     pushed(x)
%! invariant for vertex x: weak(x) -> SRANK(x) < SRANK(WLINK(x)) and
%!     (WLINK(x) == Sent or vertex(WLINK(x)) and weak(WLINK(x)))
%! invariant for vertex x y: weak(x) and weak(y) and
%!     SRANK(x) < SRANK(y) -> SRANK(WLINK(x)) <= SRANK(y)

%! at T2 T4 Merge
%! invariant WP == PREV and SRANK(WP) == s
%! invariant for vertex x: begun(x) -> done(x)
%! invariant for vertex x: listed(x) or listed7(x) -> closed(x)
%! invariant for arc b: scanned(b) or scanned7(b) -> closed(tail(b))

%! at T2 T4 Merge Compare
%! invariant for vertex x: WHIT(x) == 0

%! at T2 T4 Merge Compare Scan Above Purge
%! invariant for arc b: marked(b) -> scanned7(b)

%! at Compare Scan Above Purge Scan7
%! let member(x) = seen(x) and LEAD(x) == v
%! invariant PREV == v and SRANK(v) == s and not done(v)
%! invariant for vertex x: begun(x) and x != v -> done(x)
%! invariant for vertex x: listed(x) or listed7(x) -> closed(x)
%! invariant for arc b: scanned(b) or scanned7(b) -> closed(tail(b))
% LINK lists the members of v down to t, the last to finish first.
%! invariant member(t) and (t == v or settled(t))
%! invariant for vertex x: member(x) -> POST(x) <= POST(v)
%! invariant for vertex x: member(x) ->
%!     stacked(x) == (POST(x) < POST(t))
%! invariant for vertex x: member(x) and POST(t) < POST(x) ->
%!     member(LINK(x)) and POST(t) <= POST(LINK(x)) < POST(x)
%! invariant for vertex x y: member(x) and member(y) and
%!     POST(t) <= POST(y) < POST(x) -> POST(y) <= POST(LINK(x))

%! at Compare
%! invariant LINK(t) == SINK
%! invariant for vertex x: member(x) -> not listed(x)
%! invariant for arc b: member(tail(b)) -> not scanned(b)

%! at Compare Scan
%! invariant SRC(v) == WP

%! at Compare Scan Above Purge
%! invariant not moved(v) and SRANK(SRC(v)) == s + 1
%! invariant for vertex x: member(x) -> not listed7(x)
%! invariant for arc b: member(tail(b)) -> not scanned7(b)

%! at Scan Above Purge Scan7
% WHIT(x) is set by an arc BY(x) that W7 has yet to scan.
%! invariant SETTLED == v
%! invariant for vertex x: WHIT(x) != 0 -> x != v and arc(BY(x)) and
%!     member(tail(BY(x))) and LEAD(TIP(BY(x))) == x and
%!     not scanned7(BY(x))

%! at Scan Scan7
% The scans of W2 and W7 have come to the arc a from the member ww.
%! invariant member(ww) and (a == 0 or arc(a) and tail(a) == ww)
%! let passed(b) = POST(tail(b)) > POST(ww) or
%!     tail(b) == ww and (a == 0 or b < a)

%! at Scan
%! invariant rank == SRANK(vv)
%! invariant vv == Sent or done(vv) and WHIT(vv) != 0
%! invariant for vertex x: member(x) ->
%!     listed(x) == (POST(x) >= POST(ww))
%! invariant for arc b: member(tail(b)) -> scanned(b) == passed(b)

%! at Scan Above
%! invariant for vertex x: WHIT(x) != 0 -> fresh(x)

%! at Above Purge
%! invariant vertex(vv) and WHIT(vv) != 0
%! invariant vertex(ww) and weak(ww) and (WP == ww or WP == WLINK(ww))

%! at Above
%! invariant rank < N

%! at Purge
% W4 goes up in rank, so the sources ahead still have their tokens.
%! invariant linked(uu) and uu != v and u == SRC(uu)
%! invariant for vertex x: WHIT(x) != 0 and SRANK(uu) < SRANK(x) ->
%!     fresh(x)

%! at Scan7
%! invariant WLINK(v) == WP and rank == SRANK(WP)
%! invariant for vertex x: weak(x) -> rank <= SRANK(x)
%! invariant for arc b: marked(b) and not scanned7(b) ->
%!     member(tail(b)) and rank == s + 1
%! invariant for vertex x: member(x) ->
%!     listed7(x) == (POST(x) >= POST(ww))
%! invariant for arc b: member(tail(b)) -> scanned7(b) == passed(b)
