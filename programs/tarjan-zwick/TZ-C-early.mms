% Algorithm C, stopping early: Tarjan and Zwick, section 5.1.
% As TZ-C, until all vertices have been previsited and the start vertex
% is alone on the leaders stack. Then it and the followers are the last
% strong component, and no more arcs are read.
%! vertex ARCS PRE BELOW PTR LEADER
%! arc TIP NEXT
%! bound 3m+18n
%! computes strong-leaders

ARCS     IS    0
PRE      IS    8
BELOW    IS    16
PTR      IS    24
LEADER   IS    PTR            its last duty
VSIZE    IS    32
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
L        IS    $5             stack of leaders
F        IS    $6             stack of followers
time     IS    $7
preL     IS    $8             PRE(L)
prew     IS    $9             PRE(w)
x        IS    $10            scratch

         LOC   #100
Main     IS    @
C1       SET   s,Vertices     C1. Start.
         JMP   2F
1H       STCO  0,s,PRE        PRE(s) <- 0: s is unvisited.
         ADDU  s,s,VSIZE
2H       CMPU  x,s,Sent
         PBNZ  x,1B
         SET   time,0
         SET   P,0
         SET   L,0
         SET   F,Sent         SENT is the guard; its PRE is 0.
C2       CMPU  x,s,Vertices   C2. Find a start vertex.
         BZ    x,Done
         SUBU  s,s,VSIZE      s <- s-1.
         LDOU  x,s,PRE
         PBNZ  x,C2           Repeat if s has been visited.
         SET   v,s
C3       ADDU  time,time,1    C3. Previsit v.
         STOU  time,v,PRE
         STOU  L,v,PTR        Push v onto L.
         SET   L,v
         SET   preL,time
         BNZ   P,1F
         CMPU  x,time,N
         BZ    x,C11          Stop if s is the last vertex of all.
1H       LDOU  a,v,ARCS       a <- ARCS(v).
         BZ    a,C8
C4       LDOU  w,a,TIP        C4. Advance on a, from v to w.
         LDOU  prew,w,PRE
         PBNZ  prew,C6        Has w been visited?
C5       STOU  P,w,BELOW      C5. Forward.
         SET   P,a            Push a onto P.
         SET   v,w
         JMP   C3
C6       CMPU  x,prew,preL    C6. Contract a cycle.
         PBNN  x,C7           To C7 unless PRE(w) < PRE(L).
         LDOU  x,L,PTR
         STOU  F,L,PTR        Move the top of L to F.
         SET   F,L
         SET   L,x
         CMPU  x,L,s
         PBNZ  x,1F
         CMPU  x,time,N
         BZ    x,C11          Stop if L = s and all are previsited.
1H       LDOU  preL,L,PRE
         JMP   C6
C7       LDOU  a,a,NEXT       C7. Retreat on a.
         PBNZ  a,C4
C8       CMPU  x,v,L          C8. Postvisit v.
         PBNZ  x,C10          Is v a leader?
C9       JMP   2F             C9. New strong component.
1H       SET   w,F
         LDOU  F,w,PTR        Pop w from F.
         STOU  v,w,LEADER     LEADER(w) <- v.
         STOU  Infinity,w,PRE
2H       LDOU  x,F,PRE
         CMPU  x,preL,x
         PBN   x,1B           Repeat while PRE(v) < PRE(F).
         LDOU  L,v,PTR        Pop v from L.
         STOU  v,v,LEADER     LEADER(v) <- v.
         STOU  Infinity,v,PRE
         BZ    L,C2           Is v the start vertex?
         CMPU  x,L,s
         PBNZ  x,1F
         CMPU  x,time,N
         BZ    x,C11          Stop if L = s and all are previsited.
1H       LDOU  preL,L,PRE
C10      SET   a,P            C10. Backward.
         LDOU  P,v,BELOW      Pop a from P.
         BZ    P,1F
         LDOU  v,P,TIP        v <- TIP(P).
         JMP   C7
1H       SET   v,s            We are back at the start vertex.
         JMP   C7
C11      STOU  s,s,LEADER     C11. The last strong component.
1H       CMPU  x,F,Sent
         BZ    x,Done
         SET   w,F
         LDOU  F,w,PTR        Pop w from F.
         STOU  s,w,LEADER     LEADER(w) <- s.
         JMP   1B
Done     SET   $255,0
         TRAP  0,Halt,0
