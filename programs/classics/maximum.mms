% Find the maximum: Knuth, TAOCP Algorithm 1.2.10M.
% Afterwards MAX is the greatest of X[1], ..., X[n], and j is the last
% place that has it. Indices are kept times 8. It takes exactly n mems.
% The maximum changes A times: H(n)-1 on the average.
%! array Keys
%! bound n
%! computes maximum
%! count A M4

Keys     GREG  0
N        GREG  0

MAX      IS    $0             the book's m
j        IS    $1
k        IS    $2
X        IS    $3             the address of X[0]
xk       IS    $4             X[k]
t        IS    $5             scratch

         LOC   #100
Main     BZ    N,Done
M1       SUBU  X,Keys,8       M1. Initialize.
         SLU   j,N,3          j <- n.
         LDO   MAX,X,j        m <- X[n].
         SUBU  k,j,8          k <- n-1.
M2       BZ    k,Done         M2. All tested?
M3       LDO   xk,X,k         M3. Compare.
         CMP   t,xk,MAX
         PBNP  t,M5           To M5 if X[k] <= m.
M4       SET   j,k            M4. Change m.
         SET   MAX,xk
M5       SUBU  k,k,8          M5. Decrease k.
         JMP   M2
Done     SET   $255,0
         TRAP  0,Halt,0
