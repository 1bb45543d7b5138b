% Algorithm T (strong components): Tarjan; Knuth, TAOCP 7.4.1.2.
% Afterwards REP(v) = SENT+v', where v' leads v's strong component.
% As answer 53 suggests, REP(v) is kept in a register and is stored
% only when the search leaves v. Storing it at every change would
% break the bound: try `mmix count T-eager 'broom(10)'`.
%! vertex ARCS PARENT ARC LINK REP
%! arc TIP NEXT
%! bound 5m+17n
%! computes strong-components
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
x        IS    $10            scratch

         LOC   #100
Main     IS    @
T1       SET   w,Vertices     T1. Initialize.
         JMP   2F
Clear    STCO  0,w,PARENT     PARENT(w) <- Lambda.
         ADDU  w,w,VSIZE
2H       CMPU  x,w,Sent
         PBNZ  x,Clear
         SET   p,0
         SET   SINK,Sent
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
Wait     STOU  SINK,v,LINK    LINK(v) <- SINK.
         SET   SINK,v
         JMP   T9
T8       ADDU  y,Sent,v       T8. New strong component.
         JMP   Compare
Settle   STOU  y,SINK,REP     REP(SINK) <- SENT+v.
         LDOU  SINK,SINK,LINK SINK <- LINK(SINK).
Compare  LDOU  x,SINK,REP
         CMPU  x,x,repv
         PBNN  x,Settle       Repeat while REP(SINK) >= REP(v).
Leader   STOU  y,v,REP        REP(v) <- SENT+v.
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

%! proof   % of the bound and the answer, for `mmix prove T`
%! fact cleared: Clear(w) once per vertex
%! fact tried: Try(w) once per vertex
%! fact seen: T3(v) once per vertex
%! fact visited: T5(a) once per arc
%! fact finished: Wait(v) Merge(v) T8(v) once per vertex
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

%! at T2 T4 Merge Compare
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

%! at T2 T4 Merge
%! invariant for vertex x: closed(x) -> settled(x)

%! at T2
%! invariant for vertex x: not open(x)

%! at T4 Merge Compare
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

%! at T4 Compare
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

%! at Compare
% Component v is closed, and is on top of SINK. The path ends at u.
%! invariant finished(v) and LEAD(v) == v and not settled(v)
%! invariant repv == PRE(v) and y == Sent + v
%! invariant (u == Sent or active(u)) and PRE(u) < PRE(v)
%! invariant for vertex x: open(x) -> PRE(LEAD(x)) <= PRE(u)
%! invariant for vertex x: closed(x) and not settled(x) -> LEAD(x) == v
%! invariant for vertex x: stacked(x) ->
%!     (LEAD(x) == v) == (REP(x) >= repv)
