"""A hash table from the numbers of pages to records, which native code reads and adds to as well.

The records lie in one block, in the order in which they were added, and are numbered from 1. So
pages that are far apart in simulated memory are side by side in the host's, where they cost least.
Only Python makes room for more, and the block may then move.
"""

from __future__ import annotations

from array import array
from typing import Any

from mmix.isa import MASK
from mmix.machine.memory.window import LARGE, extend, prefer_huge_pages, require_room, zeros

HASH_FACTOR = 0x9E3779B97F4A7C15
COUNT, ROOM = range(2)
"""The first pair of links: how many records there are, and how many there may be."""

_REMOVED = MASK  # in place of the page of a record that is no longer used
_FIRST_SIZE = 1 << 18
_HASH_BITS = 19


def hashed(page: Any) -> Any:
    """The hash value of a page's number, which may be an int or a value in native code.

    Neighbouring pages get neighbouring values, which the host finds sooner.
    """
    group, place = page >> 9, page & 511
    return ((group * HASH_FACTOR & MASK) >> 64 - _HASH_BITS) ^ place


class PageTable:
    def __init__(self, record_size: int) -> None:
        self.record_size = record_size
        self.heads = memoryview(zeros(8 << _HASH_BITS)).cast("Q")
        """The latest record for each hash value, or 0. The host provides only those in use."""
        self.links = array("Q", [0, 0])
        """A pair for each record: its page, and the previous record with the same hash value."""
        self.records = zeros(_FIRST_SIZE)

    def __len__(self) -> int:
        return self.links[COUNT]

    @property
    def is_full(self) -> bool:
        return self.links[COUNT] == self.links[ROOM]

    def pages(self) -> list[int]:
        """The number of each page that has a record."""
        return [page for page in self.links[2 : 2 * len(self) + 2 : 2] if page != _REMOVED]

    def find(self, page: int) -> int | None:
        """Where the record of a page begins in `records`."""
        k = self._number(page)
        return (k - 1) * self.record_size if k else None

    def add(self, page: int) -> int:
        """Add a record of zeros, for which there must be room, and return where it begins."""
        links, head = self.links, hashed(page)
        k = links[COUNT] + 1
        links[2 * k], links[2 * k + 1] = page, self.heads[head]
        links[COUNT] = self.heads[head] = k
        return (k - 1) * self.record_size

    def remove(self, page: int) -> bytes:
        """Take out the record of a page, and return it. Its room is not used again."""
        k = self._number(page)
        self.links[2 * k] = _REMOVED
        return self.records[(k - 1) * self.record_size : k * self.record_size]

    def make_room(self, more: int) -> None:
        """Make room for from 1 to `more` further records, or raise MemoryError. They may move."""
        count, size = len(self), self.record_size
        if len(self.records) < (count + 1) * size:
            self._grow()
            prefer_huge_pages(self.records, is_dense=True)
        capacity = len(self.records) // size
        if missing := 2 * capacity + 2 - len(self.links):
            self.links = self.links + array("Q", bytes(8 * missing))
        self.links[ROOM] = min(count + more, capacity)

    def _number(self, page: int) -> int:
        links, k = self.links, int(self.heads[hashed(page)])
        while k and links[2 * k] != page:
            k = links[2 * k + 1]
        return k

    def _grow(self) -> None:
        """Double the block, or come as near to that as the host allows."""
        old = self.records
        step = len(old)
        while True:
            try:
                require_room(step + step // 64)  # with the links
                break
            except MemoryError:
                if step <= LARGE:
                    raise
                step = step // 2 & -_FIRST_SIZE
        if not extend(old, len(old) + step):
            self.records = zeros(len(old) + step)
            self.records[: len(old)] = old
