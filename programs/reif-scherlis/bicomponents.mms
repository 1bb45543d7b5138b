% Bicomponents and articulation points: Reif and Scherlis, (67).
% Afterwards BLOCK(a) is the articulation edge of a's bicomponent, for
% each arc a that was pushed: a tree arc or a frond that leads up. For
% the others it is Lambda. CUT(v) is 1 if v is an articulation point,
% else 0. A child's low value lowers m when it is less than PRE(v),
% not in the other branch as printed. The recursion lives on the
% register stack. It takes exactly 4m+5n+2e mems, to pop e arcs.
%! vertex ARCS PRE CUT
%! arc TIP NEXT BLOCK
%! undirected
%! bound 5m+5n
%! computes bicomponents
%! count e Pop

ARCS     IS    0
PRE      IS    8
CUT      IS    16
VSIZE    IS    24
TIP      IS    0
NEXT     IS    8
BLOCK    IS    16
ASIZE    IS    24

Vertices GREG  0
Sent     GREG  0
r        GREG  0              the root
p        GREG  0              vertices numbered so far
stack    GREG  0              stack of arcs, linked by BLOCK
b        GREG  0              an arc from that stack
x        GREG  0              scratch
y        GREG  0              scratch

u        IS    $0             the parameters of Below: v's parent,
v        IS    $1             and v
a        IS    $2
prev     IS    $3             PRE(v)
m        IS    $4             the least PRE within reach
k        IS    $5             bicomponents that meet at v, less one
j        IS    $6             the way back
l        IS    $7             the result of the next call,
parent   IS    $8             and its arguments
w        IS    $9

         LOC   #100
Main     IS    @
B1       SET   r,Vertices     B1. Initialize.
         JMP   2F
1H       STCO  0,r,PRE
         ADDU  r,r,VSIZE
2H       CMPU  x,r,Sent
         PBNZ  x,1B
B2       CMPU  x,r,Vertices   B2. Find a root.
         BZ    x,Done
         SUBU  r,r,VSIZE      r <- r-1.
         LDOU  x,r,PRE
         PBNZ  x,B2           Repeat if r has been numbered.
         SET   parent,0
         SET   w,r
         PUSHJ l,Below        below(Lambda,r).
         JMP   B2
Done     SET   $255,0
         TRAP  0,Halt,0

Below    IS    @
B3       ADDU  p,p,1          B3. Number v.
         STOU  p,v,PRE
         SET   prev,p
         SET   m,p
         ZSZ   k,u,1
         NEG   k,k            A root has no bicomponent above it.
         GET   j,rJ
         LDOU  a,v,ARCS       a <- ARCS(v).
         BZ    a,B9
B4       LDOU  w,a,TIP        B4. Visit the next arc, v -> w.
         LDOU  l,w,PRE
         BZ    l,B5
         CMPU  x,l,prev
         CMPU  y,w,u
         CSZ   x,y,0
         BN    x,1F           Is PRE(w) < PRE(v), and w not u?
         STCO  0,a,BLOCK      If not, pass a by.
         JMP   B8
1H       STOU  stack,a,BLOCK  Push the frond.
         SET   stack,a
         JMP   B7
B5       STOU  stack,a,BLOCK  B5. Push the tree arc, and follow it.
         SET   stack,a
         SET   parent,v
         PUSHJ l,Below        l <- below(v,w).
         CMPU  x,l,prev
         PBN   x,B7           To B7 if l < PRE(v).
B6       ADD   k,k,1          B6. New bicomponent.
Pop      SET   b,stack
         LDOU  stack,b,BLOCK  Pop b.
         STOU  a,b,BLOCK      BLOCK(b) <- a.
         CMPU  x,b,a
         PBNZ  x,Pop          Repeat until a has been popped.
         JMP   B8
B7       CMPU  x,l,m          B7. Lower m.
         CSN   m,x,l          m <- min(m,l).
B8       LDOU  a,a,NEXT       B8. Done with v?
         PBNZ  a,B4
B9       ZSP   x,k,1          B9. Return m.
         STOU  x,v,CUT        Do two bicomponents meet at v?
         PUT   rJ,j
         SET   $0,m
         POP   1,0
