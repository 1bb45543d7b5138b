"""The cells of the pages of code: for each instruction, its counts and its entry."""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from contextlib import suppress

from mmix.isa import MASK
from mmix.machine.memory.page_table import PageTable
from mmix.machine.memory.window import PAGE, PAGE_BITS
from mmix.native import words as w
from mmix.native.arena import Arena, host_address
from mmix.native.library import Library

_MOST_BYTES = 1 << 30  # of records. Code on further pages is left to Python.
_LOT = 256  # records that there is room for at a time, at least


def _filled(value: int, count: int = w.CELLS) -> array[int]:
    return array("Q", [value]) * count


class Cells:
    """The interpreter adds the record of a page when it first comes there."""

    def __init__(self, arena: Arena, library: Library, depths: int) -> None:
        """`depths` is the number of planes that the caches need."""
        self._arena, self._gather = arena, library.gather
        self._size = w.DEPTHS + w.PLANE * depths
        self._table = PageTable(8 * self._size)
        self._inserted = _filled(0, self._size)
        self._inserted[w.ENTRY + 1] = w.PAGE_END
        arena.words[w.INSERTED_CELL] = host_address(self._inserted)
        self._table.make_room(_LOT)
        arena.describe_table(w.CODE_PAGES, self._table)

    def make_room(self) -> bool:
        """Enlarge the table if it is full, and say whether that has been done."""
        table = self._table
        if not table.is_full or len(table) * table.record_size >= _MOST_BYTES:
            return False
        with suppress(MemoryError):
            table.make_room(_LOT + len(table) // 4)
        self._arena.describe_table(w.CODE_PAGES, table)
        return not table.is_full

    def forget_hosts(self) -> None:
        """Have each page looked up again in memory, where it may have moved."""
        self._words()[w.PAGE_HOST :: self._size] = _filled(0, len(self._table))

    def address_of(self, address: int) -> int:
        """Where the cell of an instruction that has run is, in bytes from the first record."""
        index = self._index(address)
        assert index is not None
        return 8 * index

    def get(self, plane: int, address: int) -> int:
        index = self._index(address)
        return 0 if index is None else self._words()[plane + index]

    def set_entry(self, address: int, entry: int) -> None:
        if self._index(address) is None and (not self._table.is_full or self.make_room()):
            self._fill_entries(self._table.add(address >> PAGE_BITS) // 8)
        if (index := self._index(address)) is not None:
            self._words()[w.ENTRY + index] = entry

    def set_all_entries(self, entry: int) -> None:
        """Give every cell this entry, including the cells of pages that are added later."""
        self._arena.words[w.FIRST_ENTRY] = entry
        for k in range(len(self._table)):
            self._fill_entries(k * self._size)

    @property
    def pages(self) -> int:
        return len(self._table)

    def clear(self, plane: int, addresses: Iterable[int]) -> None:
        """Set this word to 0 in the cells of some instructions that have run."""
        words = self._words()
        for address in addresses:
            words[plane + self.address_of(address) // 8] = 0

    def clear_counts(self) -> None:
        """Forget what has run, but for the counts that the scheduler uses."""
        words = self._words()
        nothing = _filled(0, self._size - w.EXECUTED)
        for record in range(0, len(words), self._size):
            words[record + w.EXECUTED : record + self._size] = nothing

    def nonzero(self, plane: int, least: int = 1) -> dict[int, int]:
        """The words of a plane that are at least so large, by the addresses of their cells."""
        arena, found = self._arena, dict[int, int]()
        for first in range(0, len(self._table), w.GATHERED_PAGES):
            arena.put(w.QUERY, first, plane, least)
            pairs = arena.words[w.SCRATCH : self._gather(0, arena.address)]
            found.update(zip(pairs[::2], pairs[1::2], strict=True))
        return found

    def least_locals(self) -> dict[int, int]:
        return {address: word ^ MASK for address, word in self.nonzero(w.LOCALS).items()}

    def _words(self) -> memoryview:
        """A view of all the records. While it lasts, they cannot grow without being copied."""
        return memoryview(self._table.records).cast("Q")[: len(self._table) * self._size]

    def _index(self, address: int) -> int | None:
        record = self._table.find(address >> PAGE_BITS)
        return None if record is None else record // 8 + address % PAGE // 4

    def _fill_entries(self, record: int) -> None:
        entries = _filled(self._arena.words[w.FIRST_ENTRY]) + _filled(w.PAGE_END, 1)
        self._words()[record + w.ENTRY : record + w.ENTRY + len(entries)] = entries
