% Count the primes below 200,000 with the sieve of Eratosthenes.
size     GREG  200000
table    GREG  Data_Segment
rounds   GREG  Rounds
primes   IS    $0
p        IS    $1
k        IS    $2
one      IS    $3
t        IS    $4
         LOC   #100
Main     SET   primes,0
         SET   one,1
Round    SET   k,0
1H       STCO  0,table,k      Clear the table.
         ADD   k,k,8
         CMP   t,k,size
         PBN   t,1B
         SET   p,2
Try      LDB   t,table,p
         PBNZ  t,Next
         ADD   primes,primes,1
         MUL   k,p,p
         JMP   2F
1H       STB   one,table,k    Strike out the multiples of p.
         ADD   k,k,p
2H       CMP   t,k,size
         PBN   t,1B
Next     ADD   p,p,1
         CMP   t,p,size
         PBN   t,Try
         SUB   rounds,rounds,1
         PBP   rounds,Round
         JMP   Report
