% Three-way partition around K.
%! array A
%! integers K
%! bound 4n

A        GREG  0
N        GREG  0
K        GREG  0

lo       IS    $0
mid      IS    $1
hi       IS    $2
x        IS    $3
y        IS    $4
t        IS    $5

         LOC   #100
Main     SET   lo,A
         SET   mid,A
         8ADDU hi,N,A
Loop     CMPU  t,mid,hi
         BZ    t,Done
         LDO   x,mid,0
         CMP   t,x,K
         BZ    t,Same
         BP    t,More
         LDO   y,lo,0
         STO   y,mid,0
         STO   x,lo,0
         ADDU  lo,lo,8
Same     ADDU  mid,mid,8
         JMP   Loop
More     SUBU  hi,hi,8
         LDO   y,hi,0
         STO   y,mid,0
         STO   x,hi,0
         JMP   Loop
Done     TRAP  0,Halt,0
