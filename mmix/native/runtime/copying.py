"""Copying bytes between the host and simulated memory, where they may lie in several pieces."""

from __future__ import annotations

from mmix.machine.memory.window import PAGE
from mmix.native import words as w
from mmix.native.ir import Operand, Value, Variable
from mmix.native.runtime.routine import Body, routine


def piece(f: Body, address: Value, left: Value, storing: bool) -> tuple[Value, Value]:
    """The host's address and the number of those bytes that lie in the first page."""
    size = left.intrinsic("umin", PAGE - (address & PAGE - 1))
    f.fail_if(address.test("slt", 0))
    host = f.call("span_for_store" if storing else "span_for_load", address, size)
    if not storing:
        is_untouched = (host | f.words[w.WATCHED_READS + 1]).test("eq", 0)
        host = is_untouched.select(f.words.address(w.ZEROS).cast("ptrtoint"), host)
    f.fail_if(host.test("eq", 0))
    return host, size


def check_pieces(f: Body, address: Value, size: Value, storing: bool) -> None:
    """Fail unless all of these bytes can be reached."""
    done = Variable(f, 0)
    with f.loop(lambda: done.value.test("ult", size)):
        done.value += piece(f, address + done.value, size - done.value, storing)[1]


def span_or_copy(f: Body, address: Value, size: Operand) -> Value:
    """The host's address of these bytes, or of a copy at SCRATCH if they lie in pieces."""
    host = Variable(f, f.call("span_for_load", address, size))
    with f.when(host.value.test("eq", 0), likely=False):
        host.value = f.words.address(w.SCRATCH).cast("ptrtoint")
        f.fail_if(f.call("copy_out", host.value, address, size).test("eq", 0))
    return host.value


def _copy(f: Body, outside: Value, address: Value, size: Value, storing: bool) -> None:
    """Copy all of the bytes, or none."""
    whole = f.call("span_for_store" if storing else "span_for_load", address, size)
    with f.when(whole.test("ne", 0), likely=True):
        f.copy(*((whole, outside) if storing else (outside, whole)), size)
        f.give(1)
    check_pieces(f, address, size, storing)
    done = Variable(f, 0)
    with f.loop(lambda: done.value.test("ult", size)):
        host, length = piece(f, address + done.value, size - done.value, storing)
        there = outside + done.value
        f.copy(*((host, there) if storing else (there, host)), length)
        done.value += length
    f.give(1)


@routine
def copy_in(f: Body, source: Value, address: Value, size: Value) -> None:
    _copy(f, source, address, size, storing=True)


@routine
def copy_out(f: Body, destination: Value, address: Value, size: Value) -> None:
    _copy(f, destination, address, size, storing=False)
