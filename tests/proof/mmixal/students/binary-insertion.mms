% Insertion sort that finds each place by binary search.
%! array A
%! computes sorted
%! bound n^2+n*lg(n)+n

A        GREG  0
N        GREG  0

i        IS    $0
lo       IS    $1
hi       IS    $2
mid      IS    $3
key      IS    $4
x        IS    $5
t        IS    $6

         LOC   #100
Main     SET   i,1
Outer    CMP   t,i,N
         BNN   t,Done
         8ADDU t,i,A
         LDO   key,t,0
         SET   lo,0
         SET   hi,i
Halve    CMP   t,lo,hi
         BNN   t,Shift
         SUB   mid,hi,lo
         DIV   mid,mid,2
         ADD   mid,mid,lo
         8ADDU t,mid,A
         LDO   x,t,0
         CMP   t,key,x
         BN    t,1F
         ADD   lo,mid,1
         JMP   Halve
1H       SET   hi,mid
         JMP   Halve
Shift    SET   hi,i
2H       CMP   t,hi,lo
         BNP   t,Put
         SUB   hi,hi,1
         8ADDU t,hi,A
         LDO   x,t,0
         STO   x,t,8
         JMP   2B
Put      8ADDU t,lo,A
         STO   key,t,0
         ADD   i,i,1
         JMP   Outer
Done     TRAP  0,Halt,0
