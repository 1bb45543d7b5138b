% Build a text in the pool segment from a phrase in the text segment,
% make a copy in capitals, and count the places where a word occurs.
text     GREG  Pool_Segment+#1000
copy     GREG  Data_Segment
rounds   GREG  Rounds
         LOC   #100
Main     SET   $0,0
Round    SET   $1,200
         SET   $2,text
1H       SET   $4,$2
         GETA  $5,Phrase
         PUSHJ $3,Append
         SET   $2,$3
         SUB   $1,$1,1
         PBP   $1,1B
         PUSHJ $1,Capitals
         GETA  $2,Word
         PUSHJ $1,Search
         ADDU  $0,$0,$1
         SUB   rounds,rounds,1
         PBP   rounds,Round
         JMP   Report

Append   LDBU  $2,$1,0        Copy string $1 to $0; return its end.
         STBU  $2,$0,0
         BZ    $2,1F
         INCL  $0,1
         INCL  $1,1
         JMP   Append
1H       POP   1,0

Capitals SET   $0,0
1H       LDBU  $1,text,$0
         SUB   $2,$1,'a'
         CMPU  $2,$2,26
         ZSN   $2,$2,'a'-'A'
         SUB   $1,$1,$2
         STBU  $1,copy,$0
         INCL  $0,1
         PBNZ  $1,1B
         POP   0,0

Search   SET   $1,0           How often is string $0 in the copy?
         SET   $2,copy
1H       SET   $3,0
2H       LDBU  $4,$0,$3
         BZ    $4,Found
         LDBU  $5,$2,$3
         CMP   $4,$4,$5
         PBNZ  $4,3F
         INCL  $3,1
         JMP   2B
Found    INCL  $1,1
3H       INCL  $2,1
         PBNZ  $5,1B
         SET   $0,$1
         POP   1,0

Word     BYTE  "THE ",0
         LOC   (@+3)&-4
Phrase   BYTE  "Then the theory of these things took the stage. ",0
