; Division.

; The quotient of the 128 bits (high, low) by z > high: long division with two 32-bit digits,
; each guessed at most 2 too high (TAOCP, Theorem 4.3.1B).
define i64 @divide(.., i64 %high, i64 %low, i64 %z) {
  %shift = call i64 @llvm.ctlz(i64 %z, i1 true)
  %divisor = shl i64 %z, %shift
  %top = call i64 @llvm.fshl(i64 %high, i64 %low, i64 %shift)
  %bottom = shl i64 %low, %shift
  %first = call i64 @quotient_digit(.., i64 %top, i64 %bottom, i64 %divisor)
  %partial = call i64 @llvm.fshl(i64 %top, i64 %bottom, i64 32)
  %taken = mul i64 %first, %divisor
  %rest = sub i64 %partial, %taken
  %last.digit = shl i64 %bottom, 32
  %second = call i64 @quotient_digit(.., i64 %rest, i64 %last.digit, i64 %divisor)
  %upper = shl i64 %first, 32
  %quotient = or i64 %upper, %second
  ret i64 %quotient
}

; The quotient of `top`, followed by the high half of `next`, by a divisor of at least 2^63.
define i64 @quotient_digit(.., i64 %top, i64 %next, i64 %divisor) {
start:
  %leading = lshr i64 %divisor, 32
  %estimate = udiv i64 %top, %leading
  %guess = call i64 @llvm.umin(i64 %estimate, i64 4294967295)
  %top.wide = zext i64 %top to i128
  %digit = lshr i64 %next, 32
  %digit.wide = zext i64 %digit to i128
  %shifted = shl i128 %top.wide, 32
  %dividend = or i128 %shifted, %digit.wide
  %divisor.wide = zext i64 %divisor to i128
  br label %try
try:
  %q = phi i64 [%guess, %start], [%q.less, %try]
  %q.wide = zext i64 %q to i128
  %product = mul i128 %q.wide, %divisor.wide
  %too.high = icmp ugt i128 %product, %dividend
  %q.less = sub i64 %q, 1
  br i1 %too.high, label %try, label %done
done:
  ret i64 %q
}
