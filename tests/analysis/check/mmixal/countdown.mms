% Store n-1, ..., 1, 0 in one cell.
%! integers n
         LOC   Data_Segment
         GREG  @
Cell     OCTA  0
n        GREG  0
         LOC   #100
Main     BNP   n,Done
1H       SUBU  n,n,1
         STO   n,Cell
         PBP   n,1B
Done     TRAP  0,Halt,0
