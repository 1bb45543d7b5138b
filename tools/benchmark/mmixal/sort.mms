% Heapsort 20,000 pseudorandom octabytes, and hash them in order.
bytes    GREG  8*20000
keys     GREG  Data_Segment   The keys are at keys+8 and on.
factor   GREG  6364136223846793005
seed     GREG  1
rounds   GREG  Rounds
hash     IS    $0
l        IS    $1
r        IS    $2
i        IS    $3
j        IS    $4
key      IS    $5
child    IS    $6
other    IS    $7
t        IS    $8
         LOC   #100
Main     SET   hash,0
Round    SET   i,bytes
1H       MULU  seed,seed,factor
         INCL  seed,1
         STOU  seed,keys,i
         SUB   i,i,8
         PBP   i,1B
         SET   r,bytes
         SR    l,r,1
         ADD   l,l,8
Shrink   CMP   t,l,8
         BZ    t,1F
         SUB   l,l,8          The heap is still being built.
         LDOU  key,keys,l
         JMP   Sift
1H       LDOU  key,keys,r     Move the largest key to its place.
         LDOU  t,keys,8
         STOU  t,keys,r
         SUB   r,r,8
         BZ    r,Hash
Sift     SET   j,l
1H       SET   i,j
         SL    j,j,1
         CMP   t,j,r
         BP    t,Settle
         LDOU  child,keys,j
         BZ    t,2F
         ADD   t,j,8
         LDOU  other,keys,t
         CMPU  t,child,other  Take the larger child.
         CSN   child,t,other
         ZSN   t,t,8
         ADD   j,j,t
2H       CMPU  t,key,child
         BNN   t,Settle
         STOU  child,keys,i
         JMP   1B
Settle   STOU  key,keys,i
         JMP   Shrink
Hash     SET   i,bytes
1H       LDOU  t,keys,i
         2ADDU hash,hash,hash
         XOR   hash,hash,t
         SUB   i,i,8
         PBP   i,1B
         SUB   rounds,rounds,1
         PBP   rounds,Round
         JMP   Report
