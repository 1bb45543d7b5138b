% A stack machine that dispatches through a table of addresses. Its
% program adds up the squares of 1 to 10,000, hashing as it goes.
rounds   GREG  Rounds
table    GREG  Data_Segment
stack    GREG  Data_Segment+#1000
top      IS    $0
pc       IS    $1
sp       IS    $2
t        IS    $3
Code     IS    64
         LOC   #100
Main     SET   top,0
Round    ADDU  pc,table,Code
         SET   sp,stack
Next     LDBU  t,pc,0
         INCL  pc,1
         LDOU  t,table,t
         GO    t,t,0
Push     STOU  top,sp,0       Push the byte that follows.
         INCL  sp,8
         LDBU  top,pc,0
         INCL  pc,1
         JMP   Next
Copy     STOU  top,sp,0
         INCL  sp,8
         JMP   Next
Plus     SUBU  sp,sp,8
         LDOU  t,sp,0
         ADDU  top,t,top
         JMP   Next
Times    SUBU  sp,sp,8
         LDOU  t,sp,0
         MULU  top,t,top
         JMP   Next
Mix      SRU   t,top,7
         XOR   top,top,t
         JMP   Next
Fold     SUBU  sp,sp,16       Add the top to the third; drop it.
         LDOU  t,sp,0
         ADDU  t,t,top
         STOU  t,sp,0
         LDOU  top,sp,8
         INCL  sp,8
         JMP   Next
Loop     SUB   top,top,1      Count down, and go back so many bytes.
         LDBU  t,pc,0
         INCL  pc,1
         BZ    top,Next
         SUBU  pc,pc,t
         JMP   Next
Stop     SUB   rounds,rounds,1
         PBP   rounds,Round
         JMP   Report

         LOC   Data_Segment   The table, and at 64 the code.
         OCTA  Push,Copy,Plus,Times,Mix,Fold,Loop,Stop
         BYTE  0,100,8,24     Push 100, Copy, Times
         BYTE  8,8,24,32,40   Copy, Copy, Times, Mix, Fold
         BYTE  48,7,16,56     Loop, Plus, Stop
