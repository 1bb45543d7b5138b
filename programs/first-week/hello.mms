% Print a greeting.

        LOC   #100              Instructions begin at address #100.
Main    GETA  $255,Text         $255 <- the address of the text.
        TRAP  0,Fputs,StdOut    Print it.
        SET   $255,0            The exit status is 0.
        TRAP  0,Halt,0

Text    BYTE  "Hello, MMIX!",#a,0
