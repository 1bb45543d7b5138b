; The register stack.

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
  %slot = &arena[SPILL_SLOT]
  %size.at = &slot[SIZE]
  %host.at = &slot[HOST]
  %marks.at = &slot[MARKS]
  %window.start = load i64, ptr %slot
  %size = load i64, ptr %size.at
  %offset = sub i64 %S, %window.start
  %inside = icmp ult i64 %offset, %size
  br i1 %inside, label %page, label %search
page:
  %host = load ptr, ptr %host.at
  %marks = load ptr, ptr %marks.at
  %usual = getelementptr i8, ptr %host, i64 %offset
  %number = lshr i64 %offset, $PAGE_BITS
  %mark.at = getelementptr i8, ptr %marks, i64 %number
  %mark = load i8, ptr %mark.at
  %paid = icmp ne i8 %mark, 0
  br i1 %paid, label %spill, label %search
search:
  %found = call ptr @find_for_store(.., i64 $SPILL_SLOT, i64 %S, i64 8)
  %missing = icmp eq ptr %found, null
  br i1 %missing, label %done, label %spill
spill:
  %to = phi ptr [%usual, %page], [%found, %search]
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

; Bring back the caller's registers for a POP. It fails rather than overwrite a result.
define i1 @unspill(.., i64 %results) {
start:
  %O.at = &g[O]
  %S.at = &g[S]
  %L.at = &g[L]
  %O = load i64, ptr %O.at
  %L = load i64, ptr %L.at
  %wanted = call i64 @llvm.umin(i64 %L, i64 %results)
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
  %in.use = add i64 %hidden, %wanted
  %full = icmp uge i64 %in.use, $RING_MASK
  br i1 %full, label %done, label %window
window:
  %slot = &arena[STACK_SLOT]
  %size.at = &slot[SIZE]
  %host.at = &slot[HOST]
  %window.start = load i64, ptr %slot
  %size = load i64, ptr %size.at
  %host = load ptr, ptr %host.at
  %offset = sub i64 %S.next, %window.start
  %usual = getelementptr i8, ptr %host, i64 %offset
  %inside = icmp ult i64 %offset, %size
  br i1 %inside, label %fetch, label %search
search:
  %found = call ptr @find(.., i64 $STACK_SLOT, i64 %S.next)
  %missing = icmp eq ptr %found, null
  br i1 %missing, label %done, label %fetch
fetch:
  %from = phi ptr [%usual, %window], [%found, %search]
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
