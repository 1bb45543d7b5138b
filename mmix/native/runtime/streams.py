"""The calls for input and output, as far as a handle's buffer can serve them.

All else is left to machine/io/system.py: opening, closing, seeking, a buffer that is full or has
run out, and a handle that is misused. The routine gives the result of the call with its sign bit
flipped, so that 0 can mean that it has not been done.
"""

from __future__ import annotations

from collections.abc import Callable

from mmix.isa import DATA_SEGMENT, SIGN, TRAPS
from mmix.machine import special as r
from mmix.machine.io.channel import DATA, HAS_ENDED, LARGEST_BUFFER, POSITION, SIZE
from mmix.machine.io.handles import EMPTY_STRINGS, ROOM, SINKS, SOURCES
from mmix.machine.io.system import WARNINGS
from mmix.machine.memory.page_table import HASH_FACTOR
from mmix.machine.memory.window import PAGE
from mmix.native import words as w
from mmix.native.ir import Operand, Value, Variable, Words
from mmix.native.runtime.copying import piece, span_or_copy
from mmix.native.runtime.memory import read, write
from mmix.native.runtime.routine import Body, routine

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
    with f.loop(lambda: size.value.test("ult", LARGEST_BUFFER)):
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
        f.fail_if(~is_warning | self.argument.test("eq", SIGN))  # that result cannot be given
        self.handle, size = f.constant(2), Variable(f, 0)
        text = f.words.address(w.SCRATCH).cast("ptrtoint")
        for trip, warning in enumerate(map(str.encode, WARNINGS)):
            with f.when(kind.test("eq", trip)):
                number = f"i{8 * len(warning)} {int.from_bytes(warning, 'little')}"
                f.emit(f"store {number}, {text.cast('inttoptr', 'ptr').typed}, align 1")
                size.value = f.constant(len(warning))
        with f.each(0, 16) as k:
            digit = f.g[r.W] - 4 >> 60 - (k << 2) & 15
            character = digit + digit.test("ult", 10).select(ord("0"), ord("a") - 10)
            write(f, text + size.value + k, 1, character)
        write(f, text + size.value + 16, 1, f.constant(ord("\n")))
        self._put(size.value + 17, lambda host: f.copy(host, text, size.value + 17))
        return self.argument

    def fread(self) -> Operand:
        f, (address, size) = self.f, self._pair()
        buffer, source, left = self._buffer(SOURCES)
        self._answer_at_end(buffer, size.test("ult", 1 << 32), 0 - size)
        f.fail_if(size.test("ugt", left) | size.test("eq", 0))
        f.fail_if(f.call("copy_in", source, address, size).test("eq", 0))
        buffer[POSITION] += size
        return 0

    def fgets(self, width: int = 1) -> Operand:
        f, (address, count) = self.f, self._pair()
        buffer, source, left = self._buffer(SOURCES)
        if width == 1:
            self._answer_at_end(buffer, count.test("ugt", 1), -1)
        wanted = (count - 1).intrinsic("umin", 1 << 32) * width
        line = _length(f, source, wanted.intrinsic("umin", left & -width), width, ord("\n"))
        size = (line + width).intrinsic("umin", wanted)
        f.fail_if(size.test("ugt", left) | count.test("eq", 0))
        # The closing zero is put in the buffer for a moment, so that one copy does all or nothing.
        following = read(f, source + size, width)
        write(f, source + size, width, f.constant(0))
        worked = f.call("copy_in", source, address & -width, size + width)
        write(f, source + size, width, following)
        f.fail_if(worked.test("eq", 0))
        buffer[POSITION] += size
        return size >> width - 1

    def fgetws(self) -> Operand:
        return self.fgets(2)

    def fwrite(self) -> Operand:
        self._send(*self._pair())
        return 0

    def fputs(self, width: int = 1) -> Operand:
        f, address = self.f, self.argument
        self._buffer(SINKS)  # or else Python would not come to see an empty string
        size = Variable(f, _string_length(f, address & -width, width))
        if width == 2:
            with f.when((address & 1).test("ne", 0), likely=False):  # it starts with half a wyde
                is_empty = read(f, piece(f, address, f.constant(1), False)[0], 1).test("eq", 0)
                size.value = is_empty.select(0, size.value - 1)
        with f.when(size.value.test("eq", 0), likely=False):
            self._let_python_see_once()
        self._send(address, size.value)
        return size.value >> width - 1

    def fputws(self) -> Operand:
        return self.fputs(2)

    def _let_python_see_once(self) -> None:
        """Fail the first time that this TRAP finds an empty string at an unlikely address.

        It may be a number or characters that were meant to be printed, and Python then warns.
        """
        f, address = self.f, self.argument
        is_unlikely = address.test("ult", DATA_SEGMENT) | (address >> 48 & 0xFF).test("ne", 0)
        with f.when(is_unlikely):
            key = ~(address ^ self.location << 32)
            k = (key * HASH_FACTOR >> 56) + EMPTY_STRINGS
            known, self.table[k] = self.table[k], key
            f.fail_if(known.test("ne", key))

    def _answer_at_end(self, buffer: Words, is_usual: Value, result: Operand) -> None:
        """Give `result` if the input has ended, so that a loop that overlooks this is not slow."""
        has_ended = buffer[HAS_ENDED].test("ne", 0)
        self.f.give_if(has_ended & is_usual, self.f.constant(result) ^ SIGN)

    def _pair(self) -> tuple[Value, Value]:
        host = span_or_copy(self.f, self.argument & -8, 16)
        return read(self.f, host, 8), read(self.f, host + 8, 8)

    def _buffer(self, direction: int) -> tuple[Words, Value, Value]:
        """The handle's buffer, the host's address of its position, and the bytes after that."""
        address = self.table[self.handle + direction]
        self.f.fail_if(address.test("eq", 0))
        buffer = Words(address)
        return buffer, buffer[DATA] + buffer[POSITION], buffer[SIZE] - buffer[POSITION]

    def _send(self, address: Value, size: Value) -> None:
        def copy(host: Value) -> None:
            with self.f.when(size.test("ne", 0), likely=True):
                self.f.fail_if(self.f.call("copy_out", host, address, size).test("eq", 0))

        self._put(size, copy)

    def _put(self, size: Value, copy: Callable[[Value], None]) -> None:
        """Write so many bytes, which `copy` puts at the address that it is given."""
        buffer, host, left = self._buffer(SINKS)
        self.f.fail_if(size.test("ugt", left.intrinsic("umin", self.table[ROOM])))
        copy(host)
        self.table[ROOM] -= size
        buffer[POSITION] += size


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
