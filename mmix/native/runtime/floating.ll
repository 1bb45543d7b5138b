; Floating point. These give the bits of the result, or -1 for failure.

declare double @remainder(double, double)

; Whether x is zero or between 2^-450 and 2^450. With such operands nothing below overflows or
; underflows, and so the rounding errors are found exactly.
define i1 @is_moderate(.., double %x) {
  %bits = bitcast double %x to i64
  %unsigned = shl i64 %bits, 1
  %zero = icmp eq i64 %unsigned, 0
  %exponent = lshr i64 %unsigned, 53
  %above.least = sub i64 %exponent, 573
  %within = icmp ult i64 %above.least, 900
  %moderate = or i1 %zero, %within
  ret i1 %moderate
}

; Whether x, the host's result for extreme operands, is right and leaves rA as it is: either it is
; exact, or it has overflowed or underflowed, and that is recorded already and causes no trip.
define i1 @is_harmless(.., i64 %mode, double %y, double %z, double %x) {
  %x.size = call double @llvm.fabs(double %x)
  %y.size = call double @llvm.fabs(double %y)
  %z.size = call double @llvm.fabs(double %z)
  %x.infinite = fcmp oeq double %x.size, 0x7FF0000000000000
  %y.infinite = fcmp oeq double %y.size, 0x7FF0000000000000
  %z.infinite = fcmp oeq double %z.size, 0x7FF0000000000000
  %x.zero = fcmp oeq double %x, 0.0
  %y.zero = fcmp oeq double %y, 0.0
  %z.zero = fcmp oeq double %z, 0.0
  %x.number = fcmp ord double %x, 0.0
  %x.tiny = fcmp olt double %x.size, 0x0020000000000000
  %infinite = or i1 %y.infinite, %z.infinite
  %zero = or i1 %y.zero, %z.zero
  %from.infinity = and i1 %infinite, %x.number
  %from.zero = and i1 %zero, %x.zero
  %exact = or i1 %from.infinity, %from.zero
  %A.at = &g[A]
  %A = load i64, ptr %A.at
  %events = select i1 %x.tiny, i64 u0x05, i64 u0x09  ; U and X, or O and X
  %with.trips = mul i64 %events, u0x101
  %found = and i64 %A, %with.trips
  %recorded = icmp eq i64 %found, %events
  %near = icmp eq i64 %mode, 0
  %overflow = select i1 %z.zero, i1 false, i1 %x.infinite
  %lost = or i1 %x.tiny, %overflow
  %quiet = and i1 %recorded, %near
  %lost.again = and i1 %lost, %quiet
  %harmless = or i1 %exact, %lost.again
  ret i1 %harmless
}

; Round in the given mode, knowing the nearest number and the sign of what it falls short by.
define i64 @settle(.., i64 %mode, double %y, double %z, double %nearest, double %error) {
  %y.moderate = call i1 @is_moderate(.., double %y)
  %z.moderate = call i1 @is_moderate(.., double %z)
  %moderate = and i1 %y.moderate, %z.moderate
  %defined = fcmp ord double %error, 0.0
  %safe = and i1 %moderate, %defined
  %bits = bitcast double %nearest to i64
  br i1 %safe, label %look, label %extreme
look:
  %exact = fcmp oeq double %error, 0.0
  br i1 %exact, label %done, label %inexact
inexact:
  %A.at = &g[A]
  %A = load i64, ptr %A.at
  %trip = and i64 %A, 256
  %enabled = icmp ne i64 %trip, 0
  br i1 %enabled, label %fail, label %round
round:
  %A.next = or i64 %A, 1
  store i64 %A.next, ptr %A.at
  %low = fcmp ogt double %error, 0.0
  %positive = icmp sge i64 %bits, 0
  %too.large = xor i1 %low, %positive
  %off = icmp eq i64 %mode, 1
  %wrong.side = select i1 %low, i64 2, i64 3
  %directed = icmp eq i64 %mode, %wrong.side
  %moves = select i1 %off, i1 %too.large, i1 %directed
  %unit = select i1 %too.large, i64 -1, i64 1
  %change = select i1 %moves, i64 %unit, i64 0
  %rounded = add i64 %bits, %change
  ret i64 %rounded
done:
  ret i64 %bits
extreme:
  %harmless = call i1 @is_harmless(.., i64 %mode, double %y, double %z, double %nearest)
  br i1 %harmless, label %done, label %fail
fail:
  ret i64 -1
}

; The error of a sum is that of TAOCP, Theorem 4.2.2B. In rounding down, x - x is -0.
define i64 @fadd(.., i64 %mode, double %y, double %z) {
  %x = fadd double %y, %z
  %z.part = fsub double %x, %y
  %y.part = fsub double %x, %z.part
  %y.error = fsub double %y, %y.part
  %z.error = fsub double %z, %z.part
  %error = fadd double %y.error, %z.error
  %y.minus = fneg double %y
  %x.minus = fsub double %y.minus, %z
  %x.down = fneg double %x.minus
  %down = icmp eq i64 %mode, 3
  %nearest = select i1 %down, double %x.down, double %x
  %result = call i64 @settle(.., i64 %mode, double %y, double %z, double %nearest, double %error)
  ret i64 %result
}

define i64 @fmul(.., i64 %mode, double %y, double %z) {
  %x = fmul double %y, %z
  %x.minus = fneg double %x
  %error = call double @llvm.fma(double %y, double %z, double %x.minus)
  %result = call i64 @settle(.., i64 %mode, double %y, double %z, double %x, double %error)
  ret i64 %result
}

define i64 @fdiv(.., i64 %mode, double %y, double %z) {
  %x = fdiv double %y, %z
  %x.minus = fneg double %x
  %rest = call double @llvm.fma(double %x.minus, double %z, double %y)
  %error = fmul double %rest, %z
  %result = call i64 @settle(.., i64 %mode, double %y, double %z, double %x, double %error)
  ret i64 %result
}

define i64 @fsqrt(.., i64 %mode, double %z) {
  %x = call double @llvm.sqrt(double %z)
  %x.minus = fneg double %x
  %error = call double @llvm.fma(double %x.minus, double %x, double %z)
  %result = call i64 @settle(.., i64 %mode, double %z, double %z, double %x, double %error)
  ret i64 %result
}

; 1 if `distance` is clearly within rE times the power of 2 just above |x|; 0 if clearly not.
define i64 @is_near(.., double %x, double %distance) {
  %E.at = &g[E]
  %epsilon = load double, ptr %E.at
  %bits = bitcast double %x to i64
  %exponent = and i64 %bits, u0x7FF0000000000000
  %power = bitcast i64 %exponent to double
  %twice = fadd double %power, %power
  %radius = fmul double %twice, %epsilon
  %inner = fmul double %radius, 0x3FEFFFFFFFFFF000
  %outer = fmul double %radius, 0x3FF0000000000800
  %near = fcmp ole double %distance, %inner
  %far = fcmp ogt double %distance, %outer
  %x.moderate = call i1 @is_moderate(.., double %x)
  %epsilon.moderate = call i1 @is_moderate(.., double %epsilon)
  %epsilon.bits = bitcast double %epsilon to i64
  %positive = icmp sge i64 %epsilon.bits, 0
  %moderate = and i1 %x.moderate, %epsilon.moderate
  %usable = and i1 %moderate, %positive
  %clear = or i1 %near, %far
  %decided = and i1 %usable, %clear
  %count = zext i1 %near to i64
  %result = select i1 %decided, i64 %count, i64 -3
  ret i64 %result
}

; How many of y and z are near the other.
define i64 @nearness(.., double %y, double %z) {
  %difference = fsub double %y, %z
  %distance = call double @llvm.fabs(double %difference)
  %one = call i64 @is_near(.., double %y, double %distance)
  %other = call i64 @is_near(.., double %z, double %distance)
  %count = add i64 %one, %other
  %result = call i64 @llvm.smax(i64 %count, i64 -1)
  ret i64 %result
}
