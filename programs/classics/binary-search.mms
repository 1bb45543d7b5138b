% Binary search: Knuth, TAOCP Algorithm 6.2.1B.
% Given K[1] <= ... <= K[n], it leaves in PLACE an index i with
% K[i] = K, or 0 if there is none. Each of its C comparisons takes one
% mem, and C is at most floor(lg n)+1 (Theorem 6.2.1B).
%! array Keys
%! integers K
%! bound lg(n+1)
%! computes search
%! count C B3

Keys     GREG  0
N        GREG  0
K        GREG  0              the argument

i        IS    $0
PLACE    IS    i
l        IS    $1
u        IS    $2
K0       IS    $3             the address of K[0]
t        IS    $4             scratch

         LOC   #100
Main     SUBU  K0,Keys,8
B1       SET   l,1            B1. Initialize.
         SET   u,N
B2       CMP   t,u,l          B2. Get midpoint.
         BN    t,Failure      The search fails if u < l.
         ADDU  i,l,u
         SRU   i,i,1          i <- floor((l+u)/2).
B3       SLU   t,i,3          B3. Compare.
         LDO   t,K0,t
         CMP   t,K,t
         BP    t,B5           To B5 if K > K[i].
         BZ    t,Done         The search succeeds if K = K[i].
B4       SUBU  u,i,1          B4. Adjust u.
         JMP   B2
B5       ADDU  l,i,1          B5. Adjust l.
         JMP   B2
Failure  SET   PLACE,0
Done     SET   $255,0
         TRAP  0,Halt,0
