% Is the array a palindrome? For i < n/2, compare two keys.
%! array A
%! bound n

A        GREG  0
N        GREG  0

i        IS    $0
half     IS    $1
x        IS    $2
y        IS    $3
t        IS    $4

         LOC   #100
Main     DIV   half,N,2
         SET   i,0
For      CMP   t,i,half
         BNN   t,Done
         8ADDU t,i,A
         LDO   x,t,0
         SUB   t,N,i
         SUB   t,t,1
         8ADDU t,t,A
         LDO   y,t,0
         ADD   i,i,1
         CMP   t,x,y
         BZ    t,For
Done     TRAP  0,Halt,0
