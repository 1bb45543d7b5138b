; Memory.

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
