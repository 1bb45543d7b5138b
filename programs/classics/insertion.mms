% Straight insertion sort: Knuth, TAOCP Algorithm 5.2.1S.
% Afterwards K[1] <= ... <= K[n]. Indices are kept times 8. There are B
% moves, one for each inversion, and A times i decreases to zero; on
% the average B = n(n-1)/4 and A = H(n)-1. If n > 0 it takes exactly
% 3(n-1)+2B-A mems.
%! array Keys
%! bound n^2+n
%! computes sorted
%! count A Front
%! count B S4

Keys     GREG  0
N        GREG  0

i        IS    $0
j        IS    $1
n        IS    $2
K        IS    $3             the key being inserted
Ki       IS    $4             K[i]
K0       IS    $5             the address of K[0]
K1       IS    Keys           the address of K[1]
t        IS    $6             scratch

         LOC   #100
Main     SUBU  K0,K1,8
         SLU   n,N,3
         SET   j,8
S1       ADDU  j,j,8          S1. Loop on j.
         CMP   t,j,n
         BP    t,Done
S2       SUBU  i,j,8          S2. Set up i and K.
         LDO   K,K0,j         K <- K[j].
S3       LDO   Ki,K0,i        S3. Compare K : K[i].
         CMP   t,K,Ki
         BNN   t,S5           To S5 if K >= K[i].
S4       STO   Ki,K1,i        S4. Move K[i], decrease i.
         SUBU  i,i,8
         PBP   i,S3
Front    SWYM  K              K is the least so far.
S5       STO   K,K1,i         S5. K into K[i+1].
         JMP   S1
Done     SET   $255,0
         TRAP  0,Halt,0
