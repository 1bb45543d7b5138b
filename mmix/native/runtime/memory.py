"""Finding simulated memory in the host's. No other code checks an address against a window."""

from __future__ import annotations

from collections.abc import Callable

from mmix.machine.memory.page_table import COUNT, HASH_FACTOR, ROOM, hashed
from mmix.machine.memory.placement import REACH, ROUND
from mmix.machine.memory.window import PAGE, PAGE_BITS
from mmix.native import words as w
from mmix.native.ir import Value, Variable, Words
from mmix.native.runtime.routine import Body, routine


def read(f: Body, host: Value, size: int) -> Value:
    """The big-endian number at a host address, as an integer of that size."""
    value = f.load(host, f"i{8 * size}")
    return value.intrinsic("bswap") if size > 1 else value


def write(f: Body, host: Value, size: int, value: Value) -> None:
    value = value.cast("trunc", f"i{8 * size}")
    f.store(host, value.intrinsic("bswap") if size > 1 else value)


def locate(
    f: Body,
    slot: Value,
    address: Value,
    size: int,
    storing: bool,
    cell: Value,
    failure: Callable[[], str],
) -> Value:
    """The host's address for an access by the interpreter, which must then be made. `cell` is that
    of the instruction; `failure` gives the block to go to instead."""
    window, missed, done = f.words.part(slot), f.new_block(), f.new_block()
    offset = address - window[w.START] & -size
    usable = offset.test("ult", window[w.SIZE])
    if storing:  # the interpreter's slots have unmarked pages too
        f.branch(usable, inside := f.new_block(), missed, likely=True)
        f.block = inside
        usable = f.load(window[w.MARKS] + (address >> PAGE_BITS), "i8").test("ne", 0)
    base = f.phi(done)
    f.supply(done, base, window[w.HOST])
    f.branch(usable, done, missed, likely=True)
    f.block, routine = missed, "find_for_store" if storing else "find_for_load"
    found = f.call(routine, slot, offset + window[w.START], size, cell)
    f.supply(done, base, found - offset)
    f.branch(found.test("ne", 0), done, failure(), likely=True)
    f.block = done
    return (base + offset).cast("inttoptr", "ptr")


def record_address(f: Body, table: int, k: Value) -> Value:
    """Where record k is, of the PageTable at `table` in the arena."""
    return f.words[table + w.RECORDS] + (k - 1) * f.words[table + w.RECORD_SIZE]


def look_up(f: Body, table: int, number: Value) -> Value:
    """The address of the record for the number of a page, or 0."""
    heads, links = Words(f.words[table + w.HEADS]), Words(f.words[table + w.LINKS])
    k = Variable(f, heads[hashed(number)])
    with f.loop(lambda: links[k.value * 2].test("ne", number) & k.value.test("ne", 0)):
        k.value = links[k.value * 2 + 1]
    return k.value.test("ne", 0).select(record_address(f, table, k.value), 0)


def add_record(f: Body, table: int, number: Value) -> Value:
    """The address of a new record. The routine fails if there is no room."""
    heads, links = Words(f.words[table + w.HEADS]), Words(f.words[table + w.LINKS])
    f.fail_if(links[COUNT].test("eq", links[ROOM]))
    k, head = links[COUNT] + 1, hashed(number)
    links[k * 2], links[k * 2 + 1] = number, heads[head]
    links[COUNT] = heads[head] = k
    return record_address(f, table, k)


def window_at(f: Body, address: Value) -> list[Value]:
    """The four words of the window, or page of the table, at an address. SIZE is 0 for none."""
    low, left = Variable(f, w.WINDOWS), Variable(f, f.words[w.WINDOW_COUNT])
    with f.loop(lambda: left.value.test("ugt", 1)):
        half = left.value >> 1
        middle = low.value + half * w.SLOT_WORDS
        low.value = address.test("uge", f.words[middle]).select(middle, low.value, erratic=True)
        left.value -= half
    start, size, host, marks = (Variable(f, f.words[low.value + k]) for k in range(w.SLOT_WORDS))
    with f.when((address - start.value).test("uge", size.value)):
        number = address >> PAGE_BITS
        page = look_up(f, w.DATA_PAGES, number)
        is_usable = page.test("ne", 0) & address.test("sge", 0)
        start.value, size.value = address & -PAGE, is_usable.select(PAGE, 0)
        host.value = page - start.value
        marks.value = f.words.address(w.ONE).cast("ptrtoint") - number
    return [word.value for word in (start, size, host, marks)]


@routine
def is_watched(f: Body, watches: Value, address: Value, size: Value) -> None:
    """Whether any of these bytes lies in one of the tetrabytes that the debugger has listed."""
    with f.each(0, f.words[watches + 1]) as k:
        f.give_if((Words(f.words[watches])[k] + 3 - address).test("ult", size + 3), 1)
    f.give(0)


def _refuse_watched(f: Body, address: Value, size: Value, storing: bool) -> None:
    watches = w.WATCHED_WRITES if storing else w.WATCHED_READS
    with f.when(f.words[watches + 1].test("ne", 0), likely=False):
        f.fail_if(f.call("is_watched", watches, address, size).test("ne", 0))


def _window_for_store(f: Body, address: Value, size: Value) -> list[Value]:
    """As `window_at`, but pays for the pages that are new. It fails if the bytes do not lie
    together, or hold translated code."""
    start, found, old_host, marks = window_at(f, address)
    length, host = Variable(f, found), Variable(f, old_host)
    spare = Words(f.words[w.SPARE_PAGES])
    f.fail_if((size - 1).test("uge", start + found.intrinsic("umax", PAGE) - address))
    with f.when(found.test("eq", 0), likely=False):
        window_may_grow = (address + REACH & ROUND - 1).test("ult", 2 * REACH)
        f.fail_if(window_may_grow | address.test("slt", 0) | spare[0].test("sle", 0))
        length.value = f.constant(PAGE)
        host.value = add_record(f, w.DATA_PAGES, address >> PAGE_BITS) - start
        spare[0] -= 1
    first = address.intrinsic("umax", f.words[w.CODE_START]) >> 2
    past = (address + size + 3).intrinsic("umin", f.words[w.CODE_END]) >> 2
    with f.each(first, past) as tetra:
        f.fail_if(f.load(f.words[w.CODE_MAP] + tetra, "i8").test("ne", 0))
    pages = address >> PAGE_BITS, address + size + (PAGE - 1) >> PAGE_BITS
    with f.each(*pages) as page, f.when(f.load(marks + page, "i8").test("eq", 0), likely=False):
        f.fail_if(spare[0].test("sle", 0))
        spare[0] -= 1
        f.store(marks + page, f.constant(1, "i8"))
    return [start, length.value, host.value, marks]


@routine
def span_for_load(f: Body, address: Value, size: Value) -> None:
    """The host's address of one or more bytes, if they lie together. No cache sees this."""
    start, length, host, _ = window_at(f, address)
    f.fail_if((size - 1).test("uge", start + length - address) | length.test("eq", 0))
    _refuse_watched(f, address, size, storing=False)
    f.give(host + address)


@routine
def span_for_store(f: Body, address: Value, size: Value) -> None:
    _refuse_watched(f, address, size, storing=True)
    f.give(_window_for_store(f, address, size)[w.HOST] + address)


def _marked_run(f: Body, slot: Value, address: Value, window: list[Value]) -> tuple[Value, Value]:
    """The bounds of a run of marked pages that includes the page of `address`.

    The run takes in the slot's present one, if that touches the page. Now and then, at random, it
    is extended by looking at more marks. A search that may go twice as far is made half as often,
    so a miss costs little on average, and yet a long run is soon found.
    """
    start, length, _, marks = window
    page, old_start = address & -PAGE, f.words[slot + w.START]
    old_end = old_start + f.words[slot + w.SIZE]
    touches = page.test("ule", old_end) & old_start.test("ule", page + PAGE)
    first, past = start >> PAGE_BITS, start + length >> PAGE_BITS
    low = touches.select(page.intrinsic("umin", old_start), page) >> PAGE_BITS
    high = (touches.select(old_end, 0).intrinsic("umax", page + 1) - 1) >> PAGE_BITS
    bounds = [Variable(f, low.intrinsic("umax", first))]
    bounds.append(Variable(f, (high + 1).intrinsic("umin", past)))
    random = f.words[w.SEARCHES] * HASH_FACTOR
    with f.when((random >> 60).test("eq", 0), likely=False):
        reach = f.constant(8) << (random | 1 << 32).leading_zeros()
        first = first.intrinsic("umax", bounds[0].value.intrinsic("usub.sat", reach))
        past = past.intrinsic("umin", bounds[1].value + reach)
        for step in (8, 1):
            _pass_marks(f, marks, bounds[0], first, -step)
            _pass_marks(f, marks, bounds[1], past, step)
    return bounds[0].value << PAGE_BITS, bounds[1].value << PAGE_BITS


def _pass_marks(f: Body, marks: Value, bound: Variable, limit: Value, step: int) -> None:
    """Move a bound toward its limit, over so many marked pages at a time."""
    size, done = abs(step), f.new_block()
    with f.loop(lambda: ((limit - bound.value) * (step // size)).test("uge", size)):
        found = f.load(marks + bound.value + min(step, 0), f"i{8 * size}")
        with f.when(found.test("ne", int.from_bytes(b"\1" * size))):
            f.jump(done)
        bound.value += step
    f.jump(done)
    f.block = done


def _find(f: Body, slot: Value, address: Value, size: Value, cell: Value, storing: bool) -> None:
    f.words[w.SEARCHES] += 1
    f.fail_if(address.test("slt", 0))
    _refuse_watched(f, address, size, storing)
    f.fail_if(cell.test("eq", 0) & f.words[w.WATCHED_SPILLS].test("ne", 0))
    window = _window_for_store(f, address, size) if storing else window_at(f, address)
    start, length, host, marks = window
    found = length.test("eq", 0).select(f.words.address(w.ZEROS).cast("ptrtoint"), host + address)
    with f.when(f.words[w.OBSERVED].test("ne", 0)):
        f.call("touch", address, cell)
        f.give(found)
    if storing:  # the slot gets the part of the window on this side of all translated code
        low, high = Variable(f, start), Variable(f, start + length)
        with f.when(slot.test("uge", w.SPILL_SLOT)):
            low.value, high.value = _marked_run(f, slot, address, window)
        code_start, code_end = f.words[w.CODE_START], f.words[w.CODE_END]
        is_above, start, end = address.test("uge", code_end), low.value, high.value
        start = is_above.select(start.intrinsic("umax", code_end), start)
        end = is_above.select(end, end.intrinsic("umin", code_start))
        length = end.intrinsic("usub.sat", start)
    for k, word in enumerate((start, length, host + start, marks)):
        f.words[slot + k] = word
    f.give(found)


@routine
def find_for_load(f: Body, slot: Value, address: Value, size: Value, cell: Value) -> None:
    """What `locate` does when its slot is of no use."""
    _find(f, slot, address, size, cell, storing=False)


@routine
def find_for_store(f: Body, slot: Value, address: Value, size: Value, cell: Value) -> None:
    """A slot from SPILL_SLOT on gets only marked pages, so its user need not test the mark."""
    _find(f, slot, address, size, cell, storing=True)


@routine
def missed_load(f: Body, slot: Value, host: Value, size: Value) -> None:
    """What a region does when its slot is of no use. `host` is what the slot made of an address."""
    _find(f, slot, _address_for(f, slot, host), size, f.constant(0), storing=False)


@routine
def missed_store(f: Body, slot: Value, host: Value, size: Value) -> None:
    _find(f, slot, _address_for(f, slot, host), size, f.constant(0), storing=True)


def _address_for(f: Body, slot: Value, host: Value) -> Value:
    return host - f.words[slot + w.HOST] + f.words[slot + w.START]
