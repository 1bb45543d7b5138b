% Two-colour by BFS; a field holds 0, 1 or 2.
%! vertex ARCS COLOR
%! arc TIP NEXT
%! bound 3m+7n+1

ARCS     IS    0
COLOR    IS    8
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
Sent     GREG  0
N        GREG  0
Workspace GREG  0

i        IS    $0
h        IS    $1
q        IS    $2
v        IS    $3
w        IS    $4
a        IS    $5
c        IS    $6
t        IS    $7

         LOC   Data_Segment
         GREG  @
Bad      OCTA  0

         LOC   #100
Main     SET   i,0
         SET   h,0
         SET   q,0
1H       CMP   t,i,N
         BNN   t,2F
         MUL   t,i,VSIZE
         ADD   v,Vertices,t
         STCO  0,v,COLOR
         ADD   i,i,1
         JMP   1B
2H       SET   i,0
Root     CMP   t,i,N
         BNN   t,Done
         MUL   t,i,VSIZE
         ADD   v,Vertices,t
         ADD   i,i,1
         LDO   c,v,COLOR
         BNZ   c,Root
         STCO  1,v,COLOR
         8ADDU t,q,Workspace
         STO   v,t,0
         ADD   q,q,1
Take     CMP   t,h,q
         BNN   t,Root
         8ADDU t,h,Workspace
         LDO   v,t,0
         ADD   h,h,1
         LDO   c,v,COLOR
         NEG   c,3,c
         LDO   a,v,ARCS
Scan     BZ    a,Take
         LDO   w,a,TIP
         LDO   a,a,NEXT
         LDO   t,w,COLOR
         BZ    t,New
         CMP   t,t,c
         BZ    t,Scan
         STCO  1,Bad
         JMP   Done
New      STO   c,w,COLOR
         8ADDU t,q,Workspace
         STO   w,t,0
         ADD   q,q,1
         JMP   Scan
Done     TRAP  0,Halt,0
