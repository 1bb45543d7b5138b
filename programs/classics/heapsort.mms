% Heapsort: Williams and Floyd; Knuth, TAOCP Algorithm 5.2.3H.
% Afterwards K[1] <= ... <= K[n]. Indices are kept times 8. The keys
% K[l], ..., K[r] are a heap, with the greatest on top. Step H2
% decreases l P = floor(n/2) times, steps H5 and H6 compare C and D
% times, and B keys move up. If n > 1 it takes 4n+2P+B+C+D-4 mems.
%! array Keys
%! bound 3n*lg(n)+2n
%! computes sorted
%! count P Build
%! count B H7
%! count C H5
%! count D H6

Keys     GREG  0
N        GREG  0

i        IS    $0
j        IS    $1
l        IS    $2
r        IS    $3
K        IS    $4             the key being sifted
Kj       IS    $5             K[j]
Kjj      IS    $6             K[j+1]
K0       IS    $7             the address of K[0]
K1       IS    Keys           the address of K[1]
t        IS    $8             scratch

         LOC   #100
Main     CMP   t,N,2
         BN    t,Done
H1       SUBU  K0,K1,8        H1. Initialize.
         SRU   l,N,1
         8ADDU l,l,8          l <- floor(n/2)+1.
         SLU   r,N,3          r <- n.
H2       CMP   t,l,8          H2. Decrease l or r.
         PBZ   t,1F
Build    SUBU  l,l,8          If l > 1, set l <- l-1
         LDO   K,K0,l         and K <- K[l].
         JMP   H3
1H       LDO   K,K0,r         Otherwise set K <- K[r],
         LDO   t,K1,0
         STO   t,K0,r         K[r] <- K[1],
         SUBU  r,r,8          and r <- r-1.
         CMP   t,r,8
         PBP   t,H3
         STO   K,K1,0         If r = 1, set K[1] <- K and stop.
         JMP   Done
H3       SET   j,l            H3. Prepare for siftup.
H4       SET   i,j            H4. Advance downward.
         ADDU  j,j,j
         CMP   t,j,r
         BP    t,H8           To H8 if j > r.
         LDO   Kj,K0,j
         BZ    t,H6           To H6 if j = r.
H5       LDO   Kjj,K1,j       H5. Find the larger child.
         CMP   t,Kj,Kjj
         BNN   t,H6
         ADDU  j,j,8          j <- j+1.
         SET   Kj,Kjj
H6       CMP   t,K,Kj         H6. Larger than K?
         BNN   t,H8           To H8 if K >= K[j].
H7       STO   Kj,K0,i        H7. Move it up.
         JMP   H4
H8       STO   K,K0,i         H8. Store K.
         JMP   H2
Done     SET   $255,0
         TRAP  0,Halt,0
