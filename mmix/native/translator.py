"""A region as one LLVM function.

The function goes to the entry whose address is in the arena, and runs from trace to trace. A GO,
a POP, or a jump out of the region comes back to that same dispatch, and from there goes straight
on to another region if one is linked. Fuel is looked at there and at the head of each loop, so a
run can overshoot by less than the size of a region.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from mmix.machine import special as r
from mmix.machine.instructions import INTEGER_OVERFLOW
from mmix.native import arena, control, floating, integer, runtime, variants
from mmix.native.exit_counters import Exit
from mmix.native.frame import SIGNATURE, Carried, Frame, Junction
from mmix.native.ir import METADATA, Value
from mmix.native.region import CODE_LIMIT, Region, Return
from mmix.native.trace import Trace

TRANSLATIONS = integer.translations() | floating.translations() | control.translations()


class Translated(NamedTuple):
    module: str
    """In LLVM's language; it defines the function `region`."""
    exits: Sequence[Exit]
    free_slot: int


def translate(region: Region, ring_size: int, counter: int, slot: int) -> Translated:
    """`counter` and `slot` are the first free ones in the arena."""
    f = Frame(region, ring_size, counter, slot)
    _begin(f)
    traces: dict[int, Trace] = {}
    traces.update((start, Trace(f, start, traces)) for start in region.leaders)
    for trace in traces.values():
        _translate_trace(trace)
    for write_edge in f.edges:
        write_edge()
    _dispatch(f, traces)
    body = f"define i64 @region{SIGNATURE} nounwind {{\n{f.text()}\n}}"
    return Translated(
        f"{body}\n{runtime.needed_by(body, ring_size)}\n{METADATA}", f.exits, f.free_slot
    )


def _translate_trace(t: Trace) -> None:
    f, region = t.f, t.f.region
    f.block = t.head.block
    if t.start in region.loops:
        t.require(t.carried.fuel.test("sge", 0))
    while True:
        t.i = i = region.code[t.address]
        if t.address in region.volatile:
            return variants.rewritten(t, _perform)
        if t.address in region.variants:
            return variants.resume(t, _perform)
        _perform(t, *t.operands())
        if not i.opcode.falls_through:
            return None
        t.advance()
        if t.address in region.interpreted:
            return t.bail_out()
        if t.address in region.leaders or t.address not in region.code:
            return t.jump(t.address, done=False)


def _perform(t: Trace, y: Value, z: Value) -> None:
    if t.i.opcode.sets_x:
        t.make_local(t.i.X)
    if (x := TRANSLATIONS[t.i.opcode.operation](t, y, z)) is not None:
        t.set_register(t.i.X, x)


def _begin(f: Frame) -> None:
    frame = f.call("frame", "ptr", f.frame_size)
    carried = Carried(f.load(f.word(arena.FUEL)), f.constant(0, "i1"), frame)
    f.jump(f.dispatch.expect(carried, [(f.destination, f.load(f.word(arena.PC)))]))


def _put_away(f: Frame, carried: Carried) -> None:
    work, fuel = f.word(f.work), f.word(arena.FUEL)
    f.store(work, f.load(work) + (f.load(fuel) - carried.fuel))
    f.store(fuel, carried.fuel)
    status = f.global_word(r.A)
    f.store(status, f.load(status) | carried.overflowed.cast("zext") * INTEGER_OVERFLOW)


def _dispatch(f: Frame, traces: dict[int, Trace]) -> None:
    carried, pc = f.dispatch.carried, f.destination
    inside, outside, refused = (f.new_block() for _ in range(3))
    f.block = f.dispatch.block
    f.branch(carried.fuel.test("sge", 0), inside, outside, likely=True)
    entries = {entry: _entry(f, traces[entry], refused) for entry in sorted(f.region.entries)}
    f.block = inside
    f.switch(pc, entries, outside)

    f.block = refused
    _put_away(f, carried)
    f.store(f.word(arena.PC), pc)
    f.emit(f"ret i64 {Return.REFUSED:d}")

    f.block = outside
    _put_away(f, carried)
    f.store(f.word(arena.PC), pc)
    _cross(f, pc, carried.fuel)

    _leave(f, f.leave)


def _entry(f: Frame, trace: Trace, refused: str) -> str:
    """The way from the dispatch to a trace, which checks what the trace assumes of rL."""
    f.block = entry = f.new_block()
    if known := f.region.leaders[trace.start]:
        enough = f.load(f.global_word(r.L)).test("uge", known)
        f.branch(enough, passed := f.new_block(), refused, likely=True)
        f.block = passed
    trace.enter(f.block, f.dispatch.carried, {})
    return entry


def _cross(f: Frame, pc: Value, fuel: Value) -> None:
    """Go on in the region that is linked for `pc`, or else return."""
    link = f.at(f.word(arena.LINKS), (pc >> 2 & arena.LINK_COUNT - 1) << 4)
    linked = f.load(link).test("eq", pc | arena.link_key(0, f.region.mode.number))
    go_on = linked & pc.test("ult", CODE_LIMIT) & fuel.test("sge", 0)
    f.branch(go_on, cross := f.new_block(), land := f.new_block())
    f.block = cross
    f.increment(f.word(arena.CROSSINGS))
    other = f.load(f.at(link, 8), "ptr")
    f.emit(f"ret {f.value('i64', f'musttail call i64 {other}{SIGNATURE}').typed}")
    f.block = land
    f.emit(f"ret i64 {Return.LANDED:d}")


def _leave(f: Frame, leave: Junction) -> None:
    f.block = leave.block
    if not leave.used:  # LLVM wants a way into every block that has a phi
        f.jump(leave.expect(leave.carried, [(f.exit_counter, 0)]))
        return
    _put_away(f, leave.carried)
    f.increment(f.at(f.arena, f.exit_counter << 3))
    f.emit(f"ret {f.exit_counter.typed}")
