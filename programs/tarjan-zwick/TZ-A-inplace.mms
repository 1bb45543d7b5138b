% Implementation A in no extra space: Tarjan and Zwick, section 6.4.
% As TZ-A, but the stack lives in the graph. The arcs from v that are
% done with are kept in a reversed list. It ends with what TZ-A keeps
% in PTR(v), made odd to tell it from them; and ARCS(v) holds it while
% the search is below v. The postvisit reverses it again, so the graph
% is left as it was. It takes exactly 6m+9n-3r-c mems.
%! vertex ARCS PRE POST
%! arc TIP NEXT
%! bound 6m+9n
%! computes depth-first-times restored-graph
%! count c Home

ARCS     IS    0
PRE      IS    8
POST     IS    16
VSIZE    IS    24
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
b        IS    $5             the arcs from v before a, reversed
time     IS    $6
x        IS    $7             scratch

         LOC   #100
Main     IS    @
A1       SET   s,Vertices     A1. Start.
         JMP   2F
1H       STCO  0,s,PRE        PRE(s) <- 0: s is unvisited.
         ADDU  s,s,VSIZE
2H       CMPU  x,s,Sent
         PBNZ  x,1B
         SET   time,0
         SET   P,0
A2       CMPU  x,s,Vertices   A2. Find a start vertex.
         BZ    x,Done
         SUBU  s,s,VSIZE      s <- s-1.
         LDOU  x,s,PRE
         PBNZ  x,A2           Repeat if s has been visited.
         SET   v,s
         SET   b,1
A3       ADDU  time,time,1    A3. Previsit v.
         STOU  time,v,PRE
         LDOU  a,v,ARCS       a <- ARCS(v).
         BZ    a,A7
A4       LDOU  w,a,TIP        A4. Advance on a, from v to w.
         LDOU  x,w,PRE
         PBNZ  x,A6           Has w been visited?
A5       STOU  b,v,ARCS       A5. Forward.
         OR    b,P,1          The reversed list of w will end with P.
         SET   P,a            Push a onto P.
         SET   v,w
         JMP   A3
A6       LDOU  x,a,NEXT       A6. Retreat on a.
         STOU  b,a,NEXT       Move a to the reversed list.
         SET   b,a
         SET   a,x
         PBNZ  a,A4
A7       ADDU  time,time,1    A7. Postvisit v.
         STOU  time,v,POST
A8       BOD   b,2F           A8. Restore the list of v.
1H       LDOU  x,b,NEXT
         STOU  a,b,NEXT       Move b back to the front of a.
         SET   a,b
         SET   b,x
         PBEV  b,1B
2H       STOU  a,v,ARCS       ARCS(v) <- a.
         BZ    P,A2           Is v the start vertex?
A9       SET   a,P            A9. Backward.
         ANDN  P,b,1          Pop a from P.
         BZ    P,Home
         LDOU  v,P,TIP        v <- TIP(P).
         JMP   1F
Home     SET   v,s            We are back at the start vertex.
1H       LDOU  b,v,ARCS
         JMP   A6
Done     SET   $255,0
         TRAP  0,Halt,0
