% Bicomponents by the definition: Reif and Scherlis, (45).
% The arcs u -> v and v -> w are biconnected if a path from u to w
% avoids v, which a fresh search decides. As in their (11), an arc that
% has its bicomponent is not taken again. Afterwards BLOCK(a) is the
% first arc found in a's bicomponent, or Lambda for a loop. CUT(v) is 1
% if some search had to go through v, else 0.
%! vertex ARCS VISIT CUT
%! arc TIP NEXT BLOCK
%! undirected
%! bound 3m^2*(m+n+2)+8m+3n
%! computes bicomponents

ARCS     IS    0
VISIT    IS    8
CUT      IS    16
VSIZE    IS    24
TIP      IS    0
NEXT     IS    8
BLOCK    IS    16
ASIZE    IS    24

Vertices GREG  0
Sent     GREG  0
r        GREG  0
e        GREG  0              the arc from r that began this block
goal     GREG  0              the second parameter of path
y        GREG  0              sweeps over all vertices
x        GREG  0              scratch

u        IS    $0             the first parameter of Bc and Path
v        IS    $1             the second parameter of Bc
a        IS    $2
j        IS    $3             the way back
hole     IS    $4
w        IS    $5             the arguments of the next call
ww       IS    $6

         LOC   #100
Main     IS    @
B1       SET   r,Vertices     B1. Initialize.
         JMP   4F
1H       STCO  0,r,CUT
         LDOU  e,r,ARCS
         BZ    e,3F
2H       STCO  0,e,BLOCK
         LDOU  e,e,NEXT
         PBNZ  e,2B
3H       ADDU  r,r,VSIZE
4H       CMPU  x,r,Sent
         PBNZ  x,1B
B2       CMPU  x,r,Vertices   B2. Take the next vertex.
         BZ    x,Done
         SUBU  r,r,VSIZE      r <- r-1.
         LDOU  e,r,ARCS
         BZ    e,B2
B3       LDOU  x,e,BLOCK      B3. Begin a block at e, if it has none.
         PBNZ  x,1F
         LDOU  ww,e,TIP
         CMPU  x,ww,r
         BZ    x,1F           Is e a loop?
         STOU  e,e,BLOCK
         SET   w,r
         PUSHJ hole,Bc        bc(e).
1H       LDOU  e,e,NEXT
         PBNZ  e,B3
         JMP   B2
Done     SET   $255,0
         TRAP  0,Halt,0

Bc       IS    @
B4       GET   j,rJ           B4. Extend the block from u -> v.
         LDOU  a,v,ARCS       There is one, back to u.
3H       LDOU  x,a,BLOCK      Take the next arc, v -> w.
         PBNZ  x,B6           A repeated call is empty.
         LDOU  goal,a,TIP
         CMPU  x,goal,v
         BZ    x,B6           Is it a loop?
B5       SET   y,Vertices     B5. Does a path from u to w avoid v?
         JMP   2F
1H       STCO  0,y,VISIT      visit[y] <- false.
         ADDU  y,y,VSIZE
2H       CMPU  x,y,Sent
         PBNZ  x,1B
         STCO  1,v,VISIT      Keep the search away from v.
         SET   w,u
         PUSHJ hole,Path
         BNZ   hole,1F
         STCO  1,v,CUT        No: v is an articulation point.
         JMP   B6
1H       STOU  e,a,BLOCK      Yes: a is in the block.
         SET   w,v
         SET   ww,goal
         PUSHJ hole,Bc        bc(a).
B6       LDOU  a,a,NEXT       B6. Done with v?
         PBNZ  a,3B
         PUT   rJ,j
         POP   0,0

Path     IS    @
B7       CMPU  x,u,goal       B7. Is u the goal?
         BZ    x,Yes
         STCO  1,u,VISIT
         GET   j,rJ
         LDOU  a,u,ARCS       a <- ARCS(u).
         BZ    a,No
B8       LDOU  w,a,TIP        B8. Try the next arc, u -> w.
         LDOU  x,w,VISIT
         PBNZ  x,1F           A repeated call is false.
         PUSHJ hole,Path      path(w,goal).
         PBZ   hole,1F
         PUT   rJ,j
Yes      SET   $0,1
         POP   1,0
1H       LDOU  a,a,NEXT       a <- NEXT(a).
         PBNZ  a,B8
No       PUT   rJ,j
         SET   $0,0
         POP   1,0
