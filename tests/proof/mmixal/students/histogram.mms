% Count the keys by their last four bits, in a table of the program.
%! array A
%! bound 3n+16

A        GREG  0
N        GREG  0

k        IS    $0
p        IS    $1
table    IS    $2
x        IS    $3
t        IS    $4

         LOC   Data_Segment
         GREG  @
Count    OCTA  0

         LOC   #100
Main     LDA   table,Count
         SET   k,16
Clear    SUB   k,k,1
         8ADDU t,k,table
         STCO  0,t,0
         PBP   k,Clear
         SET   p,A
         SET   k,N
Loop     BZ    k,Done
         LDO   x,p,0
         AND   x,x,15
         SL    x,x,3
         LDO   t,table,x
         ADD   t,t,1
         STO   t,table,x
         ADDU  p,p,8
         SUB   k,k,1
         JMP   Loop
Done     TRAP  0,Halt,0
