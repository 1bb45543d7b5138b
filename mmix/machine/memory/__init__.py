"""The 2^64 bytes of simulated memory, big-endian and zero until written.

This file has what a program can do with them. The others say where they lie in the host.
"""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterable, Iterator
from contextlib import suppress
from struct import Struct

from mmix.errors import LimitExceeded
from mmix.isa import MASK, SIGN
from mmix.machine.memory.placement import Placement, round_address_near
from mmix.machine.memory.window import LARGE, PAGE, PAGE_BITS

_UNPACK = {1 << k: Struct(">" + code).unpack_from for k, code in enumerate("BHIQ")}


class Memory(Placement):
    """Addresses are taken modulo 2^64, and rounded down to a multiple of the access's size."""

    def __init__(self, limit: int) -> None:
        super().__init__(limit)
        self.code = bytearray()
        """A byte for each tetrabyte from address 0 on: 1 where it has been translated, and not
        written to since."""
        self.rewritten: set[int] = set()
        """The translated tetrabytes that have since been written to."""

    def load(self, address: int, size: int) -> int:
        """The unsigned number in 1, 2, 4 or 8 bytes."""
        address &= MASK + 1 - size
        window = self.windows[bisect(self._starts, address) - 1]
        if address >= window.end:
            return int.from_bytes(self.read(address, size))
        value: int = _UNPACK[size](window.data, address - window.start)[0]
        return value

    def store(self, address: int, size: int, value: int) -> None:
        """Put the low 1, 2, 4 or 8 bytes of `value`."""
        self._put(address & MASK + 1 - size, (value & (1 << 8 * size) - 1).to_bytes(size))

    def read(self, address: int, size: int) -> bytes:
        """Any number of bytes, from any address."""
        parts = []
        while size > 0:
            address &= MASK
            window = self.window_below(address)
            if address < window.end:
                part = window.data[address - window.start : address - window.start + size]
            else:
                part = self._read_table(address, min(size, PAGE - address % PAGE))
            parts.append(part)
            address, size = address + len(part), size - len(part)
        return b"".join(parts)

    def write(self, address: int, data: bytes | bytearray | memoryview) -> None:
        """Any number of bytes, to any address."""
        address &= MASK
        is_in_window = address + len(data) <= self.window_below(address).end
        if is_in_window or (len(data) >= LARGE and round_address_near(address) is not None):
            with suppress(LimitExceeded, ValueError):  # then it goes page by page, as far as it can
                self.view(address, len(data))[:] = data
                return
        rest = memoryview(data)
        while rest:
            size = PAGE - address % PAGE
            self._put(address, rest[:size])
            address, rest = address + size & MASK, rest[size:]

    def view(self, address: int, size: int) -> memoryview:
        """These bytes themselves, to read or write until the machine runs or restarts, or other
        bytes are written or viewed. Any of those may move them."""
        if not size:
            return memoryview(bytearray())
        end = address + size
        if not 0 <= address < end <= SIGN:
            raise ValueError("a view must lie in the four segments")
        if size > self._limit:
            raise self._exhausted()
        window = self._window_for_view(address, end)
        at = address - window.start
        first, past = at >> PAGE_BITS, (at + size + PAGE - 1) >> PAGE_BITS
        if new := window.marks.count(0, first, past):
            self._charge(new)
            window.marks[first:past] = b"\1" * (past - first)
        self._note_rewriting(address, size)
        return memoryview(window.data)[at : at + size]

    def pages(self) -> Iterator[tuple[int, bytes]]:
        """The address and contents of each page that has been stored into, in order."""
        addresses = [page << PAGE_BITS for page in self.table.pages()]
        for window in self.windows:
            for low, high in window.runs():
                addresses += range(window.start + low, window.start + high, PAGE)
        return ((address, self.read(address, PAGE)) for address in sorted(addresses))

    def reload(self, chunks: Iterable[tuple[int, bytes | memoryview]]) -> None:
        """Make memory hold just these bytes. Nothing is noted in `rewritten`."""
        self._clear()
        code, self.code = self.code, bytearray()
        try:
            for address, data in chunks:
                self.write(address, data)
        finally:
            self.code = code

    def mark_code(self, address: int, size: int) -> None:
        """From now on, note writes to these tetrabytes in `rewritten`."""
        first, past = address >> 2, address + size >> 2
        if past > len(self.code):
            self.code = self.code + bytes((past + PAGE & -PAGE) - len(self.code))
        self.code[first:past] = b"\1" * (past - first)
        self.version += 1

    def _read_table(self, address: int, size: int) -> bytes:
        """Read within one page that lies in no window."""
        if (record := self.table.find(address >> PAGE_BITS)) is None:
            return bytes(size)
        at = record + address % PAGE
        return self.table.records[at : at + size]

    def _put(self, address: int, data: bytes | bytearray | memoryview) -> None:
        """Write within one page."""
        if address >> 2 < len(self.code):
            self._note_rewriting(address, len(data))
        window = self.windows[bisect(self._starts, address) - 1]
        if address < window.end:
            at = address - window.start
            if not window.marks[at >> PAGE_BITS]:
                self._charge(1)
                window.marks[at >> PAGE_BITS] = 1
            window.data[at : at + len(data)] = data
        elif (record := self.table.find(address >> PAGE_BITS)) is not None:
            at = record + address % PAGE
            self.table.records[at : at + len(data)] = data
        else:
            self._place(address)
            self._put(address, data)

    def _note_rewriting(self, address: int, size: int) -> None:
        k, past = address >> 2, min(address + size + 3 >> 2, len(self.code))
        while (k := self.code.find(1, k, past)) >= 0:
            self.rewritten.add(4 * k)
            self.code[k] = 0
