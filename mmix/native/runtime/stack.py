"""The register stack, as in machine/registers.py."""

from __future__ import annotations

from mmix.machine import special as r
from mmix.machine.registers import SAVED, SPILLS_IN, SPILLS_OUT, TURN
from mmix.native import words as w
from mmix.native.ir import Value, Variable, Words
from mmix.native.runtime.copying import check_pieces, span_or_copy
from mmix.native.runtime.memory import read, write
from mmix.native.runtime.routine import Body, routine

_FEW = 6  # so many entries are best handled one at a time
_LANES = 4  # of a vector of octabytes


def ring_entry(f: Body, address: Value) -> Value:
    """The entry of the ring that stands for an address of the stack."""
    return Words(f.words[w.RING]).address((address >> 3) + f.g[TURN] & f.words[w.RING_MASK])


def hidden(f: Body) -> Value:
    """The number of pushed entries that are still in the ring."""
    return (f.g[r.O] - f.g[r.S]).binary("ashr", 3)


@routine
def frame(f: Body, size: Value) -> None:
    """The host's address of $0, for a region. If the hole before it and `size` locals do not lie
    side by side, the ring is first turned to bring them to its middle."""
    ring, mask = Words(f.words[w.RING]), f.words[w.RING_MASK]
    place = (f.g[r.O] >> 3) + f.g[TURN] & mask
    room = mask + 1 - size
    with f.when((place - 1).test("uge", room), likely=False):
        head = (room + 1 >> 1) - place & mask
        tail = mask + 1 - head
        scratch = f.words.address(w.SCRATCH)
        f.g[TURN] = f.g[TURN] + head & mask
        f.copy(scratch, ring.address(tail), head << 3)
        f.copy(ring.address(head), ring.base, tail << 3)
        f.copy(ring.base, scratch, head << 3)
    f.give(ring_entry(f, f.g[r.O]).cast("ptrtoint"))


def _move(f: Body, register: Value, host: Value, saving: bool, type: str = "i64") -> None:
    host = host.cast("inttoptr", "ptr")
    source, target = (register, host) if saving else (host, register)
    value = f.value(type, f"load {type}, {source.typed}, align 8").intrinsic("bswap")
    f.emit(f"store {value.typed}, {target.typed}, align 8")


def _move_run(f: Body, registers: Words, host: Value, count: Value, saving: bool) -> None:
    """Copy so many registers that lie side by side, to or from `host`."""
    is_long = count.test("uge", _LANES)
    with f.each(0, is_long.select(0, count)) as k:
        _move(f, registers.address(k), host + (k << 3), saving)
    with f.each(0, is_long.select(count, 0), _LANES) as j:
        k = j.intrinsic("umin", count - _LANES)  # the last lot may overlap the one before it
        _move(f, registers.address(k), host + (k << 3), saving, f"<{_LANES} x i64>")


def _move_entries(f: Body, host: Value, address: Value, count: Value, saving: bool) -> None:
    """The same for entries of the ring, from that for `address` on."""
    ring = Words(f.words[w.RING])
    mask = f.words[w.RING_MASK]
    done = Variable(f, 0)
    with f.loop(lambda: done.value.test("ult", count)):
        first = (address >> 3) + done.value + f.g[TURN] & mask
        part = (count - done.value).intrinsic("umin", mask + 1 - first)
        _move_run(f, ring.part(first), host + (done.value << 3), part, saving)
        done.value += part


def _note_moved(f: Body, count: Value, saving: bool) -> None:
    f.g[r.S] += count * (8 if saving else -8)
    f.g[SPILLS_OUT if saving else SPILLS_IN] += count


def _slot(f: Body, saving: bool) -> tuple[int, Value, Value]:
    """The slot for spills or unspills, the address of the next one, and its offset in the slot."""
    slot, address = (w.SPILL_SLOT, f.g[r.S]) if saving else (w.UNSPILL_SLOT, f.g[r.S] - 8)
    return slot, address, address - f.words[slot + w.START]


def _move_few(f: Body, count: Value, saving: bool) -> None:
    """Spill or unspill so many entries and return, if they are few and the slot has them all."""
    slot, address, offset = _slot(f, saving)
    step, size = 8 if saving else -8, f.words[slot + w.SIZE]
    fits = offset.intrinsic("umax", offset + (count - 1) * step).test("ult", size)
    with f.when((count - 1).test("ult", _FEW) & fits, likely=True):
        _note_moved(f, count, saving)
        host = Variable(f, f.words[slot + w.HOST] + offset)
        left = Variable(f, count)
        ring, mask = Words(f.words[w.RING]), f.words[w.RING_MASK]
        index = Variable(f, (address >> 3) + f.g[TURN])
        with f.loop(lambda: left.value.test("ne", 0)):
            _move(f, ring.address(index.value & mask), host.value, saving)
            host.value += step
            index.value += step // 8
            left.value -= 1
        f.give(1)


def _move_some(f: Body, most: Value, saving: bool) -> None:
    """Spill or unspill at least one entry, and as many more as the slot then allows."""
    slot, address, offset = _slot(f, saving)
    host = f.either(
        offset.test("ult", f.words[slot + w.SIZE]),
        f.words[slot + w.HOST] + offset,
        lambda: f.call("find_for_store" if saving else "find_for_load", slot, address, 8, 0),
    )
    f.fail_if(host.test("eq", 0))
    offset = address - f.words[slot + w.START]
    size = f.words[slot + w.SIZE]
    room = offset.test("ult", size).select(size - offset if saving else offset + 8, 8)
    count = most.intrinsic("umin", room >> 3)
    below = 0 if saving else count - 1 << 3
    _move_entries(f, host - below, address - below, count, saving)
    _note_moved(f, count, saving)


def _excess(f: Body, count: Value) -> Value:
    return hidden(f) + count - f.words[w.RING_MASK]


@routine
def make_room(f: Body, count: Value) -> None:
    """Spill until so many locals fit in the ring. This and `unspill` do only the usual case
    themselves, so that they have few of the host's registers to save."""
    _move_few(f, _excess(f, count), saving=True)
    f.give(f.call("make_much_room", count))


@routine
def make_much_room(f: Body, count: Value) -> None:
    with f.loop(lambda: _excess(f, count).test("sgt", 0)):
        _move_some(f, _excess(f, count), saving=True)
    f.give(1)


@routine
def make_local(f: Body, k: Value) -> None:
    """Raise rL to k+1, from k or less."""
    with f.when((hidden(f) + k).test("sge", f.words[w.RING_MASK]), likely=False):
        f.fail_if(f.call("make_room", k + 1).test("eq", 0))
    ring = Words(f.words[w.RING])
    first = (f.g[r.O] >> 3) + f.g[TURN]
    mask = f.words[w.RING_MASK]
    low = first + f.g[r.L]
    high = first + k + 1
    f.g[r.L] = k + 1
    with f.when((high - low).test("ugt", _FEW), likely=False):
        before_end = (high - low).intrinsic("umin", mask + 1 - (low & mask))
        f.clear(ring.address(low & mask), before_end << 3)
        f.clear(ring.base, high - low - before_end << 3)
        f.give(1)
    with f.each(low, high) as j:
        ring[j & mask] = 0
    f.give(1)


@routine
def unspill(f: Body, results: Value) -> None:
    """Bring back the caller's registers for a POP."""
    slot, _, offset = _slot(f, saving=False)
    with f.when(offset.test("ult", f.words[slot + w.SIZE]), likely=True):
        spilled = (f.words[slot + w.HOST] + offset + 7).cast("inttoptr", "ptr")
        hole = hidden(f).test("eq", 0).select(spilled, ring_entry(f, f.g[r.O] - 8))
        _move_few(f, f.load(hole, "i8").cast("zext") + 1 - hidden(f), saving=False)
    f.give(f.call("unspill_many", results))


@routine
def unspill_many(f: Body, results: Value) -> None:
    """The registers may overwrite a result, after which POP could not be begun again; so where a
    load might fail, this fails first."""
    hole = ring_entry(f, f.g[r.O] - 8)
    wanted = f.g[r.L].intrinsic("umin", results)
    may_fail = f.words[w.WATCHED_READS + 1].test("ne", 0) | f.g[r.S].test("slt", 8 * 256)
    with f.loop(lambda: hidden(f).test("ule", f.load(hole) & 0xFF)):
        f.fail_if(may_fail & (hidden(f) + wanted).test("ugt", f.words[w.RING_MASK]))
        is_single = may_fail | hidden(f).test("eq", 0)
        _move_some(f, is_single.select(1, (f.load(hole) & 0xFF) + 1 - hidden(f)), saving=False)
    f.give(1)


def _context_to_store(f: Body, address: Value, size: Value) -> tuple[Value, Value]:
    """The host's address for these bytes, and whether that is SCRATCH, since they lie in pieces.
    Copying them from there will not fail."""
    host = f.call("span_for_store", address, size)
    with f.when(is_split := host.test("eq", 0), likely=False):
        check_pieces(f, address, size, storing=True)
    return is_split.select(f.words.address(w.SCRATCH).cast("ptrtoint"), host), is_split


def _move_context(f: Body, host: Value, stacked: Value, saving: bool) -> Value:
    """Copy so many entries of the ring, from rS on, and then the registers, to or from `host`.
    Returns the number of octabytes, with that of rG and rA, which the caller moves."""
    bottom, first_global = f.g[r.S], f.g[r.G]
    _move_entries(f, host, bottom, stacked, saving)
    _move_run(f, f.g.part(first_global), host + (stacked << 3), 256 - first_global, saving)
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
    f.fail_if(f.words[w.WATCHED_SPILLS].test("ne", 0))
    stacked = hidden(f) + f.g[r.L] + 1
    size = stacked + (256 + len(SAVED) + 1 - f.g[r.G]) << 3
    host, is_split = _context_to_store(f, f.g[r.S], size)
    hole = ring_entry(f, f.g[r.O] + (f.g[r.L] << 3))
    f.store(hole, f.load(hole) & -1 << 32 | f.g[r.L])
    _move_context(f, host, stacked, saving=True)
    write(f, host + size - 8, 8, f.g[r.G] << 56 | f.g[r.A])
    with f.when(is_split, likely=False):
        f.call("copy_in", host, f.g[r.S], size)
    f.g[r.O] = f.g[r.S] = f.g[r.S] + size
    f.g[r.L] = 0
    f.give(1)


@routine
def unsave(f: Body, top: Value) -> None:
    f.fail_if(f.words[w.WATCHED_SPILLS].test("ne", 0))
    packed = read(f, span_or_copy(f, top, 8), 8)
    first_global = (packed >> 56).intrinsic("umax", 32)
    hole = top - (256 + len(SAVED) + 1 - first_global << 3)
    count = read(f, span_or_copy(f, hole, 8), 8) & 0xFF
    bottom = hole - (count << 3)
    host = span_or_copy(f, bottom, top + 8 - bottom)
    f.g[r.G], f.g[r.A] = first_global, packed & 0x3FFFF
    f.g[r.L] = count.intrinsic("umin", first_global)
    f.g[r.O] = f.g[r.S] = bottom
    _move_context(f, host, count + 1, saving=False)
    f.give(1)
