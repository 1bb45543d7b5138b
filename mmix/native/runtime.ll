; The rarer paths of native code. A function that fails sends its caller to the interpreter, and
; has then done nothing that the interpreter would not have done first.
;
; Shorthand, spelled out by runtime.py:
;   (..          the arguments %g and %arena, and a convention that preserves the host's registers
;   &g[L]        the address of a word of g, of the arena, or of a window or slot
;   $NAME        a constant of arena.py, or the size of the ring

; ---- Memory

; The last window that starts at or before the address.
define ptr @window_below(.., i64 %address) {
start:
  %windows = &arena[WINDOWS]
  %count.at = &arena[WINDOW_COUNT]
  %count = load i64, ptr %count.at
  br label %halve
halve:
  %low = phi ptr [%windows, %start], [%low.next, %halve]
  %left = phi i64 [%count, %start], [%left.next, %halve]
  %half = lshr i64 %left, 1
  %middle = getelementptr [$SLOT_WORDS x i64], ptr %low, i64 %half
  %middle.start = load i64, ptr %middle
  %above = icmp uge i64 %address, %middle.start
  %low.next = select i1 %above, ptr %middle, ptr %low
  %left.next = sub i64 %left, %half
  %more = icmp ugt i64 %left.next, 1
  br i1 %more, label %halve, label %done
done:
  ret ptr %low.next
}

; Point a slot at the window for an address, and return the host's address; null if there is none.
define ptr @find(.., i64 %slot.index, i64 %address) {
  %window = call ptr @window_below(.., i64 %address)
  %slot = getelementptr i64, ptr %arena, i64 %slot.index
  %words = load <$SLOT_WORDS x i64>, ptr %window, align 8
  store <$SLOT_WORDS x i64> %words, ptr %slot, align 8
  %size.at = &window[SIZE]
  %host.at = &window[HOST]
  %start = load i64, ptr %window
  %size = load i64, ptr %size.at
  %host = load ptr, ptr %host.at
  %offset = sub i64 %address, %start
  %inside = icmp ult i64 %offset, %size
  %pointer = getelementptr i8, ptr %host, i64 %offset
  %result = select i1 %inside, ptr %pointer, ptr null
  ret ptr %result
}

; The same for a store, which must miss translated code and may have to pay for a new page.
; The slot is left empty for a window that holds code, so that every store there comes here.
define ptr @find_for_store(.., i64 %slot.index, i64 %address, i64 %size) {
begin:
  %pointer = call ptr @find(.., i64 %slot.index, i64 %address)
  %slot = getelementptr i64, ptr %arena, i64 %slot.index
  %size.at = &slot[SIZE]
  %code.end.at = &arena[CODE_END]
  %start = load i64, ptr %slot
  %window.size = load i64, ptr %size.at
  %code.end = load i64, ptr %code.end.at
  %has.code = icmp ult i64 %start, %code.end
  %slot.size = select i1 %has.code, i64 0, i64 %window.size
  store i64 %slot.size, ptr %size.at
  %missing = icmp eq ptr %pointer, null
  br i1 %missing, label %fail, label %found
found:
  %among.code = icmp ult i64 %address, %code.end
  br i1 %among.code, label %code, label %page
code:  ; the map has a byte for each tetrabyte, and an even length
  %map.at = &arena[CODE]
  %map = load ptr, ptr %map.at
  %first = lshr i64 %address, 2
  %octa = lshr i64 %size, 3
  %last = add i64 %first, %octa
  %first.at = getelementptr i8, ptr %map, i64 %first
  %last.at = getelementptr i8, ptr %map, i64 %last
  %first.mark = load i8, ptr %first.at
  %last.mark = load i8, ptr %last.at
  %either = or i8 %first.mark, %last.mark
  %translated = icmp ne i8 %either, 0
  br i1 %translated, label %fail, label %page
page:
  %marks.at = &slot[MARKS]
  %marks = load ptr, ptr %marks.at
  %offset = sub i64 %address, %start
  %number = lshr i64 %offset, $PAGE_BITS
  %mark.at = getelementptr i8, ptr %marks, i64 %number
  %mark = load i8, ptr %mark.at
  %paid = icmp ne i8 %mark, 0
  br i1 %paid, label %done, label %new
new:
  %spare.at.at = &arena[SPARE_PAGES]
  %spare.at = load ptr, ptr %spare.at.at
  %spare = load i64, ptr %spare.at
  %affordable = icmp sgt i64 %spare, 0
  br i1 %affordable, label %pay, label %fail
pay:
  %less = sub i64 %spare, 1
  store i64 %less, ptr %spare.at
  store i8 1, ptr %mark.at
  br label %done
done:
  ret ptr %pointer
fail:
  ret ptr null
}

; ---- The register stack

; The entry of the ring that stands for an address of the stack.
define ptr @ring_entry(.., i64 %address) {
  %ring.at = &arena[RING]
  %turn.at = &g[TURN]
  %ring = load ptr, ptr %ring.at
  %turn = load i64, ptr %turn.at
  %index = lshr i64 %address, 3
  %turned = add i64 %index, %turn
  %place = and i64 %turned, $RING_MASK
  %entry = getelementptr i64, ptr %ring, i64 %place
  ret ptr %entry
}

; The host's address of $0. If the hole before it and `size` locals do not lie side by side, the
; ring is first turned to bring them to its middle.
define ptr @frame(.., i64 %size) {
start:
  %ring.at = &arena[RING]
  %turn.at = &g[TURN]
  %O.at = &g[O]
  %ring = load ptr, ptr %ring.at
  %turn = load i64, ptr %turn.at
  %O = load i64, ptr %O.at
  %index = lshr i64 %O, 3
  %turned = add i64 %index, %turn
  %place = and i64 %turned, $RING_MASK
  %hole = sub i64 %place, 1
  %room = sub i64 $RING_SIZE, %size
  %fits = icmp ult i64 %hole, %room
  br i1 %fits, label %done, label %rotate
rotate:
  %room.up = add i64 %room, 1
  %middle = lshr i64 %room.up, 1
  %distance = sub i64 %middle, %place
  %new.turn = add i64 %turn, %distance
  %new.turn.reduced = and i64 %new.turn, $RING_MASK
  store i64 %new.turn.reduced, ptr %turn.at
  %scratch = &arena[SCRATCH]
  %by = and i64 %distance, $RING_MASK
  %head = shl i64 %by, 3
  %all = shl i64 $RING_SIZE, 3
  %tail = sub i64 %all, %head
  %wrapping = getelementptr i8, ptr %ring, i64 %tail
  %moved = getelementptr i8, ptr %ring, i64 %head
  call void @llvm.memcpy(ptr %scratch, ptr %wrapping, i64 %head, i1 false)
  call void @llvm.memmove(ptr %moved, ptr %ring, i64 %tail, i1 false)
  call void @llvm.memcpy(ptr %ring, ptr %scratch, i64 %head, i1 false)
  br label %done
done:
  %final = phi i64 [%place, %start], [%middle, %rotate]
  %frame = getelementptr i64, ptr %ring, i64 %final
  ret ptr %frame
}

; Spill until so many locals fit in the ring.
define i1 @make_room(.., i64 %count) {
start:
  %O.at = &g[O]
  %S.at = &g[S]
  %O = load i64, ptr %O.at
  br label %look
look:
  %S = load i64, ptr %S.at
  %bytes = sub i64 %O, %S
  %hidden = ashr i64 %bytes, 3
  %needed = add i64 %hidden, %count
  %fits = icmp ult i64 %needed, $RING_SIZE
  br i1 %fits, label %done, label %place
place:
  %to = call ptr @find_for_store(.., i64 $STACK_SLOT, i64 %S, i64 8)
  %missing = icmp eq ptr %to, null
  br i1 %missing, label %done, label %spill
spill:
  %from = call ptr @ring_entry(.., i64 %S)
  %value = load i64, ptr %from
  %swapped = call i64 @llvm.bswap(i64 %value)
  store i64 %swapped, ptr %to
  %S.next = add i64 %S, 8
  store i64 %S.next, ptr %S.at
  %spills.at = &g[SPILLS_OUT]
  %spills = load i64, ptr %spills.at
  %spills.next = add i64 %spills, 1
  store i64 %spills.next, ptr %spills.at
  br label %look
done:
  ret i1 %fits
}

; Raise rL to k+1, from k or less.
define i1 @make_local(.., i64 %k) {
start:
  %count = add i64 %k, 1
  %L.at = &g[L]
  %O.at = &g[O]
  %L = load i64, ptr %L.at
  %O = load i64, ptr %O.at
  %fits = call i1 @make_room(.., i64 %count)
  br i1 %fits, label %clear, label %done
clear:
  %j = phi i64 [%L, %start], [%j.next, %clear]
  %bytes = shl i64 %j, 3
  %address = add i64 %O, %bytes
  %entry = call ptr @ring_entry(.., i64 %address)
  store i64 0, ptr %entry
  %j.next = add i64 %j, 1
  store i64 %j.next, ptr %L.at
  %more = icmp ult i64 %j, %k
  br i1 %more, label %clear, label %done
done:
  ret i1 %fits
}

; Put the number of locals after the last of them, for a push that hides them all.
define i1 @mark_hole(.., i64 %L) {
  %count = add i64 %L, 1
  %fits = call i1 @make_room(.., i64 %count)
  br i1 %fits, label %mark, label %done
mark:
  %O.at = &g[O]
  %O = load i64, ptr %O.at
  %bytes = shl i64 %L, 3
  %address = add i64 %O, %bytes
  %hole = call ptr @ring_entry(.., i64 %address)
  store i64 %L, ptr %hole
  br label %done
done:
  ret i1 %fits
}

; Bring back the caller's registers for a POP. It fails rather than overwrite a local.
define i1 @unspill(..) {
start:
  %O.at = &g[O]
  %S.at = &g[S]
  %L.at = &g[L]
  %O = load i64, ptr %O.at
  %L = load i64, ptr %L.at
  %hole.address = sub i64 %O, 8
  %hole = call ptr @ring_entry(.., i64 %hole.address)
  br label %look
look:
  %S = load i64, ptr %S.at
  %bytes = sub i64 %O, %S
  %hidden = lshr i64 %bytes, 3
  %mark = load i64, ptr %hole
  %x = and i64 %mark, 255
  %complete = icmp ugt i64 %hidden, %x
  br i1 %complete, label %done, label %place
place:
  %S.next = sub i64 %S, 8
  %from = call ptr @find(.., i64 $STACK_SLOT, i64 %S.next)
  %missing = icmp eq ptr %from, null
  %in.use = add i64 %hidden, %L
  %full = icmp uge i64 %in.use, $RING_MASK
  %stuck = or i1 %missing, %full
  br i1 %stuck, label %done, label %fetch
fetch:
  %to = call ptr @ring_entry(.., i64 %S.next)
  %swapped = load i64, ptr %from
  %value = call i64 @llvm.bswap(i64 %swapped)
  store i64 %value, ptr %to
  store i64 %S.next, ptr %S.at
  %spills.at = &g[SPILLS_IN]
  %spills = load i64, ptr %spills.at
  %spills.next = add i64 %spills, 1
  store i64 %spills.next, ptr %spills.at
  br label %look
done:
  ret i1 %complete
}

; ---- Division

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

; ---- Floating point. These give the bits of the result, or -1 for failure.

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

; Round in the given mode, knowing the nearest number and the sign of what it falls short by.
define i64 @settle(.., i64 %mode, double %y, double %z, double %nearest, double %error) {
  %y.moderate = call i1 @is_moderate(.., double %y)
  %z.moderate = call i1 @is_moderate(.., double %z)
  %moderate = and i1 %y.moderate, %z.moderate
  %defined = fcmp ord double %error, 0.0
  %safe = and i1 %moderate, %defined
  %bits = bitcast double %nearest to i64
  br i1 %safe, label %look, label %fail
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

; ---- Output

; How many bytes from the address on are in its window and would fit in the buffer; 0 for none.
define i64 @output_reach(.., i64 %address) {
  %from = call ptr @find(.., i64 $OUTPUT_SLOT, i64 %address)
  %slot = &arena[OUTPUT_SLOT]
  %size.at = &slot[SIZE]
  %room.at = &arena[OUTPUT_ROOM]
  %length.at = &arena[OUTPUT_LENGTH]
  %start = load i64, ptr %slot
  %size = load i64, ptr %size.at
  %room = load i64, ptr %room.at
  %length = load i64, ptr %length.at
  %offset = sub i64 %address, %start
  %in.window = call i64 @llvm.usub.sat(i64 %size, i64 %offset)
  %in.buffer = sub i64 %room, %length
  %reach = call i64 @llvm.umin(i64 %in.window, i64 %in.buffer)
  ret i64 %reach
}

define i1 @put_bytes(.., i64 %address, i64 %size) {
  %reach = call i64 @output_reach(.., i64 %address)
  %fits = icmp ult i64 %size, %reach
  br i1 %fits, label %copy, label %done
copy:
  %from = call ptr @find(.., i64 $OUTPUT_SLOT, i64 %address)
  %buffer = &arena[OUTPUT]
  %length.at = &arena[OUTPUT_LENGTH]
  %length = load i64, ptr %length.at
  %to = getelementptr i8, ptr %buffer, i64 %length
  call void @llvm.memcpy(ptr %to, ptr %from, i64 %size, i1 false)
  %length.next = add i64 %length, %size
  store i64 %length.next, ptr %length.at
  br label %done
done:
  ret i1 %fits
}

; Returns the length of the string, or -1.
define i64 @put_string(.., i64 %address) {
start:
  %reach = call i64 @output_reach(.., i64 %address)
  %from = call ptr @find(.., i64 $OUTPUT_SLOT, i64 %address)
  br label %more
more:
  %size = phi i64 [0, %start], [%size.next, %look]
  %within = icmp ult i64 %size, %reach
  br i1 %within, label %look, label %fail
look:
  %byte.at = getelementptr i8, ptr %from, i64 %size
  %byte = load i8, ptr %byte.at
  %size.next = add i64 %size, 1
  %ended = icmp eq i8 %byte, 0
  br i1 %ended, label %copy, label %more
copy:
  call i1 @put_bytes(.., i64 %address, i64 %size)
  ret i64 %size
fail:
  ret i64 -1
}
