% Search from the first vertex, with the marks and the stack both in the workspace.
%! vertex ARCS NAME
%! arc TIP NEXT
%! bound 3m+4n

ARCS     IS    0
NAME     IS    8
VSIZE    IS    16
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
N        GREG  0
Workspace GREG  0

base     IS    $0
sp       IS    $1
v        IS    $2
a        IS    $3
w        IS    $4
k        IS    $5
t        IS    $6

         LOC   #100
Main     BZ    N,Done
         8ADDU base,N,Workspace
         STCO  1,Workspace,0
         STOU  Vertices,base,0
         ADDU  sp,base,8
Pop      CMPU  t,sp,base
         BZ    t,Done
         SUBU  sp,sp,8
         LDOU  v,sp,0
         LDOU  a,v,ARCS
Scan     BZ    a,Pop
         LDOU  w,a,TIP
         LDOU  a,a,NEXT
         SUBU  k,w,Vertices
         SRU   k,k,1
         LDO   t,Workspace,k
         BNZ   t,Scan
         STCO  1,Workspace,k
         STOU  w,sp,0
         ADDU  sp,sp,8
         JMP   Scan
Done     TRAP  0,Halt,0
