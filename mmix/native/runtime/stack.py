"""The register stack, as in machine/registers.py."""

from __future__ import annotations

from mmix.machine import special as r
from mmix.machine.registers import SAVED, SPILLS_IN, SPILLS_OUT, TURN
from mmix.native import words as w
from mmix.native.ir import Operand, Value, Words
from mmix.native.runtime.memory import locate, read, write
from mmix.native.runtime.routine import Body, routine

_MANY = 12  # entries, that are worth handling together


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


def _move_entries(f: Body, host: Value, address: Value, count: Value, saving: bool) -> None:
    """Copy so many entries of the ring, from that for `address` on, to or from `host`."""
    ring, first, mask = Words(f.words[w.RING]), (address >> 3) + f.g[TURN], f.words[w.RING_MASK]
    with f.each(0, count) as k:
        _move(f, ring.address(first + k & mask), host + (k << 3), saving)


def _move(f: Body, register: Value, host: Value, saving: bool) -> None:
    if saving:
        write(f, host, 8, f.load(register))
    else:
        f.store(register, read(f, host, 8))


def _move_many(f: Body, count: Value, saving: bool) -> None:
    """Spill or unspill so many entries at once, if they are many and no one is watching."""
    is_unseen = (f.words[w.OBSERVED] | f.words[w.WATCHED_SPILLS]).test("eq", 0)
    with f.when(count.test("sge", _MANY) & is_unseen, likely=False):
        address = f.g[r.S] if saving else f.g[r.S] - (count << 3)
        host = f.call("span_for_store" if saving else "span_for_load", address, count << 3)
        with f.when(host.test("ne", 0)):
            _move_entries(f, host, address, count, saving)
            f.g[r.S] = address + (count << 3) if saving else address
            f.g[SPILLS_OUT if saving else SPILLS_IN] += count


def _move_one(f: Body, saving: bool) -> None:
    address = f.g[r.S] if saving else f.g[r.S] - 8
    slot = w.SPILL_SLOT if saving else w.UNSPILL_SLOT
    host = locate(f, slot, address, 8, saving, 0, lambda: _failure(f))
    _move(f, ring_entry(f, address), host, saving)
    f.g[r.S] = address + 8 if saving else address
    f.g[SPILLS_OUT if saving else SPILLS_IN] += 1


@routine
def make_room(f: Body, count: Value) -> None:
    """Spill until so many locals fit in the ring."""
    _move_many(f, hidden(f) + count - f.words[w.RING_MASK], saving=True)
    with f.loop(lambda: (hidden(f) + count).test("sgt", f.words[w.RING_MASK])):
        _move_one(f, saving=True)
    f.give(1)


@routine
def make_local(f: Body, k: Value) -> None:
    """Raise rL to k+1, from k or less."""
    with f.when((hidden(f) + k).test("sge", f.words[w.RING_MASK]), likely=False):
        f.fail_if(f.call("make_room", k + 1).test("eq", 0))
    ring, first, mask = Words(f.words[w.RING]), (f.g[r.O] >> 3) + f.g[TURN], f.words[w.RING_MASK]
    low, high, f.g[r.L] = first + f.g[r.L], first + k + 1, k + 1
    with f.when((high - low).test("uge", _MANY), likely=False):
        before_end = (high - low).intrinsic("umin", mask + 1 - (low & mask))
        f.clear(ring.address(low & mask), before_end << 3)
        f.clear(ring.base, high - low - before_end << 3)
        f.give(1)
    with f.each(low, high) as j:
        ring[j & mask] = 0
    f.give(1)


@routine
def unspill(f: Body, results: Value) -> None:
    """Bring back the caller's registers for a POP. They may overwrite a result, after which POP
    could not be begun again; so where a load might fail, this fails first."""
    hole, wanted = ring_entry(f, f.g[r.O] - 8), f.g[r.L].intrinsic("umin", results)
    may_fail = f.words[w.WATCHED_READS + 1].test("ne", 0) | f.g[r.S].test("slt", 8 * 256)
    with f.loop(lambda: hidden(f).test("ule", f.load(hole) & 0xFF)):
        f.fail_if(may_fail & (hidden(f) + wanted).test("ugt", f.words[w.RING_MASK]))
        _move_one(f, saving=False)
        _move_many(f, may_fail.select(0, (f.load(hole) & 0xFF) + 1 - hidden(f)), saving=False)
    f.give(1)


def _span(f: Body, routine: str, address: Value, size: Operand) -> Value:
    host = f.call(routine, address, size)
    f.fail_if(host.test("eq", 0) | f.words[w.WATCHED_SPILLS].test("ne", 0))
    return host


def _move_context(f: Body, host: Value, stacked: Value, saving: bool) -> Value:
    """Copy so many entries of the ring, from rS on, and then the registers, to or from `host`.
    Returns the number of octabytes, with that of rG and rA, which the caller moves."""
    bottom, first_global = f.g[r.S], f.g[r.G]
    _move_entries(f, host, bottom, stacked, saving)
    with f.each(first_global, 256) as k:
        _move(f, f.g.address(k), host + (stacked + k - first_global << 3), saving)
    before = stacked + 256 - first_global
    for j, number in enumerate(SAVED):
        _move(f, f.g.address(number), host + (before + j << 3), saving)
    count = before + len(SAVED) + 1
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
