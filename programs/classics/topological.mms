% Topological sort: Knuth, TAOCP Algorithm 2.2.3T.
% Afterwards RANK(v) is v's place in the output, from 1 to n, and every
% arc leads to a higher rank. The relations are already in memory, so
% steps T2 and T3 only count predecessors. A dag takes exactly 8m+7n
% mems. A cycle keeps some vertices from being output; then N > 0 in
% step T8.
%! vertex ARCS COUNT QLINK RANK
%! arc TIP NEXT
%! bound 8m+7n
%! computes topological-order
%! count output Output

ARCS     IS    0
COUNT    IS    8
QLINK    IS    COUNT          once that is zero
RANK     IS    16
VSIZE    IS    24
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
N        GREG  0              vertices yet to be output

u        IS    $0
v        IS    $1
a        IS    $2
F        IS    $3             the vertex last output, or SENT
R        IS    $4             the rear of the queue, or SENT
k        IS    $5             vertices output so far
x        IS    $6             scratch

         LOC   #100
Main     IS    @
T1       SET   v,Vertices     T1. Initialize.
         JMP   2F
1H       STCO  0,v,COUNT      COUNT(v) <- 0.
         ADDU  v,v,VSIZE
2H       CMPU  x,v,Sent
         PBNZ  x,1B
T2       CMPU  x,v,Vertices   T2. Take the next vertex.
         BZ    x,T4
         SUBU  v,v,VSIZE      v <- v-1.
         LDOU  a,v,ARCS
         BZ    a,T2
T3       LDOU  u,a,TIP        T3. Record the relation v -> u.
         LDOU  x,u,COUNT
         ADDU  x,x,1
         STOU  x,u,COUNT      Increase COUNT(u) by 1.
         LDOU  a,a,NEXT
         PBNZ  a,T3
         JMP   T2
T4       SET   R,Sent         T4. Scan for zeros.
         JMP   3F
1H       LDOU  x,v,COUNT
         PBNZ  x,2F
         STOU  v,R,QLINK      QLINK(R) <- v.
         SET   R,v
2H       ADDU  v,v,VSIZE
3H       CMPU  x,v,Sent
         PBNZ  x,1B
         SET   F,Sent
         SET   k,0
T5       CMPU  x,F,R          T5. Output the front of the queue.
         BZ    x,T8
Output   LDOU  F,F,QLINK      F <- QLINK(F).
         ADDU  k,k,1
         STOU  k,F,RANK       RANK(F) <- k.
         LDOU  a,F,ARCS
         BZ    a,T7
T6       LDOU  u,a,TIP        T6. Erase the relation F -> u.
         LDOU  x,u,COUNT
         SUBU  x,x,1
         STOU  x,u,COUNT      Decrease COUNT(u) by 1.
         PBNZ  x,1F
         STOU  u,R,QLINK      It is zero: QLINK(R) <- u.
         SET   R,u
1H       LDOU  a,a,NEXT
         PBNZ  a,T6
T7       SUBU  N,N,1          T7. Remove F from the queue.
         JMP   T5
T8       SET   $255,0         T8. End of process.
         TRAP  0,Halt,0
