% Euclid's algorithm: Knuth, TAOCP Algorithm 4.5.2A.
% Afterwards GCD is the greatest common divisor of u and v, which must
% not be negative. It makes no memory access, so its cost is in the T
% divisions, of 60 oops each. The least u > v > 0 that need T of them
% are the Fibonacci numbers F(T+2) and F(T+1), by Lame's theorem.
%! integers u v
%! bound 0
%! computes gcd
%! count T A2

u        GREG  0
v        GREG  0
GCD      IS    u

t        IS    $0             scratch

         LOC   #100
Main     IS    @
A1       BZ    v,Done         A1. v = 0?
A2       DIVU  t,u,v          A2. Take u mod v.
         SET   u,v
         GET   v,rR
         JMP   A1
Done     SET   $255,0
         TRAP  0,Halt,0
