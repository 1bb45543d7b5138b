"""Memory is 2^64 bytes that start as zero, however they are laid out in the host."""

import random
import sys

import pytest

from mmix.errors import LimitExceeded
from mmix.isa import DATA_SEGMENT, MASK, POOL_SEGMENT, SIGN
from mmix.machine.memory import Memory, placement

PAGE = 4096


@pytest.mark.parametrize("seed", range(5))
def test_memory_behaves_as_a_dictionary_of_bytes(seed):
    rng, memory, model = random.Random(seed), Memory(1 << 30), {}
    far = DATA_SEGMENT + (1 << 40)
    places = [0, 1 << 20, POOL_SEGMENT, SIGN, *(far + (rng.randrange(99) << 21) for _ in range(9))]
    for _ in range(1500):
        address = rng.choice(places) + rng.randrange(-40, 40) & MASK
        size, action = rng.choice((1, 2, 4, 8)), rng.randrange(4)
        start = address & -size if action < 2 else address
        cells = [start + k & MASK for k in range(size if action < 2 else 5 * size)]
        data, held = rng.randbytes(len(cells)), bytes(model.get(a, 0) for a in cells)
        if action == 0:
            assert memory.load(address, size) == int.from_bytes(held)
        elif action == 1:
            memory.store(address, size, int.from_bytes(data))
        elif action == 2:
            assert memory.read(address, len(cells)) == held
        else:
            memory.write(address, data)
        if action % 2:
            model.update(zip(cells, data, strict=True))
    pages = sorted({address & -PAGE for address in model})
    assert [address for address, _ in memory.pages()] == pages
    assert memory.used == PAGE * len(pages)


def test_only_pages_that_are_stored_into_count_toward_the_limit():
    memory = Memory(2 * PAGE)
    assert sum(memory.load(k << 30, 8) for k in range(100)) == 0
    memory.store(0, 8, 1)
    memory.store(SIGN - 8, 8, 2)
    with pytest.raises(LimitExceeded, match="8,192 bytes"):
        memory.store(PAGE, 1, 3)
    memory.limit = 3 * PAGE
    memory.store(PAGE, 1, 3)
    assert memory.used == 3 * PAGE


def test_a_view_is_the_memory_itself_and_keeps_what_was_there():
    memory, address = Memory(1 << 30), DATA_SEGMENT + (5 << 20)
    memory.store(address + (3 << 20), 2, 0x0102)
    view = memory.view(address, 4 << 20)
    view[7] = 9
    assert (memory.load(address, 8), view[(3 << 20) + 1]) == (9, 2)
    assert memory.used == 4 << 20


def test_a_view_past_the_limit_is_refused_at_once():
    with pytest.raises(LimitExceeded):
        Memory(1 << 20).view(DATA_SEGMENT, 1 << 50)


@pytest.mark.parametrize("size", [100, 20 << 20])
def test_reloading_leaves_nothing_of_what_was_there(size):
    memory = Memory(1 << 30)
    memory.view(DATA_SEGMENT, size)[-1] = 1
    memory.store(SIGN - 1, 1, 1)
    memory.reload([(0x100, b"abcd")])
    assert memory.load(DATA_SEGMENT + size - 1, 1) == memory.load(SIGN - 1, 1) == 0
    assert dict(memory.pages()) == {0: bytes(0x100) + b"abcd" + bytes(PAGE - 0x104)}


@pytest.mark.parametrize("address", [DATA_SEGMENT + 4093, SIGN - 5000])
def test_a_large_write_keeps_its_neighbours_and_is_charged_by_the_page(address):
    memory, data = Memory(1 << 30), random.Random(1).randbytes(9 << 20)
    memory.write(address - 2, b"<<")
    memory.write(address + len(data), b">>")
    memory.write(address, data)
    assert memory.read(address - 3, len(data) + 6) == b"\0<<" + data + b">>\0"
    assert memory.used == len(data) + PAGE


def wander(seed, steps=12):
    """Runs of stores, large writes and views, among which windows open, grow and are joined."""
    rng, memory, model = random.Random(seed), Memory(1 << 30), {}
    bases = [0, DATA_SEGMENT, POOL_SEGMENT + (1 << 40), SIGN]
    for _ in range(steps):
        page = (rng.choice(bases) & MASK) // PAGE + rng.randrange(-3000, 3000)
        step, count = rng.choice((1, 1, -1, -1, 2, 300)), rng.choice((3, 200, 600))
        for number in range(page, page + step * count, step):
            address = number * PAGE & MASK
            model[address] = rng.randrange(256)
            memory.store(address, 1, model[address])
        if rng.random() < 0.2 and 0 <= page < SIGN // PAGE - 3:
            memory.view(page * PAGE, 3 * PAGE)[::PAGE] = b"abc"
            model |= {(page + k) * PAGE: b"abc"[k] for k in range(3)}
    return memory, model


@pytest.mark.parametrize("seed", range(6))
def test_pages_keep_their_contents_as_windows_come_and_go(seed):
    memory, model = wander(seed)
    assert [(address, page[0]) for address, page in memory.pages()] == sorted(model.items())
    assert memory.used == PAGE * len(model)
    edges = [edge for each in memory.windows for edge in (each.start, each.end)]
    assert edges == sorted(edges) and edges[0] == 0 and edges[-1] <= SIGN


@pytest.mark.parametrize("step", [PAGE, -PAGE, 3 << 20], ids=hex)
def test_a_heap_and_a_stack_stay_in_windows_that_seldom_move(step):
    memory = Memory(1 << 30)
    addresses = range(POOL_SEGMENT, POOL_SEGMENT + step * (30 if step > PAGE else 3000), step)
    for address in addresses:
        memory.store(address, 8, address)
    assert all(memory.load(address, 8) == address for address in addresses)
    assert not memory.table and memory.version < 10


def test_pages_go_to_the_table_if_the_host_has_no_room_for_a_window(monkeypatch):
    def refuse(size):
        raise MemoryError

    memory, address = Memory(1 << 30), DATA_SEGMENT + (5 << 20)
    with monkeypatch.context() as patch:
        patch.setattr(placement, "require_room", refuse)
        memory.store(address, 8, 7)
    assert memory.table.pages() == [address // PAGE]
    memory.store(address + PAGE, 8, 8)
    assert not memory.table.pages()
    assert (memory.load(address, 8), memory.load(address + PAGE, 8), memory.used) == (7, 8, 8192)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux is asked to take pages back")
def test_a_stack_that_outgrows_its_window_is_not_kept_twice():
    memory, deepest = Memory(1 << 30), POOL_SEGMENT - (1 << 20)
    memory.write(deepest, b"x" * (1 << 20))
    outgrown = memory.window_below(deepest)
    memory.store(deepest - 8, 8, 1)
    assert memory.read(deepest - 1, 1 + (1 << 20)) == b"\1" + b"x" * (1 << 20)
    assert outgrown.data.find(b"x") < 0
