"""The records of the pages of code. See native/cells.py."""

from __future__ import annotations

from mmix.isa import DATA_SEGMENT
from mmix.machine.memory.page_table import COUNT
from mmix.machine.memory.window import PAGE, PAGE_BITS
from mmix.native import words as w
from mmix.native.ir import Value, Variable, Words
from mmix.native.runtime.memory import add_record, look_up, record_address, window_at
from mmix.native.runtime.routine import Body, routine


def find_record(f: Body, address: Value) -> Value:
    """The record of the page of an instruction, with its PAGE_HOST; 0 if it cannot run natively."""
    record = Variable(f, look_up(f, w.CODE_PAGES, address >> PAGE_BITS))
    hosts = record.value.test("ne", 0).select(record.value, f.words[w.INSERTED_CELL])
    with f.when(Words(hosts)[w.PAGE_HOST].test("eq", 0), likely=False):  # as for INSERTED_CELL
        record.value = f.call("prepare_record", record.value, address & -PAGE)
    return record.value


@routine
def prepare_record(f: Body, found: Value, page: Value) -> None:
    _, length, host, _ = window_at(f, page)
    f.fail_if(length.test("eq", 0) | page.test("uge", DATA_SEGMENT))
    record = Variable(f, found)
    with f.when(found.test("eq", 0)):
        record.value = add_record(f, w.CODE_PAGES, page >> PAGE_BITS)
        entries = Words(record.value).part(w.ENTRY)
        with f.each(0, f.words[w.FIRST_ENTRY].test("ne", 0).select(w.CELLS, 0)) as k:
            entries[k] = f.words[w.FIRST_ENTRY]
        entries[w.CELLS] = w.PAGE_END
    Words(record.value)[w.PAGE_HOST] = host + page
    f.give(record.value)


def gather() -> Body:
    """The function that serves Cells.nonzero. It puts pairs at SCRATCH, and gives their end."""
    f = Body()
    first, plane, least = (f.words[w.QUERY + k] for k in range(3))
    links = Words(f.words[w.CODE_PAGES + w.LINKS])
    end = Variable(f, w.SCRATCH)
    with f.each(first + 1, links[COUNT].intrinsic("umin", first + w.GATHERED_PAGES) + 1) as k:
        page = links[k * 2] << PAGE_BITS
        words = Words(record_address(f, w.CODE_PAGES, k))
        with f.each(0, w.CELLS) as j, f.when(words[plane + j].test("uge", least), likely=False):
            f.words[end.value] = page + j * 4
            f.words[end.value + 1] = words[plane + j]
            end.value += 2
    f.give(end.value)
    return f
