% Merge the two halves of the array into the workspace.
%! array A
%! bound 3n

A        GREG  0
N        GREG  0
Workspace GREG  0

i        IS    $0
j        IS    $1
mid      IS    $2
out      IS    $3
x        IS    $4
y        IS    $5
t        IS    $6

         LOC   #100
Main     SR    mid,N,1
         SET   i,0
         SET   j,mid
         SET   out,Workspace
Both     CMP   t,i,mid
         BNN   t,Right
         CMP   t,j,N
         BNN   t,Left
         8ADDU t,i,A
         LDO   x,t,0
         8ADDU t,j,A
         LDO   y,t,0
         CMP   t,x,y
         BP    t,1F
         STO   x,out,0
         INCL  i,1
         JMP   2F
1H       STO   y,out,0
         INCL  j,1
2H       INCL  out,8
         JMP   Both
Left     CMP   t,i,mid
         BNN   t,Done
         8ADDU t,i,A
         LDO   x,t,0
         STO   x,out,0
         INCL  out,8
         INCL  i,1
         JMP   Left
Right    CMP   t,j,N
         BNN   t,Done
         8ADDU t,j,A
         LDO   x,t,0
         STO   x,out,0
         INCL  out,8
         INCL  j,1
         JMP   Right
Done     TRAP  0,Halt,0
