% Each of the ten I/O calls, succeeding and failing.
        LOC   Data_Segment
        GREG  @
Name    BYTE  "scratch",0
Wide    WYDE  "wide",#a,"r",0
Both    OCTA  Name,BinaryReadWrite
Text    OCTA  Name,TextRead
Bad     OCTA  Name,5
Six     OCTA  Buffer,6
Many    OCTA  Buffer,40
None    OCTA  Buffer,0
Buffer  OCTA  0

        LOC   #100
Main    LDA   $255,Text;  TRAP 0,Fopen,3
        LDA   $255,Bad;   TRAP 0,Fopen,3
        LDA   $255,Both;  TRAP 0,Fopen,3
        LDA   $255,Wide;  TRAP 0,Fputws,3
        LDOU  $255,$1,8;  TRAP 0,Fputs,3
        LDA   $255,Six;   TRAP 0,Fread,3
        TRAP  0,Ftell,3
        SET   $255,0;     TRAP 0,Fseek,3
        LDA   $255,Many;  TRAP 0,Fgetws,3
        LDA   $255,Six;   TRAP 0,Fwrite,3
        LDA   $255,Many;  TRAP 0,Fread,3
        LDA   $255,Many;  TRAP 0,Fgetws,3
        NEG   $255,4;     TRAP 0,Fseek,3
        LDA   $255,Six;   TRAP 0,Fgets,3
        LDA   $255,Six;   TRAP 0,Fgets,3
        NEG   $255,99;    TRAP 0,Fseek,3
        LDA   $255,Text;  TRAP 0,Fopen,3
        TRAP  0,Ftell,3
        LDA   $255,None;  TRAP 0,Fgets,3
        LDA   $255,None;  TRAP 0,Fread,3
        TRAP  0,Fclose,3
        TRAP  0,Fclose,3
        LDA   $255,Buffer; TRAP 0,Fputs,StdOut
        LDA   $255,Buffer; TRAP 0,Fputs,StdIn
        TRAP  0,Halt,0
