% The Mandelbrot set on a 48 by 32 grid. Points that escape add their
% final distance from the origin to a sum.
four     GREG  #4010000000000000
step     GREG  #3fb0147ae147ae14 About 1/16.
rounds   GREG  Rounds
sum      IS    $0
row      IS    $1
column   IS    $2
a        IS    $3
b        IS    $4
x        IS    $5
y        IS    $6
xx       IS    $7
yy       IS    $8
n        IS    $9
t        IS    $10
         LOC   #100
Main     SET   sum,0
Round    SET   row,32
Row      SUB   t,row,16
         FLOT  b,t
         FMUL  b,b,step
         SET   column,48
Point    SUB   t,column,33
         FLOT  a,t
         FMUL  a,a,step
         SET   x,a
         SET   y,b
         SET   n,100
1H       FMUL  xx,x,x
         FMUL  yy,y,y
         FADD  t,xx,yy
         FCMP  $11,t,four
         BP    $11,Escaped
         FMUL  y,x,y
         FADD  y,y,y
         FADD  y,y,b
         FSUB  x,xx,yy
         FADD  x,x,a
         SUB   n,n,1
         PBP   n,1B
         JMP   Next
Escaped  FSQRT t,t
         FDIV  t,t,four
         FADD  sum,sum,t
Next     SUB   column,column,1
         PBP   column,Point
         SUB   row,row,1
         PBP   row,Row
         SUB   rounds,rounds,1
         PBP   rounds,Round
         JMP   Report
