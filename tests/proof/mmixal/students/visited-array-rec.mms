% Recursive DFS by vertex number, with visited[] in the workspace.
%! vertex ARCS
%! arc TIP NEXT
%! bound 3m+3n

ARCS     IS    0
VSIZE    IS    8
TIP      IS    0
NEXT     IS    8
ASIZE    IS    16

Vertices GREG  0
N        GREG  0
Workspace GREG  0

i        IS    $0
t        IS    $1

         LOC   #100
Visit    GET   $1,rJ
         SL    $2,$0,3
         STCO  1,Workspace,$2
         LDOU  $2,Vertices,$2
1H       BZ    $2,3F
         LDOU  $4,$2,TIP
         SUBU  $4,$4,Vertices
         LDO   $3,Workspace,$4
         BNZ   $3,2F
         SR    $4,$4,3
         PUSHJ $3,Visit
2H       LDOU  $2,$2,NEXT
         JMP   1B
3H       PUT   rJ,$1
         POP   0,0
Main     SET   i,0
3H       CMP   t,i,N
         BNN   t,Done
         8ADDU t,i,Workspace
         LDO   t,t,0
         BNZ   t,4F
         SET   $2,i
         PUSHJ t,Visit
4H       ADD   i,i,1
         JMP   3B
Done     TRAP  0,Halt,0
