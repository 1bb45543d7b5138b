"""A region as one LLVM function, which the native interpreter calls.

The function is given the number of an entry, and runs from there from trace to trace. A jump that
has no trace to go to, such as a GO or a POP, looks its destination up in the table of all entries.
It goes on in this region, or passes to another by a tail call, or returns to the interpreter.
Fuel is looked at only there and on jumping back, so a region keeps its own size in reserve.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from mmix.machine import special as r
from mmix.native import words as w
from mmix.native.ir import Operand, Value, Variable
from mmix.native.regions.frame import Allocation, Exit, Frame, Head
from mmix.native.regions.selection import Region
from mmix.native.regions.trace import Trace
from mmix.native.runtime.routine import SIGNATURE


class Translated(NamedTuple):
    module: str
    """In LLVM's language; it defines the function `region`."""
    routines: Sequence[str]
    """Those of the runtime that it calls."""
    entries: Mapping[int, int]
    exits: Sequence[Exit]
    free: Allocation


def translate(region: Region, ring_size: int, first: Allocation) -> Translated:
    f = Frame(region, ring_size, first)
    entry = Variable(f, Value(f, "i64", "%entry"))
    choose = f.new_block()
    _begin(f, choose)
    _look_up(f, entry, choose)
    _choose(f, entry, choose)
    f.block = f.decline
    _leave(f, f.fuel.value.test("slt", 0).select(w.OUT_OF_FUEL, w.DECLINED))
    _take_exit(f, f.exit, f.check_and_dispatch)
    _take_exit(f, f.bail_out, f.decline)
    while f.unwritten:  # the busiest path first, since it may copy code and ask for registers
        f.unwritten.sort(key=itemgetter(0))
        f.unwritten.pop()[1]()
    module = f.definition("region", "%fuel", "%entry") + "".join(f.declarations.values())
    return Translated(module, list(f.declarations), f.entries, f.exits, f.free)


def _begin(f: Frame, choose: str) -> None:
    """Check what the region takes to be constant."""
    mode = f.region.mode
    differences = (f.g[r.G] ^ mode.first_global) | ((f.g[r.A] & mode.mask) ^ mode.status)
    with f.unless(differences.test("eq", 0)):
        f.jump(f.decline)
    f.check_locals()
    f.jump(choose)


def _look_up(f: Frame, entry: Variable, choose: str) -> None:
    """Find the entry at the destination. Rotating the address makes an odd one too large."""
    f.block = f.check_and_dispatch
    f.check_locals()
    f.jump(f.dispatch)

    f.block = f.dispatch
    index = (f.destination.value >> 2) | (f.destination.value << 62)
    with f.unless(index.test("ult", f.words[w.ENTRY_TABLE_LENGTH])):
        _leave(f, w.LANDED)
    entry.value = f.load(f.words[w.ENTRY_TABLE] + (index << 1), "i16").cast("zext")
    f.jump(choose)


def _choose(f: Frame, entry: Variable, choose: str) -> None:
    """Go to an entry of this region or of another, or return if the entry is 0."""
    blocks = {}
    for address, number in f.entries.items():
        f.block = blocks[number] = f.new_block()
        Trace(f, Head(f.block), address).enter_from_outside()

    f.block = choose
    with f.unless(f.fuel.value.test("sge", 0)):
        f.jump(f.decline)
    elsewhere = f.new_block()
    f.switch(entry.value, blocks, elsewhere)

    f.block = elsewhere
    with f.when(entry.value.test("eq", 0), likely=False):
        _leave(f, w.LANDED)
    f.words[w.PC] = f.destination.value
    function = f.words[entry.value + w.FUNCTIONS].cast("inttoptr", "ptr")
    arguments = f"{SIGNATURE}, i64 {f.fuel.value + len(f.region.code)}, i64 {entry.value}"
    f.give(f.value("i64", f"musttail call i64 {function}({arguments})"))


def _take_exit(f: Frame, block: str, then: str) -> None:
    """Do what the table of exits says. That needs less code than doing it at each exit."""
    f.block = block
    counter = f.counter.value
    f.words[counter] += 1
    exit = f.words.part((counter - w.COUNTERS) * w.EXIT_WORDS + w.EXITS)
    f.fuel.value -= exit[w.DONE]
    f.destination.value = exit[w.DESTINATION]
    f.jump(then)


def _leave(f: Frame, result: Operand) -> None:
    f.words[w.PC] = f.destination.value
    f.words[w.FUEL] = f.fuel.value + len(f.region.code)
    f.give(result)
