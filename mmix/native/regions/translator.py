"""A region as one LLVM function, which the native interpreter calls.

The function goes to the entry whose address is in the arena, and runs from trace to trace. A GO
or a POP comes back to that same dispatch, which returns if it does not know the address. Fuel is
looked at only there and at the head of each loop, so a region keeps its own size in reserve.
"""

from __future__ import annotations

from collections.abc import Sequence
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
    traces: dict[int, Trace] = {}
    traces.update((start, Trace(f, start, traces)) for start in region.leaders)
    for trace in traces.values():
        trace.write()
    for write_edge in f.edges:
        write_edge()
    _dispatch(f, traces)
    _leave(f)
    module = f.definition("region") + "".join(f.declarations.values())
    return Translated(module, list(f.declarations), f.exits, f.free_slot)


def _begin(f: Frame) -> None:
    mode = f.region.mode
    fits = f.g[r.G].test("eq", mode.first_global) & (f.g[r.A] & mode.mask).test("eq", mode.status)
    f.give_if(~fits, w.DECLINED, likely=False)
    frame = f.call("frame", f.frame_size).cast("inttoptr", "ptr")
    carried = Carried(f.words[w.FUEL] - len(f.region.code), frame)
    f.jump(f.dispatch.expect(carried, [(f.destination, f.words[w.PC])]))


def _dispatch(f: Frame, traces: dict[int, Trace]) -> None:
    carried, pc = f.dispatch.carried, f.destination
    landed, declined = f.new_block(), f.new_block()
    for f.block, result in ((landed, w.LANDED), (declined, w.DECLINED)):
        f.words[w.PC] = pc
        f.jump(f.leave.expect(carried, [(f.result, result)]))
    entries = {}
    for entry in sorted(f.region.entries):  # each checks what its trace assumes of rL
        f.block = entries[entry] = f.new_block()
        if known := f.region.leaders[entry]:
            with f.when(f.g[r.L].test("ult", known), likely=False):
                f.jump(declined)
        traces[entry].enter(f.block, carried, {})
    f.block = f.dispatch.block
    with f.when(carried.fuel.test("slt", 0), likely=False):
        f.jump(declined)
    f.switch(pc, entries, landed)


def _leave(f: Frame) -> None:
    f.block, carried = f.leave.block, f.leave.carried
    f.words[w.FUEL] = carried.fuel + len(f.region.code)
    f.give(f.result)
