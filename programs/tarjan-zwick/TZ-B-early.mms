% Algorithm B, stopping early: Tarjan and Zwick, section 5.2.
% As TZ-B, but each search reads no more arcs once it has seen all the
% vertices. The forward one then postvisits the vertices on its path,
% and the backward one gives those on its stack their leader.
%! vertex ARCS RARCS LINK PTR LEADER
%! arc TIP NEXT TAIL RNEXT
%! reverse
%! bound 6m+14n
%! computes strong-leaders

ARCS     IS    0
RARCS    IS    8
LINK     IS    16
PTR      IS    24
LEADER   IS    PTR            its last duty
VSIZE    IS    32
TIP      IS    0
NEXT     IS    8
TAIL     IS    16
RNEXT    IS    24
ASIZE    IS    32

Vertices GREG  0
Sent     GREG  0
N        GREG  0

s        IS    $0             the start vertex
v        IS    $1             the current vertex
w        IS    $2
a        IS    $3
P        IS    $4             stack of arcs on the path
R        IS    $5             list of vertices in reverse postorder
S        IS    $6             stack of the backward search
k        IS    $7             vertices that this search has yet to see
x        IS    $8             scratch

         LOC   #100
Main     IS    @
B1       SET   s,Vertices     B1. Start.
         JMP   2F
1H       STCO  0,s,PTR        PTR(s) <- 0: s is unvisited.
         ADDU  s,s,VSIZE
2H       CMPU  x,s,Sent
         PBNZ  x,1B
         SET   P,0
         SET   R,0
         SET   S,0
         SET   k,N
B2       BZ    k,Turn         B2. Find a start vertex.
1H       SUBU  s,s,VSIZE      s <- s-1.
         LDOU  x,s,PTR
         PBNZ  x,1B           Repeat if s has been visited.
         SET   v,s
         STCO  1,v,PTR        Mark v visited.
B3       SUBU  k,k,1          B3. Previsit v.
         BZ    k,B7           Read no arcs if v is the last.
         LDOU  a,v,ARCS       a <- ARCS(v).
         BZ    a,B7
B4       LDOU  w,a,TIP        B4. Advance on a, from v to w.
         LDOU  x,w,PTR
         PBOD  x,B6           Has w been visited?
B5       OR    x,P,1          B5. Forward.
         STOU  x,w,PTR        Mark w, and push a onto P.
         SET   P,a
         SET   v,w
         JMP   B3
B6       LDOU  a,a,NEXT       B6. Retreat on a.
         PBNZ  a,B4
B7       STOU  R,v,LINK       B7. Postvisit v.
         SET   R,v            Put v at the front of R.
         BZ    P,B2           Is v the start vertex?
B8       SET   a,P            B8. Backward.
         LDOU  P,v,PTR
         ANDN  P,P,1          Pop a from P.
         SET   v,s
         BZ    P,1F
         LDOU  v,P,TIP        v <- TIP(P), or s if P is empty.
1H       PBNZ  k,B6
         JMP   B7
Turn     SET   k,N
B9       BZ    k,Done         B9. Find a leader.
         SET   s,R
         LDOU  R,s,LINK       Take s from the front of R.
         LDOU  x,s,PTR
         PBEV  x,B9           Repeat if s has its component.
         SET   v,s
         SUBU  k,k,1
B10      STOU  s,v,LEADER     B10. Put v in the component of s.
         BZ    k,B12          Read no arcs if all have been seen.
         LDOU  a,v,RARCS      a <- RARCS(v).
         BZ    a,B12
B11      LDOU  w,a,TAIL       B11. Follow a back, from v to w.
         LDOU  x,w,PTR
         PBEV  x,1F           Has this search seen w?
         STOU  S,w,PTR        Mark w, and push it onto S.
         SET   S,w
         SUBU  k,k,1
         BZ    k,B12
1H       LDOU  a,a,RNEXT      a <- RNEXT(a).
         PBNZ  a,B11
B12      BZ    S,B9           B12. Pop the stack.
         SET   v,S
         LDOU  S,v,PTR
         JMP   B10
Done     SET   $255,0
         TRAP  0,Halt,0
