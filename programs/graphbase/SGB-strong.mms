% Strong components and their links: Knuth's ROGET_COMPONENTS.
% Tarjan's algorithm as the Stanford GraphBase has it, step for
% step, taking the roots from first to last. Afterwards PARENT(v)
% leads v's strong component, and SETTLED lists the vertices by LINK.
% Where the original prints, this program leaves a record, which
% `mmix roget` reads: a follower keeps its old parent in FROM, and the
% arcs that link components are stacked on LINKS, by ALINK. It takes
% exactly 11m+21n+2r-4s+t+2l mems, to change MIN t times and find l
% links.
%! vertex ARCS RANK PARENT LEADER UNTAGGED ARCFROM LINK MIN FROM
%! arc TIP NEXT ALINK
%! computes strong-links
%! count r Root
%! count t Lower5+Lower6
%! count l Found

ARCS     IS    0
RANK     IS    8
PARENT   IS    16
LEADER   IS    PARENT         once the vertex is settled
UNTAGGED IS    24
ARCFROM  IS    UNTAGGED       once that is Lambda
LINK     IS    32
MIN      IS    40
FROM     IS    48
VSIZE    IS    56
TIP      IS    0
NEXT     IS    8
ALINK    IS    16
ASIZE    IS    24

Vertices GREG  0
Sent     GREG  0
N        GREG  0              also the infinite rank
SETTLED  GREG  0              stack of settled vertices
LINKS    GREG  0              stack of arcs between components

u        IS    $0
v        IS    $1
w        IS    $2
t        IS    $3
a        IS    $4
vv       IS    $5             sweeps over all vertices
nn       IS    $6             vertices seen so far
active   IS    $7             stack of active vertices
x        IS    $8             scratch
y        IS    $9             scratch

         LOC   #100
Main     IS    @
R1       SET   vv,Sent        R1. Make all vertices unseen.
         JMP   2F
1H       SUBU  vv,vv,VSIZE
         STCO  0,vv,RANK
         LDOU  a,vv,ARCS
         STOU  a,vv,UNTAGGED
2H       CMPU  x,vv,Vertices
         PBNZ  x,1B
         SET   nn,0
         SET   active,0
R2       CMPU  x,vv,Sent      R2. Find an unseen vertex.
         BZ    x,R8
         SET   v,vv
         ADDU  vv,vv,VSIZE
         LDOU  x,v,RANK
         PBNZ  x,R2
Root     STCO  0,v,PARENT
R3       ADDU  nn,nn,1        R3. Make v active.
         STOU  nn,v,RANK
         STOU  active,v,LINK
         SET   active,v
         STOU  v,v,MIN
R4       LDOU  a,v,UNTAGGED   R4. Look for an untagged arc.
         BZ    a,R6
R5       LDOU  u,a,TIP        R5. Tag the arc from v to u.
         LDOU  a,a,NEXT
         STOU  a,v,UNTAGGED
         LDOU  x,u,RANK
         PBNZ  x,1F
         STOU  v,u,PARENT     It is a tree arc.
         SET   v,u
         JMP   R3
1H       LDOU  y,v,MIN
         LDOU  y,y,RANK
         CMPU  x,x,y
         PBNN  x,R4           To R4 unless RANK(u) < RANK(MIN(v)).
Lower5   STOU  u,v,MIN
         JMP   R4
R6       LDOU  u,v,PARENT     R6. Let v mature.
         LDOU  w,v,MIN
         CMPU  x,w,v
         BZ    x,R7           To R7 if MIN(v) = v.
         LDOU  x,w,RANK
         LDOU  y,u,MIN
         LDOU  y,y,RANK
         SET   v,u
         CMPU  x,x,y
         PBNN  x,R4
Lower6   STOU  w,u,MIN        The parent takes the lower MIN.
         JMP   R4
R7       SET   t,active       R7. Settle v and its successors.
         LDOU  active,v,LINK
         STOU  SETTLED,v,LINK
         SET   SETTLED,t      The top of one stack is now on the other.
         JMP   2F
1H       LDOU  x,t,PARENT
         STOU  x,t,FROM
         STOU  N,t,RANK       Now t is settled,
         STOU  v,t,LEADER     and v represents it.
         LDOU  t,t,LINK
2H       CMPU  x,t,v
         PBNZ  x,1B
         STOU  N,v,RANK
         STOU  v,v,LEADER
         SET   v,u
         PBNZ  v,R4
         JMP   R2
R8       SET   v,SETTLED      R8. Find the links between components.
         BZ    v,Done
1H       LDOU  u,v,LEADER
         STOU  u,u,ARCFROM
         LDOU  a,v,ARCS
         BZ    a,4F
2H       LDOU  w,a,TIP
         LDOU  w,w,LEADER
         LDOU  x,w,ARCFROM
         CMPU  x,x,u
         PBZ   x,3F           Is the link from u to w known?
Found    STOU  u,w,ARCFROM
         STOU  LINKS,a,ALINK  Push a onto LINKS.
         SET   LINKS,a
3H       LDOU  a,a,NEXT
         PBNZ  a,2B
4H       LDOU  v,v,LINK
         PBNZ  v,1B
Done     SET   $255,0
         TRAP  0,Halt,0
