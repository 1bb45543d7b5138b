% Gabow's version of Algorithm C, as Tarjan and Zwick describe it.
% Every vertex goes on the stack F, and its number is its place there.
% The stack L holds the numbers of the leaders; its top is a register.
% Both are arrays in Workspace, and places are kept times 8. The search
% is Implementation A, not recursion. Afterwards REP(v) = SENT+v',
% where v' leads v's strong component. It takes exactly 3m+13n-3r-c
% mems, if the roots have c children.
%! vertex ARCS NUM REP PTR
%! arc TIP NEXT
%! bound 3m+13n
%! computes strong-components
%! count c Home

ARCS     IS    0
NUM      IS    8
REP      IS    NUM            once the component is known
PTR      IS    16
VSIZE    IS    24
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
N        GREG  0
Workspace GREG 0
F        IS    Workspace

s        IS    $0             the start vertex
v        IS    $1             the current vertex
w        IS    $2
a        IS    $3
P        IS    $4             stack of arcs on the path
L        IS    $5
f        IS    $6             the size of F
l        IS    $7             the size of L
top      IS    $8             the top of L, or 0
num      IS    $9             NUM(w) or NUM(v)
y        IS    $10            SENT+v
x        IS    $11            scratch

         LOC   #100
Main     IS    @
G1       SET   s,Vertices     G1. Start.
         JMP   2F
1H       STCO  0,s,NUM        NUM(s) <- 0: s is unvisited.
         ADDU  s,s,VSIZE
2H       CMPU  x,s,Sent
         PBNZ  x,1B
         8ADDU L,N,F          L[1] comes just after F[n].
         SET   f,0
         SET   l,0
         SET   top,0
         SET   P,0
G2       CMPU  x,s,Vertices   G2. Find a start vertex.
         BZ    x,Done
         SUBU  s,s,VSIZE      s <- s-1.
         LDOU  x,s,NUM
         PBNZ  x,G2           Repeat if s has been visited.
         SET   v,s
G3       ADDU  f,f,8          G3. Previsit v.
         STOU  v,F,f          Push v onto F.
         STOU  f,v,NUM        NUM(v) <- f.
         ADDU  l,l,8
         STOU  top,L,l        Push f onto L.
         SET   top,f
         LDOU  a,v,ARCS       a <- ARCS(v).
         BZ    a,G8
G4       LDOU  w,a,TIP        G4. Advance on a, from v to w.
         LDOU  num,w,NUM
         PBNZ  num,G6         Has w been visited?
G5       STOU  P,w,PTR        G5. Forward.
         SET   P,a            Push a onto P.
         SET   v,w
         JMP   G3
G6       CMPU  x,num,top      G6. Contract a cycle.
         PBNN  x,G7           To G7 unless NUM(w) < top.
         LDOU  top,L,l        Pop L.
         SUBU  l,l,8
         JMP   G6
G7       LDOU  a,a,NEXT       G7. Retreat on a.
         PBNZ  a,G4
G8       LDOU  num,v,NUM      G8. Postvisit v.
         CMPU  x,num,top
         PBNZ  x,G10          Is v a leader?
G9       ADDU  y,Sent,v       G9. New strong component.
1H       LDOU  w,F,f          Pop w from F.
         SUBU  f,f,8
         STOU  y,w,REP        REP(w) <- SENT+v.
         CMPU  x,f,top
         PBNN  x,1B           Repeat until v has been popped.
         LDOU  top,L,l        Pop L.
         SUBU  l,l,8
         BZ    P,G2           Is v the start vertex?
G10      SET   a,P            G10. Backward.
         LDOU  P,v,PTR        Pop a from P.
         BZ    P,Home
         LDOU  v,P,TIP        v <- TIP(P).
         JMP   G7
Home     SET   v,s            We are back at the start vertex.
         JMP   G7
Done     SET   $255,0
         TRAP  0,Halt,0
