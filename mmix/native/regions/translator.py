"""A region as one LLVM function, which the native interpreter calls.

The function goes to the entry whose address is in the arena, and runs from trace to trace. A GO,
or a POP to an unexpected place, comes back to that same dispatch, which returns if it does not know
the address. Fuel is looked at only there and on jumping back, so a region keeps its own size in
reserve.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import itemgetter
from typing import NamedTuple

from mmix.machine import special as r
from mmix.native import words as w
from mmix.native.regions.frame import Carried, Exit, Frame
from mmix.native.regions.selection import Region
from mmix.native.regions.trace import Trace


class Translated(NamedTuple):
    module: str
    """In LLVM's language; it defines the function `region`."""
    routines: Sequence[str]
    """Those of the runtime that it calls."""
    exits: Sequence[Exit]
    free_slot: int


def translate(region: Region, ring_size: int, counter: int, slot: int) -> Translated:
    """`counter` and `slot` are the first free ones in the arena."""
    f = Frame(region, ring_size, counter, slot)
    _begin(f)
    _dispatch(f)
    while f.unwritten:  # the busiest path first, since it may copy code and ask for registers
        f.unwritten.sort(key=itemgetter(0))
        f.unwritten.pop()[1]()
    module = f.definition("region") + "".join(f.declarations.values())
    return Translated(module, list(f.declarations), f.exits, f.free_slot)


def _begin(f: Frame) -> None:
    mode = f.region.mode
    fits = f.g[r.G].test("eq", mode.first_global) & (f.g[r.A] & mode.mask).test("eq", mode.status)
    f.give_if(~fits, w.DECLINED, likely=False)
    frame = f.call("frame", f.frame_size).cast("inttoptr", "ptr")
    carried = Carried(f.words[w.FUEL] - len(f.region.code), frame)
    f.dispatch.enter(carried, [(f.destination, f.words[w.PC])])


def _dispatch(f: Frame) -> None:
    carried, pc = f.dispatch.carried, f.destination
    entries = {}
    for entry in sorted(f.region.entries):
        f.block = entries[entry] = f.new_block()
        Trace(f, f.dispatch, entry).enter(entry, carried)
    f.block = elsewhere = f.new_block()
    f.leave(pc, carried.fuel, w.LANDED)
    f.block = f.dispatch.block
    with f.when(carried.fuel.test("slt", 0), likely=False):
        f.leave(pc, carried.fuel)
    f.switch(pc, entries, elsewhere)
