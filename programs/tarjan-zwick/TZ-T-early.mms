% Algorithm T, stopping early: Tarjan and Zwick, section 4.
% As TZ-T, until all vertices have been previsited and the current
% vertex has the low value of the start vertex. Then the path and the
% followers are the last strong component, and no more arcs are read.
%! vertex ARCS LOW PTR LEADER
%! arc TIP NEXT
%! bound 3m+16n
%! computes strong-leaders

ARCS     IS    0
LOW      IS    8
PTR      IS    16
LEADER   IS    PTR            its last duty
VSIZE    IS    24
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
N        GREG  0
Infinity GREG  -1

s        IS    $0             the start vertex
v        IS    $1             the current vertex
w        IS    $2
a        IS    $3
P        IS    $4             stack of arcs on the path
F        IS    $5             stack of followers
time     IS    $6
lowv     IS    $7             LOW(v)
loww     IS    $8             LOW(w)
lows     IS    $9             LOW(s)|1
last     IS    $10            2n, the time of the last previsit
x        IS    $11            scratch

         LOC   #100
Main     IS    @
T1       SET   s,Vertices     T1. Start.
         JMP   2F
1H       STCO  0,s,LOW        LOW(s) <- 0: s is unvisited.
         ADDU  s,s,VSIZE
2H       CMPU  x,s,Sent
         PBNZ  x,1B
         SET   time,0
         ADDU  last,N,N
         SET   P,0
         SET   F,Sent         SENT is the guard; its LOW is 0.
T2       CMPU  x,s,Vertices   T2. Find a start vertex.
         BZ    x,Done
         SUBU  s,s,VSIZE      s <- s-1.
         LDOU  x,s,LOW
         PBNZ  x,T2           Repeat if s has been visited.
         SET   v,s
         ADDU  lows,time,3
T3       ADDU  time,time,2    T3. Previsit v.
         SET   lowv,time      LOW(v) <- time, in the register.
         BNZ   P,1F
         CMPU  x,time,last
         BZ    x,T10          Stop if s is the last vertex of all.
1H       LDOU  a,v,ARCS       a <- ARCS(v).
         BZ    a,T7
T4       LDOU  w,a,TIP        T4. Advance on a, from v to w.
         LDOU  loww,w,LOW
         PBNZ  loww,T6        Has w been visited?
         CMPU  x,w,v          (On a loop, memory is out of date.)
         BZ    x,1F
T5       STOU  lowv,v,LOW     T5. Forward.
         STOU  P,w,PTR        Push a onto P.
         SET   P,a
         SET   v,w
         JMP   T3
T6       CMPU  x,loww,lowv    T6. Retreat on a.
         PBNN  x,1F
         OR    lowv,loww,1    LOW(v) <- LOW(w)|1, in the register.
Test     CMPU  x,time,last
         PBNZ  x,1F           Have all vertices been previsited?
         CMPU  x,lowv,lows
         BNP   x,T10          If so, stop when v's low value is s's.
1H       LDOU  a,a,NEXT       a <- NEXT(a).
         PBNZ  a,T4
T7       SET   a,P            T7. Postvisit v.
         BZ    a,T8           The start vertex is a leader.
         LDOU  P,v,PTR        Pop a from P, freeing PTR(v).
         BEV   lowv,T8        Is v a leader?
         STOU  lowv,v,LOW
         STOU  F,v,PTR        Push v onto F.
         SET   F,v
         SET   loww,lowv
         JMP   T9
T8       JMP   2F             T8. New strong component.
1H       SET   w,F
         LDOU  F,w,PTR        Pop w from F.
         STOU  v,w,LEADER     LEADER(w) <- v.
         STOU  Infinity,w,LOW
2H       LDOU  x,F,LOW
         CMPU  x,x,lowv
         PBNN  x,1B           Repeat while LOW(F) >= LOW(v).
         STOU  v,v,LEADER     LEADER(v) <- v.
         STOU  Infinity,v,LOW
         SET   loww,Infinity
         BZ    a,T2           Is v the start vertex?
T9       BZ    P,2F           T9. Backward.
         LDOU  v,P,TIP        v <- TIP(P).
         JMP   1F
2H       SET   v,s            We are back at the start vertex.
1H       LDOU  lowv,v,LOW
         CMPU  x,loww,lowv
         PBNN  x,Test
         OR    lowv,loww,1    Retreat on a, as in T6.
         JMP   Test
T10      BZ    P,2F           T10. The last strong component.
1H       LDOU  P,v,PTR        Pop the path.
         STOU  s,v,LEADER     LEADER(v) <- s.
         BZ    P,2F
         LDOU  v,P,TIP
         JMP   1B
2H       STOU  s,s,LEADER     LEADER(s) <- s.
1H       CMPU  x,F,Sent
         BZ    x,Done
         SET   w,F
         LDOU  F,w,PTR        Pop w from F.
         STOU  s,w,LEADER     LEADER(w) <- s.
         JMP   1B
Done     SET   $255,0
         TRAP  0,Halt,0
