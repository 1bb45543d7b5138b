% Quicksort: Hoare; Knuth, TAOCP Algorithm 5.2.2Q, with M = 1.
% Afterwards K[1] <= ... <= K[n]; l, r, i and j are addresses of keys.
% Any octabyte may be a key, so step Q3 tests i in place of the book's
% infinite K[n+1]. The stack is in Workspace. There are A partitioning
% stages, B exchanges in step Q6, S pushes, and C comparisons, of
% which X find i > r. It takes exactly 3A+2B+C+4S-X mems.
%! array Keys
%! bound n(n+9)/2
%! computes sorted
%! count A Q2
%! count B Q6
%! count C Q3+Q4
%! count S Right+Left
%! count X Q3-Fetch

Keys     GREG  0
N        GREG  0
Workspace GREG 0

i        IS    $0
j        IS    $1
l        IS    $2
r        IS    $3
K        IS    $4             the partitioning key
Ki       IS    $5             K[i]
Kj       IS    $6             K[j]
sp       IS    $7             just above the stack
left     IS    $8             8 times the keys to the left of K
right    IS    $9             8 times the keys to the right of K
t        IS    $10            scratch

         LOC   #100
Main     IS    @
Q1       CMP   t,N,1          Q1. Initialize.
         BNP   t,Done
         SET   sp,Workspace
         SET   l,Keys         l <- 1.
         8ADDU r,N,Keys
         SUBU  r,r,8          r <- n.
Q2       SET   i,l            Q2. Begin a new stage.
         ADDU  j,r,8
         LDO   K,l,0          K <- K[l].
Q3       ADDU  i,i,8          Q3. Compare K[i] : K.
         CMPU  t,i,r
         BP    t,Q4           No key past K[r] is less than K.
Fetch    LDO   Ki,i,0
         CMP   t,Ki,K
         BN    t,Q3
Q4       SUBU  j,j,8          Q4. Compare K : K[j].
         LDO   Kj,j,0
         CMP   t,K,Kj
         BN    t,Q4
Q5       CMPU  t,j,i          Q5. Test i : j.
         PBP   t,Q6
         STO   Kj,l,0         Interchange K[l] and K[j].
         STO   K,j,0
         JMP   Q7
Q6       STO   Kj,i,0         Q6. Exchange.
         STO   Ki,j,0
         JMP   Q3
Q7       SUBU  left,j,l       Q7. Put on stack.
         SUBU  right,r,j
         CMP   t,left,8
         BNP   t,3F           Is the left part short?
         CMP   t,right,8
         BNP   t,2F           Is the right part short?
         CMP   t,left,right
         BP    t,1F
         ADDU  t,j,8          Neither is: stack the longer one.
Right    STOU  t,sp,0
         STOU  r,sp,8
         ADDU  sp,sp,16
2H       SUBU  r,j,8          Go on with the left part.
         JMP   Q2
1H       SUBU  t,j,8
Left     STOU  l,sp,0
         STOU  t,sp,8
         ADDU  sp,sp,16
3H       CMP   t,right,8
         BNP   t,Q8
         ADDU  l,j,8          Go on with the right part.
         JMP   Q2
Q8       CMPU  t,sp,Workspace Q8. Take off stack.
         BZ    t,Done
         SUBU  sp,sp,16
         LDOU  l,sp,0
         LDOU  r,sp,8
         JMP   Q2
Done     SET   $255,0
         TRAP  0,Halt,0
