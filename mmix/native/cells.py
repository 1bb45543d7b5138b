"""The cells of the pages of code: for each instruction, its counts and its entry."""

from __future__ import annotations

from array import array
from itertools import compress

from mmix.isa import DATA_SEGMENT, MASK
from mmix.machine.memory import Memory
from mmix.machine.window import PAGE, PAGE_BITS
from mmix.native import words as w
from mmix.native.arena import Arena, PageTable, host_address

_MOST_PAGES = 1 << 12


def _filled(value: int, count: int = w.CELLS) -> array[int]:
    return array("Q", [value]) * count


class Cells:
    def __init__(self, arena: Arena, depths: int) -> None:
        """`depths` is the number of planes that the caches need."""
        self._size = w.DEPTHS + w.PLANE * depths
        self._records: dict[int, array[int]] = {}
        """By the address of the page."""
        self._table = PageTable(arena.words, w.CODE_PAGES)
        self._inserted = _filled(0, self._size)
        self._inserted[w.ENTRY + 1] = w.PAGE_END
        arena.words[w.INSERTED_CELL] = host_address(self._inserted)

    def add_page(self, memory: Memory, address: int, entry: int) -> bool:
        """Let the interpreter run on the page of this address, if it can."""
        page = address & -PAGE
        if page >= DATA_SEGMENT or not (host := _host(memory, page)):
            return False
        if page not in self._records:
            if len(self._records) == _MOST_PAGES:
                return False
            self._records[page] = record = _filled(0, self._size)
            record[w.ENTRY : w.ENTRY + w.CELLS + 1] = _filled(entry) + _filled(w.PAGE_END, 1)
            self._table.add(page >> PAGE_BITS, host_address(record))
        self._records[page][w.PAGE_HOST] = host
        return True

    def follow(self, memory: Memory) -> None:
        """The pages may have moved."""
        for page, record in self._records.items():
            record[w.PAGE_HOST] = _host(memory, page)

    def address_of(self, address: int) -> int:
        return host_address(self._records[address & -PAGE]) + 2 * (address % PAGE)

    def get(self, plane: int, address: int) -> int:
        record = self._records.get(address & -PAGE)
        return record[plane + address % PAGE // 4] if record else 0

    def set_entry(self, address: int, entry: int) -> None:
        if record := self._records.get(address & -PAGE):
            record[w.ENTRY + address % PAGE // 4] = entry

    def set_all_entries(self, entry: int) -> None:
        for record in self._records.values():
            record[w.ENTRY : w.ENTRY + w.CELLS] = _filled(entry)

    def clear_counts(self) -> None:
        nothing = _filled(0, self._size - w.EXECUTED)
        for record in self._records.values():
            record[w.EXECUTED :] = nothing

    def nonzero(self, plane: int) -> dict[int, int]:
        """The words of a plane, by the addresses of their instructions."""
        found: dict[int, int] = {}
        for page, record in self._records.items():
            words = record[plane : plane + w.CELLS]
            del words[(int.from_bytes(words, "little").bit_length() + 63) // 64 :]  # the last zeros
            found.update(compress(zip(range(page, page + PAGE, 4), words, strict=False), words))
        return found

    def least_locals(self) -> dict[int, int]:
        return {address: word ^ MASK for address, word in self.nonzero(w.LOCALS).items()}


def _host(memory: Memory, page: int) -> int:
    window = memory.window_below(page)
    if page < window.end:
        return host_address(window.data) + page - window.start
    return host_address(memory.strays.get(page >> PAGE_BITS, bytearray()))
