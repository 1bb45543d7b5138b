% Algorithm T, with in-trees and out-trees: Tarjan and Zwick, 3.3.
% As TZ-T, but a follower v is left with two arcs. TREEARC(v) is the
% tree arc into v; these arcs lead out from the leader to every
% follower. LOWARC(v) is the arc from v that last lowered LOW(v); these
% lead back in. It takes exactly 3m+15n-5r-4s-c+t mems, if the roots
% have c children and LOW is lowered t times.
%! vertex ARCS LOW PTR LEADER TREEARC LOWARC
%! arc TIP NEXT
%! bound 4m+15n
%! computes strong-trees
%! count c Home
%! count t Lower

ARCS     IS    0
LOW      IS    8
PTR      IS    16
LEADER   IS    PTR            its last duty
TREEARC  IS    24
LOWARC   IS    32
VSIZE    IS    40
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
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
x        IS    $9             scratch

         LOC   #100
Main     IS    @
T1       SET   s,Vertices     T1. Start.
         JMP   2F
1H       STCO  0,s,LOW        LOW(s) <- 0: s is unvisited.
         ADDU  s,s,VSIZE
2H       CMPU  x,s,Sent
         PBNZ  x,1B
         SET   time,0
         SET   P,0
         SET   F,Sent         SENT is the guard; its LOW is 0.
T2       CMPU  x,s,Vertices   T2. Find a start vertex.
         BZ    x,Done
         SUBU  s,s,VSIZE      s <- s-1.
         LDOU  x,s,LOW
         PBNZ  x,T2           Repeat if s has been visited.
         SET   v,s
T3       ADDU  time,time,2    T3. Previsit v.
         SET   lowv,time      LOW(v) <- time, in the register.
         LDOU  a,v,ARCS       a <- ARCS(v).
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
T6       OR    loww,loww,1    T6. Retreat on a.
         CMPU  x,loww,lowv
         PBNN  x,1F
Lower    SET   lowv,loww      LOW(v) <- LOW(w)|1, in the register.
         STOU  a,v,LOWARC     LOWARC(v) <- a.
1H       LDOU  a,a,NEXT       a <- NEXT(a).
         PBNZ  a,T4
T7       SET   a,P            T7. Postvisit v.
         BZ    a,T8           The start vertex is a leader.
         LDOU  P,v,PTR        Pop a from P, freeing PTR(v).
         BEV   lowv,T8        Is v a leader?
         STOU  lowv,v,LOW
         STOU  a,v,TREEARC    TREEARC(v) <- a.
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
T9       BZ    P,Home         T9. Backward.
         LDOU  v,P,TIP        v <- TIP(P).
         JMP   1F
Home     SET   v,s            We are back at the start vertex.
1H       LDOU  lowv,v,LOW
         JMP   T6
Done     SET   $255,0
         TRAP  0,Halt,0
