"""The calls for input and output, where a handle's buffer is enough. See machine/system.py.

The routine gives the result of the call with its sign bit flipped, so that 0 can mean failure.
"""

from __future__ import annotations

from collections.abc import Callable

from mmix.isa import DATA_SEGMENT, SIGN, TRAPS
from mmix.machine import special as r
from mmix.machine.io import buffers as b
from mmix.machine.io import handle_table as h
from mmix.machine.io.system import WARNINGS
from mmix.machine.memory.page_table import HASH_FACTOR
from mmix.machine.memory.window import PAGE
from mmix.native import words as w
from mmix.native.ir import Operand, Value, Variable, Words
from mmix.native.runtime import files  # noqa: F401
from mmix.native.runtime.copying import piece, span_or_copy
from mmix.native.runtime.memory import read, write
from mmix.native.runtime.routine import Body, routine

_LONG_LINE = 1024
_VECTOR = 32  # bytes that are searched at once


def _length(f: Body, host: Value, most: Value, width: int, last: int) -> Value:
    """The bytes before the first character `last`, or `most` if it is not within those."""
    size, found, count = Variable(f, 0), f.new_block(), _VECTOR // width
    vector, lane = f"<{count} x i{8 * width}>", f"i{8 * width} {last << 8 * (width - 1)}"
    with f.loop(lambda: (size.value + _VECTOR).test("ule", most)):
        pointer = (host + size.value).cast("inttoptr", "ptr")
        characters = f.value(vector, f"load {vector}, {pointer.typed}, align 1")
        text = f"icmp eq {characters.typed}, <{', '.join([lane] * count)}>"
        hits = f.value(f"<{count} x i1>", text).cast("bitcast", f"i{count}").cast("zext")
        with f.when(hits.test("ne", 0)):
            size.value += (63 - (hits & 0 - hits).leading_zeros()) * width
            f.jump(found)
        size.value += _VECTOR
    with f.loop(lambda: size.value.test("ult", most)):
        with f.when(read(f, host + size.value, width).test("eq", last)):
            f.jump(found)
        size.value += width
    f.jump(found)
    f.block = found
    return size.value


def _string_length(f: Body, address: Value, width: int) -> Value:
    size, found = Variable(f, 0), f.new_block()
    with f.loop(lambda: size.value.test("ult", b.LONG_BLOCK)):
        host, most = piece(f, address + size.value, f.constant(PAGE), storing=False)
        size.value += (length := _length(f, host, most, width, 0))
        with f.when(length.test("ult", most), likely=True):
            f.jump(found)
    f.give(0)
    f.block = found
    return size.value


class _Call:
    """Writes the code for the calls. Each method is like its namesake in System."""

    def __init__(self, f: Body, handle: Value, argument: Value, location: Value) -> None:
        self.f, self.handle, self.argument, self.location = f, handle, argument, location
        self.table = Words(f.words[w.SYSTEM])

    def halt(self) -> Operand:
        """Only the warning of the default trip handler."""
        f, kind = self.f, self.location >> 4
        is_warning = self.handle.test("eq", 1) & kind.test("ult", len(WARNINGS))
        f.fail_if(~is_warning | self.argument.test("eq", SIGN))
        self.handle, size = f.constant(2), Variable(f, 0)
        self._use(h.WRITE, self.argument)
        text = f.words[w.SYSTEM] + 8 * h.SCRATCH
        for trip, warning in enumerate(map(str.encode, WARNINGS)):
            with f.when(kind.test("eq", trip)):
                number = f"i{8 * len(warning)} {int.from_bytes(warning, 'little')}"
                f.emit(f"store {number}, {text.cast('inttoptr', 'ptr').typed}, align 1")
                size.value = f.constant(len(warning))
        with f.each(0, 16) as k:
            digit = f.g[r.W] - 4 >> 60 - (k << 2) & 15
            write(f, text + size.value + k, 1, digit + digit.test("ult", 10).select(48, 87))
        write(f, text + size.value + 16, 1, f.constant(ord("\n")))
        self._put(size.value + 17, lambda host: f.copy(host, text, size.value + 17))
        return self.argument

    def fopen(self) -> Operand:
        f, (address, mode), rights = self.f, self._pair(), self.f.constant(0)
        f.fail_if(self.table[self.handle + h.NATIVE_FILES].test("eq", 0))
        size, name = _string_length(f, address, 1), f.words[w.SYSTEM] + 8 * h.NAME
        f.fail_if(size.test("ugt", h.LONGEST_NAME))
        f.fail_if(f.call("copy_out", name, address, size + 1).test("eq", 0))
        self.fclose()
        self._answer_if(mode.test("uge", len(h.MODES)), -1)
        for k, granted in enumerate(h.MODES):
            rights = mode.test("eq", k).select(granted, rights)
        result = f.call("open_file", self.handle, rights)
        f.fail_if(result.test("eq", 0))
        return result.intrinsic("smin", 0)

    def fclose(self) -> Operand:
        f, is_open = self.f, self.table[self.handle + h.RIGHTS].test("ne", 0)
        with f.when(is_open):
            f.fail_if(f.call("close_file", self.handle).test("eq", 0))
        return is_open.select(0, -1)

    def fread(self) -> Operand:
        f, (address, size) = self.f, self._pair()
        self._use(h.READ, ~size)
        self._answer_if((size >> 32).test("ne", 0), ~size)
        self._answer_if(size.test("eq", 0), 0)
        buffer, source, unread, is_last = self._unread(size)
        f.fail_if(size.test("ugt", unread) & ~is_last)
        done = size.intrinsic("umin", unread)
        self._answer_if(done.test("eq", 0), 0 - size)
        f.fail_if(f.call("copy_in", source, address, done).test("eq", 0))
        buffer[b.POSITION] += done
        return done - size

    def fgets(self, width: int = 1) -> Operand:
        f, (address, count) = self.f, self._pair()
        self._answer_if(count.test("eq", 0), -1)
        self._use(h.READ, -1)
        wanted = (count - 1).intrinsic("umin", 1 << 32) * width
        buffer, source, unread, is_last = self._unread(wanted.intrinsic("umin", _LONG_LINE))
        line = _length(f, source, wanted.intrinsic("umin", unread & -width), width, ord("\n"))
        taken = Variable(f, (line + width).intrinsic("umin", wanted))
        size = Variable(f, taken.value)
        with f.when(taken.value.test("ugt", unread), likely=False):  # the line does not end
            f.fail_if(~is_last | unread.test("uge", b.BLOCK))
            if width == 1:
                self._answer_if(unread.test("eq", 0), -1)
            taken.value, size.value = unread, _length(f, source, line, 1, 0) if width == 1 else line
        following = read(f, end := source + size.value, width)
        write(f, end, width, f.constant(0))
        worked = f.call("copy_in", source, address & -width, size.value + width)
        write(f, end, width, following)
        f.fail_if(worked.test("eq", 0))
        buffer[b.POSITION] += taken.value
        return size.value >> width - 1

    def fgetws(self) -> Operand:
        return self.fgets(2)

    def fwrite(self) -> Operand:
        address, size = self._pair()
        self._use(h.WRITE, 0 - size)
        self._send(address, size)
        return 0

    def fputs(self, width: int = 1) -> Operand:
        f, address = self.f, self.argument
        self._use(h.WRITE, -1)
        size = Variable(f, _string_length(f, address & -width, width))
        if width == 2:
            with f.when((address & 1).test("ne", 0), likely=False):  # it starts with half a wyde
                is_empty = read(f, piece(f, address, f.constant(1), False)[0], 1).test("eq", 0)
                size.value = is_empty.select(0, size.value - 1)
        is_odd = address.test("ult", DATA_SEGMENT) | (address >> 48 & 0xFF).test("ne", 0)
        with f.when(size.value.test("eq", 0) & is_odd, likely=False):
            # It may be a number or characters, meant to be printed. Python hears once, and warns.
            key = ~(address ^ self.location << 32)
            k = (key * HASH_FACTOR >> 56) + h.EMPTY_STRINGS
            known, self.table[k] = self.table[k], key
            f.fail_if(known.test("ne", key))
        self._send(address, size.value)
        return size.value >> width - 1

    def fputws(self) -> Operand:
        return self.fputs(2)

    def fseek(self) -> Operand:
        f, rights, offset = self.f, self.table[self.handle + h.RIGHTS], self.argument
        self._answer_if((rights & h.SEEK).test("eq", 0), -1)
        is_two_way = (rights & h.TWO_WAY).test("ne", 0)
        self.table[self.handle + h.RIGHTS] = is_two_way.select(rights | h.READ | h.WRITE, rights)
        self._answer_if((offset + (1 << 31) >> 32).test("ne", 0), -1)
        buffer = self._buffer(h.SOURCES)
        f.fail_if(buffer[b.ALLOWED].test("ne", b.MAY_SEEK) | buffer[b.END].test("eq", b.UNKNOWN))
        position = offset.test("slt", 0).select(buffer[b.END] + offset + 1, offset)
        self._answer_if(position.test("slt", 0), -1)
        buffer[b.POSITION] = buffer[b.ANCHOR] = position
        return 0

    def ftell(self) -> Operand:
        self._answer_if((self.table[self.handle + h.RIGHTS] & h.SEEK).test("eq", 0), -1)
        buffer = self._buffer(h.SOURCES)
        self.f.fail_if(buffer[b.ALLOWED].test("ult", b.MAY_TELL))
        return buffer[b.POSITION]

    def _answer_if(self, condition: Value, result: Operand) -> None:
        self.f.give_if(condition, self.f.constant(result) ^ SIGN)

    def _use(self, right: int, refusal: Operand) -> None:
        """The handle must have this right, and loses the opposite one."""
        rights = self.table[self.handle + h.RIGHTS]
        self._answer_if((rights & right).test("eq", 0), refusal)
        self.table[self.handle + h.RIGHTS] = rights & ~(right ^ h.READ ^ h.WRITE)

    def _pair(self) -> tuple[Value, Value]:
        host = span_or_copy(self.f, self.argument & -8, 16)
        return read(self.f, host, 8), read(self.f, host + 8, 8)

    def _buffer(self, direction: int) -> Words:
        address = self.table[self.handle + direction]
        self.f.fail_if(address.test("eq", 0))
        return Words(address)

    def _unread(self, wanted: Value) -> tuple[Words, Value, Value, Value]:
        """The buffer, the address and number of the bytes ahead, and whether those are the last."""
        f, buffer = self.f, self._buffer(h.SOURCES)
        position, end = buffer[b.POSITION], Variable(f, buffer[b.END])

        def ahead() -> Value:
            return buffer[b.SIZE].intrinsic("usub.sat", position - buffer[b.START])

        unread = ahead()
        with f.when(unread.test("ult", wanted) & (position + unread).test("ult", end.value), False):
            end.value = f.call("refill", self.table[self.handle + h.SOURCES], unread, wanted)
        unread = ahead()
        is_last = (position + unread).test("uge", end.value)
        return buffer, buffer[b.DATA] + buffer[b.SIZE] - unread, unread, is_last

    def _send(self, address: Value, size: Value) -> None:
        def copy(host: Value) -> None:
            self.f.fail_if(self.f.call("copy_out", host, address, size).test("eq", 0))

        with self.f.when(size.test("ne", 0), likely=True):
            self._put(size, copy)

    def _put(self, size: Value, copy: Callable[[Value], None]) -> None:
        """Write one or more bytes, which `copy` puts at the address that it is given."""
        f, buffer = self.f, self._buffer(h.SINKS)
        offset, held = buffer[b.POSITION] - buffer[b.START], buffer[b.SIZE]
        room = buffer[b.CAPACITY].intrinsic("usub.sat", offset)
        f.fail_if(size.test("ugt", room.intrinsic("umin", self.table[h.ROOM])))
        with f.when(offset.test("ugt", held), likely=False):  # past the end, it leaves a hole
            f.fail_if((buffer[b.START] + held).test("ult", buffer[b.END]))
            f.clear((buffer[b.DATA] + held).cast("inttoptr", "ptr"), offset - held)
        copy(buffer[b.DATA] + offset)
        with f.each(offset >> b.MARK_BITS, (offset + size - 1 >> b.MARK_BITS) + 1) as k:
            f.store(buffer[b.MARKS] + k, f.constant(1, "i8"))
        self.table[h.ROOM] -= size
        buffer[b.POSITION] += size
        buffer[b.SIZE] = held.intrinsic("umax", offset + size)
        buffer[b.END] = buffer[b.END].intrinsic("umax", buffer[b.POSITION])


@routine
def trap(f: Body, function: Value, handle: Value, argument: Value, location: Value) -> None:
    blocks = {k: f.new_block() for k, name in enumerate(TRAPS) if hasattr(_Call, name.lower())}
    f.switch(function, blocks, otherwise := f.new_block())
    for k, block in blocks.items():
        f.block = block
        call = getattr(_Call(f, handle, argument, location), TRAPS[k].lower())
        f.give(f.constant(call()) ^ SIGN)
    f.block = otherwise
    f.give(0)
