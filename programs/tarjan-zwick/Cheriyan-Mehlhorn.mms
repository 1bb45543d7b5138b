% Cheriyan and Mehlhorn's Algorithm C, as Tarjan and Zwick describe it.
% Every vertex goes on the stack F, so it may be on F and L at once.
% PRE is never made infinite; the bit DONE says that a vertex has its
% component. The search is Implementation A, not recursion. Afterwards
% LEADER(v) leads v's strong component. It takes exactly
% 3m+15n-4r-c+t mems, if the roots have c children and DONE is tested
% t times.
%! vertex ARCS PRE PTR LLINK FLINK LEADER DONE
%! arc TIP NEXT
%! bound 4m+15n
%! computes strong-leaders
%! count c Home
%! count t Test

ARCS     IS    0
PRE      IS    8
PTR      IS    16
LLINK    IS    24
FLINK    IS    32
LEADER   IS    FLINK          once the vertex has left F
DONE     IS    40
VSIZE    IS    48
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0

s        IS    $0             the start vertex
v        IS    $1             the current vertex
w        IS    $2
a        IS    $3
P        IS    $4             stack of arcs on the path
L        IS    $5             stack of leaders
F        IS    $6             stack of vertices without a component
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
         SET   F,0
C2       CMPU  x,s,Vertices   C2. Find a start vertex.
         BZ    x,Done
         SUBU  s,s,VSIZE      s <- s-1.
         LDOU  x,s,PRE
         PBNZ  x,C2           Repeat if s has been visited.
         SET   v,s
C3       ADDU  time,time,1    C3. Previsit v.
         STOU  time,v,PRE
         STCO  0,v,DONE
         STOU  F,v,FLINK      Push v onto F.
         SET   F,v
         STOU  L,v,LLINK      Push v onto L.
         SET   L,v
         SET   preL,time
         LDOU  a,v,ARCS       a <- ARCS(v).
         BZ    a,C8
C4       LDOU  w,a,TIP        C4. Advance on a, from v to w.
         LDOU  prew,w,PRE
         PBNZ  prew,C6        Has w been visited?
C5       STOU  P,w,PTR        C5. Forward.
         SET   P,a            Push a onto P.
         SET   v,w
         JMP   C3
C6       CMPU  x,prew,preL    C6. Contract a cycle.
         PBNN  x,C7           To C7 unless PRE(w) < PRE(L).
Test     LDOU  x,w,DONE
         BNZ   x,C7           To C7 if w has its component.
1H       LDOU  L,L,LLINK      Pop L.
         LDOU  preL,L,PRE
         CMPU  x,prew,preL
         BN    x,1B
C7       LDOU  a,a,NEXT       C7. Retreat on a.
         PBNZ  a,C4
C8       CMPU  x,v,L          C8. Postvisit v.
         PBNZ  x,C10          Is v a leader?
C9       SET   w,F            C9. New strong component.
         LDOU  F,w,FLINK      Pop w from F.
         STOU  v,w,LEADER     LEADER(w) <- v.
         STCO  1,w,DONE
         CMPU  x,w,v
         PBNZ  x,C9           Repeat until v has been popped.
         LDOU  L,v,LLINK      Pop v from L.
         BZ    L,C2           Is v the start vertex?
         LDOU  preL,L,PRE
C10      SET   a,P            C10. Backward.
         LDOU  P,v,PTR        Pop a from P.
         BZ    P,Home
         LDOU  v,P,TIP        v <- TIP(P).
         JMP   C7
Home     SET   v,s            We are back at the start vertex.
         JMP   C7
Done     SET   $255,0
         TRAP  0,Halt,0
