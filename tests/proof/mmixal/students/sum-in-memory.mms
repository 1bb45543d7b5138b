% Add up the keys, with every variable in memory, as a simple compiler would.
%! array A
%! bound 7n+3

A        GREG  0
N        GREG  0

x        IS    $0
y        IS    $1
t        IS    $2

         LOC   Data_Segment
         GREG  @
Index    OCTA  0
Sum      OCTA  0

         LOC   #100
Main     STCO  0,Sum
Loop     LDO   x,Index
         CMP   t,x,N
         BNN   t,Done
         8ADDU t,x,A
         LDO   y,t,0
         LDO   t,Sum
         ADDU  t,t,y
         STO   t,Sum
         LDO   x,Index
         ADD   x,x,1
         STO   x,Index
         JMP   Loop
Done     TRAP  0,Halt,0
