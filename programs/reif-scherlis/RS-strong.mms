% Strong components by an ancestry test: Reif and Scherlis, (42).
% A forward search numbers the vertices. From each component's root r a
% backward search then collects descendants of r, and the tree arcs
% that leave them give more roots. Afterwards LEADER(v) is that r; it
% is Lambda while visit2[v] is false. The ancestry test is that of
% their Lemma 1, which (42) has reversed. The recursion lives on the
% register stack. The loader supplies the reverse lists free of charge.
%! vertex ARCS RARCS PRE POST PARENT LINK LEADER
%! arc TIP NEXT TAIL RNEXT
%! reverse
%! bound 11m+13n+5s
%! computes strong-leaders

ARCS     IS    0
RARCS    IS    8
PRE      IS    16
POST     IS    24
PARENT   IS    32
LINK     IS    40
LEADER   IS    48
VSIZE    IS    56
TIP      IS    0
NEXT     IS    8
TAIL     IS    16
RNEXT    IS    24
ASIZE    IS    32

Vertices GREG  0
Sent     GREG  0
p        GREG  0              vertices numbered in preorder
e        GREG  0              vertices numbered in postorder
R        GREG  0              stack of roots, linked by LINK
S        GREG  0              the component, linked by LINK
r        GREG  0              its root
prer     GREG  0              PRE(r)
postr    GREG  0              POST(r)
x        GREG  0              scratch

u        IS    $0             the parameter of Dfs and Scr
a        IS    $1
j        IS    $2             the way back
hole     IS    $3
w        IS    $4             the argument of the next call

         LOC   #100
Main     IS    @
S1       SET   r,Vertices     S1. Initialize.
         JMP   2F
1H       STCO  0,r,PRE
         STCO  0,r,PARENT
         STCO  0,r,LEADER     visit2[r] <- false.
         ADDU  r,r,VSIZE
2H       CMPU  x,r,Sent
         PBNZ  x,1B
S2       CMPU  x,r,Vertices   S2. Find a root of the forest.
         BZ    x,S3
         SUBU  r,r,VSIZE      r <- r-1.
         LDOU  x,r,PRE
         PBNZ  x,S2           Repeat if r has been numbered.
         SET   w,r
         PUSHJ hole,Dfs       dfs(r).
         STOU  R,r,LINK       Put r into R.
         SET   R,r
         JMP   S2
S3       BZ    R,Done         S3. Choose a root, collect its component.
         SET   r,R
         LDOU  R,r,LINK       Take r out of R.
         LDOU  prer,r,PRE
         LDOU  postr,r,POST
         SET   w,r
         PUSHJ hole,Scr       S <- scr(r,r).
S4       LDOU  a,S,ARCS       S4. Update the roots.
         BZ    a,3F
1H       LDOU  w,a,TIP
         LDOU  x,w,LEADER
         PBNZ  x,2F
         LDOU  x,w,PARENT
         CMPU  x,x,S
         PBNZ  x,2F           Is w an unvisited child?
         STCO  0,w,PARENT     (A parallel arc must not add it again.)
         STOU  R,w,LINK       Put w into R.
         SET   R,w
2H       LDOU  a,a,NEXT
         PBNZ  a,1B
3H       LDOU  S,S,LINK       On to the next vertex of S.
         PBNZ  S,S4
         JMP   S3
Done     SET   $255,0
         TRAP  0,Halt,0

Dfs      IS    @
S5       ADDU  p,p,1          S5. Number u in preorder.
         STOU  p,u,PRE
         GET   j,rJ
         LDOU  a,u,ARCS       a <- ARCS(u).
         BZ    a,S7
S6       LDOU  w,a,TIP        S6. Visit the next arc, u -> w.
         LDOU  x,w,PRE
         PBNZ  x,1F
         STOU  u,w,PARENT
         PUSHJ hole,Dfs       dfs(w), unless w has been numbered.
1H       LDOU  a,a,NEXT       a <- NEXT(a).
         PBNZ  a,S6
S7       ADDU  e,e,1          S7. Number u in postorder.
         STOU  e,u,POST
         PUT   rJ,j
         POP   0,0

Scr      IS    @
S8       STOU  r,u,LEADER     S8. Put u into S.
         STOU  S,u,LINK
         SET   S,u
         GET   j,rJ
         LDOU  a,u,RARCS      a <- RARCS(u).
         BZ    a,S10
S9       LDOU  w,a,TAIL       S9. Follow the next arc back, w -> u.
         LDOU  x,w,LEADER
         PBNZ  x,1F
         LDOU  x,w,PRE
         CMPU  x,prer,x
         BNN   x,1F           Is PRE(r) < PRE(w)
         LDOU  x,w,POST
         CMPU  x,postr,x
         BNP   x,1F           and POST(r) > POST(w)?
         PUSHJ hole,Scr       Then w descends from r: scr(w,r).
1H       LDOU  a,a,RNEXT      a <- RNEXT(a).
         PBNZ  a,S9
S10      PUT   rJ,j           S10. Return.
         POP   0,0
