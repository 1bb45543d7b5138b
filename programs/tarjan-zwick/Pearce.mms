% Pearce's version of Algorithm T, as Tarjan and Zwick describe it.
% It searches by Implementation V, and keeps the leader bit apart from
% the low value. PTR(v) links the vertex stack, then the followers.
% Large low values name the components: afterwards REP(v) = SENT+v',
% where v' leads v's strong component. LOW(v) and LEAD(v) are in
% registers while v is current. It takes exactly 3m+16n-8r-3s mems.
%! vertex ARCS LOW REP PTR ARC LEAD
%! arc TIP NEXT
%! bound 3m+16n
%! computes strong-components

ARCS     IS    0
LOW      IS    8
REP      IS    LOW            once the component is known
PTR      IS    16
ARC      IS    24
LEAD     IS    32
VSIZE    IS    40
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0

s        IS    $0             the start vertex
v        IS    $1             the current vertex
w        IS    $2
a        IS    $3
P        IS    $4             stack of vertices on the path, v excepted
F        IS    $5             stack of followers
time     IS    $6
lowv     IS    $7             LOW(v)
loww     IS    $8             LOW(w)
lead     IS    $9             LEAD(v)
x        IS    $10            scratch

         LOC   #100
Main     IS    @
P1       SET   s,Vertices     P1. Start.
         JMP   2F
1H       STCO  0,s,LOW        LOW(s) <- 0: s is unvisited.
         ADDU  s,s,VSIZE
2H       CMPU  x,s,Sent
         PBNZ  x,1B
         SET   time,0
         SET   P,0
         SET   F,Sent         SENT is the guard; its LOW is 0.
P2       CMPU  x,s,Vertices   P2. Find a start vertex.
         BZ    x,Done
         SUBU  s,s,VSIZE      s <- s-1.
         LDOU  x,s,LOW
         PBNZ  x,P2           Repeat if s has been visited.
         SET   v,s
P3       ADDU  time,time,1    P3. Previsit v.
         SET   lowv,time
         SET   lead,1
         LDOU  a,v,ARCS       a <- ARCS(v).
         BZ    a,P7
P4       LDOU  w,a,TIP        P4. Advance on a, from v to w.
         LDOU  loww,w,LOW
         PBNZ  loww,P6        Has w been visited?
         CMPU  x,w,v          (On a loop, memory is out of date.)
         BZ    x,1F
P5       STOU  lowv,v,LOW     P5. Forward.
         STOU  lead,v,LEAD
         STOU  a,v,ARC
         STOU  P,v,PTR        Push v onto P.
         SET   P,v
         SET   v,w
         JMP   P3
P6       CMPU  x,loww,lowv    P6. Retreat on a.
         PBNN  x,1F
         SET   lowv,loww      LOW(v) <- LOW(w), in the register.
         SET   lead,0
1H       LDOU  a,a,NEXT       a <- NEXT(a).
         PBNZ  a,P4
P7       BNZ   lead,P8        P7. Postvisit v.
         STOU  lowv,v,LOW
         STOU  F,v,PTR        Push v onto F.
         SET   F,v
         SET   loww,lowv
         JMP   P9
P8       ADDU  loww,Sent,v    P8. New strong component.
         JMP   2F
1H       STOU  loww,F,REP     REP(F) <- SENT+v.
         LDOU  F,F,PTR        Pop F.
2H       LDOU  x,F,LOW
         CMPU  x,x,lowv
         PBNN  x,1B           Repeat while LOW(F) >= LOW(v).
         STOU  loww,v,REP     REP(v) <- SENT+v.
         BZ    P,P2           Is v the start vertex?
P9       SET   v,P            P9. Backward.
         LDOU  P,v,PTR        Pop v from P.
         LDOU  a,v,ARC
         LDOU  lead,v,LEAD
         LDOU  lowv,v,LOW
         JMP   P6
Done     SET   $255,0
         TRAP  0,Halt,0
