"""The calls for input and output, where a handle's buffer is enough. See machine/system.py.

The routine gives the result of the call with its sign bit flipped, so that 0 can mean failure.
"""

from __future__ import annotations

from collections.abc import Callable

from mmix.isa import DATA_SEGMENT, SIGN, TRAPS
from mmix.machine.buffers import DATA, END, HAS_ENDED, NEXT
from mmix.native import words as w
from mmix.native.ir import Operand, Value, Variable, Words
from mmix.native.runtime.memory import read, window_at, write
from mmix.native.runtime.routine import Body, routine


def _span(f: Body, address: Value, size: Operand, storing: bool = False) -> Value:
    host = f.call("span_for_store" if storing else "span_for_load", address, size)
    f.fail_if(host.test("eq", 0))
    return host


def _pair(f: Body, argument: Value) -> tuple[Value, Value]:
    host = _span(f, argument & -8, 16)
    return read(f, host, 8), read(f, host + 8, 8)


def _buffer(f: Body, table: int, handle: Value) -> tuple[Words, Value]:
    """Its words, and the address of its data."""
    address = f.words[handle + table]
    f.fail_if(address.test("eq", 0))
    return Words(address), address + 8 * DATA


def _length(f: Body, host: Value, most: Value, width: int, last: int) -> Value:
    """The bytes before the first character `last`; at least `most` if it is not within those."""
    size, found = Variable(f, 0), f.new_block()
    with f.loop(lambda: size.value.test("ult", most)):
        with f.when(read(f, host + size.value, width).test("eq", last)):
            f.jump(found)
        size.value += width
    f.jump(found)
    f.block = found
    return size.value


def _put(f: Body, handle: Value, host: Value, size: Value) -> None:
    buffer, data = _buffer(f, w.WRITERS, handle)
    f.fail_if(size.test("ugt", f.words[w.OUTPUT_ROOM]))
    f.copy(data + buffer[END], host, size)
    buffer[END] += size
    f.words[w.OUTPUT_ROOM] -= size


def _fwrite(f: Body, handle: Value, argument: Value) -> Operand:
    address, size = _pair(f, argument)
    _put(f, handle, _span(f, address, size.intrinsic("umax", 1)), size)
    return 0


def _fputs(f: Body, handle: Value, address: Value, location: Value, width: int = 1) -> Operand:
    start, length, host, _ = window_at(f, address)
    f.fail_if(length.test("eq", 0) | (address & width - 1).test("ne", 0))
    most = (start + length - address).intrinsic("umin", f.words[w.OUTPUT_ROOM] & -width)
    size = _length(f, host + address, most, width, 0)
    f.fail_if(size.test("uge", most))
    with f.when(size.test("eq", 0) & address.test("ult", DATA_SEGMENT), likely=False):
        # It may be a number that was meant to be printed. Python hears of that once, and warns.
        latest, f.words[w.EMPTY_STRING] = f.words[w.EMPTY_STRING], address ^ location << 32
        f.fail_if(latest.test("ne", f.words[w.EMPTY_STRING]))
    _put(f, handle, _span(f, address, size + width), size)
    return size >> width - 1


def _fread(f: Body, handle: Value, argument: Value) -> Operand:
    (address, size), (buffer, data) = _pair(f, argument), _buffer(f, w.READERS, handle)
    f.give_if(buffer[HAS_ENDED].test("ne", 0) & (size >> 32).test("eq", 0), 0 - size ^ SIGN)
    f.fail_if(size.test("ugt", buffer[END] - buffer[NEXT]))
    f.copy(_span(f, address, size, storing=True), data + buffer[NEXT], size)
    buffer[NEXT] += size
    return 0


def _fgets(f: Body, handle: Value, argument: Value, width: int = 1) -> Operand:
    (address, count), (buffer, data) = _pair(f, argument), _buffer(f, w.READERS, handle)
    f.fail_if(count.test("ult", 2))
    if width == 1:
        f.give_if(buffer[HAS_ENDED].test("ne", 0), f.constant(-1) ^ SIGN)
    wanted = (count - 1).intrinsic("umin", 1 << 32) * width
    unread, source = buffer[END] - buffer[NEXT] & -width, data + buffer[NEXT]
    line = _length(f, source, wanted.intrinsic("umin", unread), width, ord("\n")) + width
    size = buffer[HAS_ENDED].test("ne", 0).select(0, line.intrinsic("umin", wanted))
    f.fail_if(size.test("ugt", unread))
    host = _span(f, address & -width, size + width, storing=True)
    f.copy(host, source, size)
    write(f, host + size, width, f.constant(0))
    buffer[NEXT] += size
    return size >> width - 1


@routine
def trap(f: Body, function: Value, handle: Value, argument: Value, location: Value) -> None:
    calls: dict[str, Callable[[], Operand]] = {
        "Fread": lambda: _fread(f, handle, argument),
        "Fgets": lambda: _fgets(f, handle, argument),
        "Fgetws": lambda: _fgets(f, handle, argument, 2),
        "Fwrite": lambda: _fwrite(f, handle, argument),
        "Fputs": lambda: _fputs(f, handle, argument, location),
        "Fputws": lambda: _fputs(f, handle, argument, location, 2),
    }
    for name, call in calls.items():
        with f.when(function.test("eq", TRAPS.index(name))):
            f.give(f.constant(call()) ^ SIGN)
    f.give(0)
