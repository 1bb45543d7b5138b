; SAVE and UNSAVE, where the context lies in one window and the mode stays as it is.

; The register that is k-th in a context, after the locals: $G to $255, rB to rR, rP, rW to rZ.
define ptr @saved_register(.., i64 %k) {
  %G.at = &g[G]
  %G = load i64, ptr %G.at
  %global = add i64 %G, %k
  %low = sub i64 %global, 256
  %high = add i64 %low, 16
  %is.global = icmp slt i64 %low, 0
  %is.low = icmp slt i64 %low, 7
  %special = select i1 %is.low, i64 %low, i64 %high
  %number = select i1 %is.global, i64 %global, i64 %special
  %register = getelementptr i64, ptr %g, i64 %number
  ret ptr %register
}

; Copy `stacked` entries of the ring, from rS on, and then `registers` registers, to or from `host`.
define i1 @move_context(.., ptr %host, i64 %stacked, i64 %registers, i1 %saving) {
start:
  %S.at = &g[S]
  %S = load i64, ptr %S.at
  %count = add i64 %stacked, %registers
  br label %next
next:
  %k = phi i64 [0, %start], [%k.next, %move]
  %in.ring = icmp ult i64 %k, %stacked
  br i1 %in.ring, label %ring, label %register
ring:
  %bytes = shl i64 %k, 3
  %address = add i64 %S, %bytes
  %entry = call ptr @ring_entry(.., i64 %address)
  br label %move
register:
  %j = sub i64 %k, %stacked
  %word = call ptr @saved_register(.., i64 %j)
  br label %move
move:
  %inside = phi ptr [%entry, %ring], [%word, %register]
  %outside = getelementptr i64, ptr %host, i64 %k
  %from = select i1 %saving, ptr %inside, ptr %outside
  %to = select i1 %saving, ptr %outside, ptr %inside
  %value = load i64, ptr %from
  %swapped = call i64 @llvm.bswap(i64 %value)
  store i64 %swapped, ptr %to
  %k.next = add i64 %k, 1
  %more = icmp ult i64 %k.next, %count
  br i1 %more, label %next, label %done
done:
  %out.at = &g[SPILLS_OUT]
  %in.at = &g[SPILLS_IN]
  %spills.at = select i1 %saving, ptr %out.at, ptr %in.at
  %spills = load i64, ptr %spills.at
  %moved = add i64 %count, 1  ; the caller moves the octabyte of rG and rA
  %spills.next = add i64 %spills, %moved
  store i64 %spills.next, ptr %spills.at
  ret i1 true
}

define i1 @save(.., i64 %A) {
start:
  %G.at = &g[G]
  %L.at = &g[L]
  %O.at = &g[O]
  %S.at = &g[S]
  %code.end.at = &arena[CODE_END]
  %G = load i64, ptr %G.at
  %L = load i64, ptr %L.at
  %O = load i64, ptr %O.at
  %S = load i64, ptr %S.at
  %code.end = load i64, ptr %code.end.at
  %local.bytes = shl i64 %L, 3
  %hole.address = add i64 %O, %local.bytes
  %below.hole = sub i64 %hole.address, %S
  %hole.index = lshr i64 %below.hole, 3
  %stacked = add i64 %hole.index, 1
  %registers = sub i64 268, %G
  %count = add i64 %stacked, %registers
  %bytes = shl i64 %count, 3
  %top = add i64 %S, %bytes
  %small = icmp ule i64 %bytes, $PAGE  ; so that the first and last octabytes pay for all its pages
  %past.code = icmp uge i64 %S, %code.end
  %usual = and i1 %small, %past.code
  br i1 %usual, label %first, label %fail
first:
  %host = call ptr @find_for_store(.., i64 $STACK_SLOT, i64 %S, i64 8)
  %missing = icmp eq ptr %host, null
  br i1 %missing, label %fail, label %last
last:
  %top.host = call ptr @find_for_store(.., i64 $STACK_SLOT, i64 %top, i64 8)
  %expected = getelementptr i8, ptr %host, i64 %bytes
  %together = icmp eq ptr %top.host, %expected
  br i1 %together, label %move, label %fail
move:
  %hole = call ptr @ring_entry(.., i64 %hole.address)
  %old = load i64, ptr %hole
  %high.half = and i64 %old, -4294967296
  %mark = or i64 %high.half, %L
  store i64 %mark, ptr %hole
  call i1 @move_context(.., ptr %host, i64 %stacked, i64 %registers, i1 true)
  %A.swapped = call i64 @llvm.bswap(i64 %A)
  %packed = or i64 %A.swapped, %G
  store i64 %packed, ptr %top.host
  %end = add i64 %top, 8
  store i64 %end, ptr %O.at
  store i64 %end, ptr %S.at
  store i64 0, ptr %L.at
  ret i1 true
fail:
  ret i1 false
}

define i1 @unsave(.., i64 %top) {
start:
  %A.at = &g[A]
  %G.at = &g[G]
  %L.at = &g[L]
  %O.at = &g[O]
  %S.at = &g[S]
  %G = load i64, ptr %G.at
  %top.host = call ptr @find(.., i64 $STACK_SLOT, i64 %top)
  %slot = &arena[STACK_SLOT]
  %window.start = load i64, ptr %slot
  %offset = sub i64 %top, %window.start
  %available = lshr i64 %offset, 3
  %registers = sub i64 268, %G
  %found = icmp ne ptr %top.host, null
  %hole.inside = icmp ugt i64 %available, %registers
  %readable = and i1 %found, %hole.inside
  br i1 %readable, label %look, label %fail
look:
  %hole.index = xor i64 %registers, -1
  %hole = getelementptr i64, ptr %top.host, i64 %hole.index
  %mark = load i64, ptr %hole
  %locals = lshr i64 %mark, 56
  %stacked = add i64 %locals, 1
  %count = add i64 %stacked, %registers
  %all.inside = icmp uge i64 %available, %count
  %swapped = load i64, ptr %top.host
  %packed = call i64 @llvm.bswap(i64 %swapped)
  %new.G = lshr i64 %packed, 56
  %same.G = icmp eq i64 %new.G, %G
  %A = load i64, ptr %A.at
  %change = xor i64 %A, %packed
  %overflow.trip = and i64 %change, u0x4000
  %same.trip = icmp eq i64 %overflow.trip, 0
  %same.mode = and i1 %same.G, %same.trip
  %usual = and i1 %all.inside, %same.mode
  br i1 %usual, label %move, label %fail
move:
  %back = mul i64 %count, -8
  %bottom = add i64 %top, %back
  %host = getelementptr i8, ptr %top.host, i64 %back
  %new.A = and i64 %packed, u0x3FFFF
  %L = call i64 @llvm.umin(i64 %locals, i64 %G)
  store i64 %new.A, ptr %A.at
  store i64 %L, ptr %L.at
  store i64 %bottom, ptr %O.at
  store i64 %bottom, ptr %S.at
  call i1 @move_context(.., ptr %host, i64 %stacked, i64 %registers, i1 false)
  ret i1 true
fail:
  ret i1 false
}
