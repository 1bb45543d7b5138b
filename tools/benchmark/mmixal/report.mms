% The end of every benchmark: print $0 in hexadecimal, and halt.
% The benchmark tool puts `Rounds IS n` before each program and this
% after it.
         LOC   Data_Segment+#f00000
         GREG  @
Digits   BYTE  "0000000000000000",#a,0
         LOC   #4000
Report   LDA   $255,Digits
         SET   $1,15
1H       AND   $2,$0,15
         CMP   $3,$2,10
         ZSNN  $3,$3,'a'-'0'-10
         ADD   $2,$2,$3
         ADD   $2,$2,'0'
         STB   $2,$255,$1
         SRU   $0,$0,4
         SUB   $1,$1,1
         PBNN  $1,1B
         TRAP  0,Fputs,StdOut
         SET   $255,0
         TRAP  0,Halt,0
