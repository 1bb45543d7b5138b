% Algorithm B, building its own reverse lists: Tarjan and Zwick.
% Program TZ-B is given the lists of incoming arcs by the loader. Here
% the forward search makes them, for four mems an arc and one a vertex.
% Afterwards PTR(v) points to the leader of v's strong component.
% It takes exactly 10m+14n-2r-2s-c mems, if the roots have c children.
%! vertex ARCS RARCS LINK PTR LEADER
%! arc TIP NEXT TAIL RNEXT
%! bound 10m+14n
%! computes strong-leaders
%! count c Home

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

s        IS    $0             the start vertex
v        IS    $1             the current vertex
w        IS    $2
a        IS    $3
P        IS    $4             stack of arcs on the path
R        IS    $5             list of vertices in reverse postorder
S        IS    $6             stack of the backward search
x        IS    $7             scratch

         LOC   #100
Main     IS    @
B1       SET   s,Vertices     B1. Start.
         JMP   2F
1H       STCO  0,s,PTR        PTR(s) <- 0: s is unvisited.
         STCO  0,s,RARCS      RARCS(s) <- Lambda.
         ADDU  s,s,VSIZE
2H       CMPU  x,s,Sent
         PBNZ  x,1B
         SET   P,0
         SET   R,0
         SET   S,0
B2       CMPU  x,s,Vertices   B2. Find a start vertex.
         BZ    x,B9
         SUBU  s,s,VSIZE      s <- s-1.
         LDOU  x,s,PTR
         PBNZ  x,B2           Repeat if s has been visited.
         SET   v,s
         STCO  1,v,PTR        Mark v visited.
B3       LDOU  a,v,ARCS       B3. Previsit v.
         BZ    a,B7
B4       LDOU  w,a,TIP        B4. Advance on a, from v to w.
         STOU  v,a,TAIL       TAIL(a) <- v.
         LDOU  x,w,RARCS
         STOU  x,a,RNEXT      Put a on the list of arcs into w.
         STOU  a,w,RARCS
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
         BZ    P,Home
         LDOU  v,P,TIP        v <- TIP(P).
         JMP   B6
Home     SET   v,s            We are back at the start vertex.
         JMP   B6
B9       BZ    R,Done         B9. Find a leader.
         SET   s,R
         LDOU  R,s,LINK       Take s from the front of R.
         LDOU  x,s,PTR
         PBEV  x,B9           Repeat if s has its component.
         SET   v,s
B10      STOU  s,v,LEADER     B10. Put v in the component of s.
         LDOU  a,v,RARCS      a <- RARCS(v).
         BZ    a,B12
B11      LDOU  w,a,TAIL       B11. Follow a back, from v to w.
         LDOU  x,w,PTR
         PBEV  x,1F           Has this search seen w?
         STOU  S,w,PTR        Mark w, and push it onto S.
         SET   S,w
1H       LDOU  a,a,RNEXT      a <- RNEXT(a).
         PBNZ  a,B11
B12      BZ    S,B9           B12. Pop the stack.
         SET   v,S
         LDOU  S,v,PTR
         JMP   B10
Done     SET   $255,0
         TRAP  0,Halt,0
