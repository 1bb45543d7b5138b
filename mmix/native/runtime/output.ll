; Output.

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
