% Print the numbers down from Rounds, with one Fputs for each.
         LOC   Data_Segment+32
         GREG  @
LineEnd  BYTE  #a,0
n        GREG  Rounds
         LOC   #100
Main     LDA   $255,LineEnd
         SET   $0,n
1H       DIVU  $0,$0,10
         GET   $1,rR
         INCL  $1,'0'
         SUBU  $255,$255,1
         STBU  $1,$255,0
         PBNZ  $0,1B
         TRAP  0,Fputs,StdOut
         SUB   n,n,1
         PBP   n,Main
         JMP   Report
