% Every kind of row in a listing, and every loader instruction.
        LOC    Data_Segment
Base    GREG   @
zero    GREG   0
Table   OCTA   Finish,1F,#9800000198000001
Text    BYTE   "née",0
Pile    LOC    @+1000                 a comment that is long enough to be cut
Odd     BYTE   1,2; WYDE 3; TETRA 1//3>>32
        LOCAL  $40
        PREFIX Sub:
x       IS     $1
        LOC    #ffc
Go      LDO    x,:Table+8
        STB    x,:Odd                 needs -x
1H      BZ     x,1F
1H      PBN    x,:Before
        JMP    :Far
        POP    1,0
        PREFIX :
Before  IS     Sub:Go
        BSPEC  7
        BYTE   1,2,3
        OCTA   &Text
        ESPEC
# 20 "other.mms"
        LOC    #123456
Far     SET    $1,-1
Main    PUSHJ  2,Finish
        ADD    1,$300,256
Größe   TETRA  #98765432
Lonely
Halt    IS     5
Finish  TRAP   0,Halt,0
