% The least and the greatest key, two keys at a time.
%! array A
%! bound n+1

A        GREG  0
N        GREG  0

i        IS    $0
lo       IS    $1
hi       IS    $2
x        IS    $3
y        IS    $4
t        IS    $5

         LOC   #100
Main     BZ    N,Done
         LDO   lo,A,0
         SET   hi,lo
         AND   i,N,1
Loop     CMP   t,i,N
         BZ    t,Done
         8ADDU t,i,A
         LDO   x,t,0
         LDO   y,t,8
         CMP   t,x,lo
         CSN   lo,t,x
         CMP   t,y,hi
         CSP   hi,t,y
         ADD   i,i,2
         JMP   Loop
Done     TRAP  0,Halt,0
