% The sum of the keys, with the running sums in Workspace.
%! array Keys
%! bound 2n+2
          LOC   Data_Segment
          GREG  @
Total     OCTA  0
Text      BYTE  "done",#a,0
Keys      GREG  0
N         GREG  0
Workspace GREG  0
i         IS    $0
k         IS    $1
sum       IS    $2
          LOC   #100
Main      SL    i,N,3
          LDO   sum,Total
          JMP   2F
1H        LDO   k,Keys,i
          ADDU  sum,sum,k
          STO   sum,Workspace,i
2H        SUB   i,i,8
          PBNN  i,1B
          STO   sum,Total
          LDA   $255,Text
          TRAP  0,Fputs,StdOut
          TRAP  0,Halt,0
