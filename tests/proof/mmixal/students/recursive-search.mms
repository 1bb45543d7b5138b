% Binary search, by recursion.
%! array A
%! integers K
%! bound lg(n+1)

A        GREG  0
N        GREG  0
K        GREG  0

         LOC   #100
Search   CMP   $3,$0,$1
         BP    $3,None
         ADDU  $2,$0,$1
         SR    $2,$2,1
         8ADDU $3,$2,A
         LDO   $3,$3,0
         CMP   $3,K,$3
         BZ    $3,Found
         SET   $6,$0
         SUB   $7,$2,1
         BN    $3,1F
         ADD   $6,$2,1
         SET   $7,$1
1H       GET   $4,rJ
         PUSHJ $5,Search
         PUT   rJ,$4
         SET   $0,$5
         POP   1,0
Found    ADD   $0,$2,1
         POP   1,0
None     SET   $0,0
         POP   1,0
Main     SET   $1,0
         SUB   $2,N,1
         PUSHJ $0,Search
         TRAP  0,Halt,0
