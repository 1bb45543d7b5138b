"""The register stack, as in machine/registers.py."""

from __future__ import annotations

from mmix.machine import special as r
from mmix.machine.registers import SAVED, SPILLS_IN, SPILLS_OUT, TURN
from mmix.native import words as w
from mmix.native.ir import Operand, Value, Variable, Words
from mmix.native.runtime.memory import locate, read, write
from mmix.native.runtime.routine import Body, routine


def ring_entry(f: Body, address: Value) -> Value:
    """The entry of the ring that stands for an address of the stack."""
    return Words(f.words[w.RING]).address((address >> 3) + f.g[TURN] & f.words[w.RING_MASK])


def hidden(f: Body) -> Value:
    """The number of pushed entries that are still in the ring."""
    return (f.g[r.O] - f.g[r.S]).binary("ashr", 3)


def _failure(f: Body) -> str:
    block, f.block = f.block, f.new_block()
    f.give(0)
    failure, f.block = f.block, block
    return failure


@routine
def frame(f: Body, size: Value) -> None:
    """The host's address of $0, for a region. If the hole before it and `size` locals do not lie
    side by side, the ring is first turned to bring them to its middle."""
    ring, mask = Words(f.words[w.RING]), f.words[w.RING_MASK]
    place, room = (f.g[r.O] >> 3) + f.g[TURN] & mask, mask + 1 - size
    with f.when((place - 1).test("uge", room), likely=False):
        head = (room + 1 >> 1) - place & mask
        tail, scratch = mask + 1 - head, f.words.address(w.SCRATCH)
        f.g[TURN] = f.g[TURN] + head & mask
        f.copy(scratch, ring.address(tail), head << 3)
        f.copy(ring.address(head), ring.base, tail << 3)
        f.copy(ring.base, scratch, head << 3)
    f.give(ring_entry(f, f.g[r.O]).cast("ptrtoint"))


def _make_room(f: Body, count: Value) -> None:
    with f.loop(lambda: (hidden(f) + count).test("sgt", f.words[w.RING_MASK])):
        address = f.g[r.S]
        host = locate(f, w.SPILL_SLOT, address, 8, True, 0, lambda: _failure(f))
        write(f, host, 8, f.load(ring_entry(f, address)))
        f.g[r.S] = address + 8
        f.g[SPILLS_OUT] += 1


@routine
def make_room(f: Body, count: Value) -> None:
    """Spill until so many locals fit in the ring."""
    _make_room(f, count)
    f.give(1)


@routine
def make_local(f: Body, k: Value) -> None:
    """Raise rL to k+1, from k or less."""
    with f.when((hidden(f) + k).test("sge", f.words[w.RING_MASK]), likely=False):
        f.fail_if(f.call("make_room", k + 1).test("eq", 0))
    with f.each(f.g[r.L], k + 1) as j:
        f.store(ring_entry(f, f.g[r.O] + (j << 3)), f.constant(0))
    f.g[r.L] = k + 1
    f.give(1)


@routine
def unspill(f: Body, results: Value) -> None:
    """Bring back the caller's registers for a POP. It fails rather than overwrite a result."""
    hole, wanted = ring_entry(f, f.g[r.O] - 8), f.g[r.L].intrinsic("umin", results)
    with f.loop(lambda: hidden(f).test("ule", f.load(hole) & 0xFF)):
        f.fail_if((hidden(f) + wanted).test("ugt", f.words[w.RING_MASK]))
        address = f.g[r.S] - 8
        host = locate(f, w.UNSPILL_SLOT, address, 8, False, 0, lambda: _failure(f))
        f.store(ring_entry(f, address), read(f, host, 8))
        f.g[r.S] = address
        f.g[SPILLS_IN] += 1
    f.give(1)


def _span(f: Body, routine: str, address: Value, size: Operand) -> Value:
    host = f.call(routine, address, size)
    f.fail_if(host.test("eq", 0) | f.words[w.WATCHED_SPILLS].test("ne", 0))
    return host


def _move_context(f: Body, host: Value, stacked: Value, saving: bool) -> Value:
    """Copy so many entries of the ring, from rS on, and then the registers, to or from `host`.
    Returns the number of octabytes, with that of rG and rA, which the caller moves."""
    bottom, place = f.g[r.S], Variable(f, host)

    def move(register: Value) -> None:
        if saving:
            write(f, place.value, 8, f.load(register))
        else:
            f.store(register, read(f, place.value, 8))
        place.value += 8

    with f.each(0, stacked) as k:
        move(ring_entry(f, bottom + (k << 3)))
    with f.each(f.g[r.G], 256) as k:
        move(f.g.address(k))
    for number in SAVED:
        move(f.g.address(number))
    count = (place.value - host >> 3) + 1
    f.g[SPILLS_OUT if saving else SPILLS_IN] += count
    with f.each(0, f.words[w.LEVEL_COUNT].test("ne", 0).select(count, 0)) as k:
        f.call("touch", bottom + ((k if saving else count - 1 - k) << 3), 0)
    return count


@routine
def save(f: Body) -> None:
    stacked = hidden(f) + f.g[r.L] + 1
    size = stacked + (256 + len(SAVED) + 1 - f.g[r.G]) << 3
    host = _span(f, "span_for_store", f.g[r.S], size)
    hole = ring_entry(f, f.g[r.O] + (f.g[r.L] << 3))
    f.store(hole, f.load(hole) & -1 << 32 | f.g[r.L])
    _move_context(f, host, stacked, saving=True)
    write(f, host + size - 8, 8, f.g[r.G] << 56 | f.g[r.A])
    f.g[r.O] = f.g[r.S] = f.g[r.S] + size
    f.g[r.L] = 0
    f.give(1)


@routine
def unsave(f: Body, top: Value) -> None:
    packed = read(f, _span(f, "span_for_load", top, 8), 8)
    first_global = (packed >> 56).intrinsic("umax", 32)
    hole = top - (256 + len(SAVED) + 1 - first_global << 3)
    count = read(f, _span(f, "span_for_load", hole, 8), 8) & 0xFF
    bottom = hole - (count << 3)
    host = _span(f, "span_for_load", bottom, top + 8 - bottom)
    f.g[r.G], f.g[r.A] = first_global, packed & 0x3FFFF
    f.g[r.L] = count.intrinsic("umin", first_global)
    f.g[r.O] = f.g[r.S] = bottom
    _move_context(f, host, count + 1, saving=False)
    f.give(1)
