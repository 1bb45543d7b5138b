% Selection sort, with a subroutine that finds the least key.
%! array A
%! computes sorted
%! bound n(n-1)/2+5n

A        GREG  0
N        GREG  0

i        IS    $0

         LOC   #100
Least    SET   $1,$0
         8ADDU $4,$0,A
         LDO   $2,$4,0
1H       ADD   $0,$0,1
         CMP   $4,$0,N
         BNN   $4,2F
         8ADDU $4,$0,A
         LDO   $3,$4,0
         CMP   $4,$3,$2
         BNN   $4,1B
         SET   $1,$0
         SET   $2,$3
         JMP   1B
2H       SET   $0,$1
         POP   1,0
Main     SET   i,0
Outer    CMP   $1,i,N
         BNN   $1,Done
         SET   $2,i
         PUSHJ $1,Least
         8ADDU $1,$1,A
         8ADDU $2,i,A
         LDO   $3,$1,0
         LDO   $4,$2,0
         STO   $3,$2,0
         STO   $4,$1,0
         ADD   i,i,1
         JMP   Outer
Done     TRAP  0,Halt,0
