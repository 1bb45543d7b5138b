"""The 2^64 bytes of simulated memory, big-endian and zero until written.

Memory that a program works in lies in a few windows, where native code finds it fastest.
Each segment starts with one. Elsewhere, a store makes a stray page in a dictionary, and when a
neighbourhood proves busy a window is opened there or grown over it. The layout is invisible to
the program: the memory limit counts the pages that have been stored into, wherever they are.
"""

from __future__ import annotations

import sys
from array import array
from bisect import bisect
from collections.abc import Iterable, Iterator
from struct import Struct

from mmix.errors import Diagnostic, LimitExceeded
from mmix.isa import DATA_SEGMENT, MASK, POOL_SEGMENT, SIGN, STACK_SEGMENT
from mmix.machine.window import PAGE, PAGE_BITS, Window, require_room

_ZONE = 1 << 20  # windows begin and end at multiples of this
_BUSY = 8  # accesses to a zone before it gets a window; a new page counts as half of them
_NEAR = 1 << 26  # a window grows across a gap this wide, or as wide as itself
# Address space that windows may take beyond eight times the pages in use. Windows charges for it.
_SPARE_SPACE = 1 << 30 if sys.platform == "win32" else 1 << 33
_DENSE = 1 << 23  # from this size on, a well-filled window gets huge pages
_RESERVE = 1 << 25  # what is left of the host's memory, to report that it has run out
_UNPACK = {1 << k: Struct(">" + code).unpack_from for k, code in enumerate("BHIQ")}
MOST_WINDOWS = 256


class Memory:
    """Addresses are taken modulo 2^64, and rounded down to a multiple of the access's size."""

    def __init__(self, limit: int) -> None:
        self.windows = [
            Window(s, s + _ZONE) for s in (0, DATA_SEGMENT, POOL_SEGMENT, STACK_SEGMENT)
        ]
        """In order of address. The first always starts at 0."""
        self.strays: dict[int, bytearray] = {}
        """By the number of the page."""
        self.stray_log: list[int] = []
        """The numbers of all stray pages since memory was last cleared, oldest first."""
        self.version = 0
        """Changes whenever a page moves or loses its mark, or more code is marked."""
        self.spare_pages = array("q", [limit >> PAGE_BITS])
        """One number, which native code updates too."""
        self.code = bytearray()
        """A byte for each tetrabyte from address 0 on: 1 where it has been translated, and not
        written to since."""
        self.rewritten: set[int] = set()
        """The translated tetrabytes that have since been written to."""
        self._limit = limit
        self._starts = [window.start for window in self.windows]
        self._visits: dict[int, int] = {}

    @property
    def limit(self) -> int:
        """The most bytes that may be in use."""
        return self._limit

    @limit.setter
    def limit(self, limit: int) -> None:
        self.spare_pages[0] += (limit >> PAGE_BITS) - (self._limit >> PAGE_BITS)
        self._limit = limit

    @property
    def used(self) -> int:
        """The bytes in all pages that have been stored into."""
        return ((self._limit >> PAGE_BITS) - self.spare_pages[0]) << PAGE_BITS

    def load(self, address: int, size: int) -> int:
        """The unsigned number in 1, 2, 4 or 8 bytes."""
        address &= MASK + 1 - size
        window = self.windows[bisect(self._starts, address) - 1]
        if address >= window.end:
            self._visit(address)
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
                page = self.strays.get(address >> PAGE_BITS) or bytes(PAGE)
                part = bytes(page[address % PAGE : address % PAGE + size])
            parts.append(part)
            address, size = address + len(part), size - len(part)
        return b"".join(parts)

    def write(self, address: int, data: bytes | bytearray | memoryview) -> None:
        """Any number of bytes, to any address."""
        address &= MASK
        if address % PAGE + len(data) <= PAGE:
            if data:
                self._put(address, data)
            return
        if _DENSE <= len(data) <= SIGN - address and len(self.windows) < MOST_WINDOWS:
            self.view(address, len(data))[:] = data
            return
        rest = memoryview(data)
        while rest:
            size = PAGE - address % PAGE
            self._put(address, rest[:size])
            address, rest = address + size & MASK, rest[size:]

    def view(self, address: int, size: int) -> memoryview:
        """These bytes themselves, to read or write until the machine next runs or restarts."""
        if not size:
            return memoryview(bytearray())
        end = address + size
        if not 0 <= address < end <= SIGN:
            raise ValueError("a view must lie in the four segments")
        if size > self._limit:
            raise self._exhausted()
        window = self.window_below(address)
        if end > window.end:
            window = self._open_for_view(address, end)
        at = address - window.start
        first, past = at >> PAGE_BITS, (at + size + PAGE - 1) >> PAGE_BITS
        if new := window.marks.count(0, first, past):
            self._charge(new)
            window.marks[first:past] = b"\1" * (past - first)
        self._note_rewriting(address, size)
        return memoryview(window.data)[at : at + size]

    def pages(self) -> Iterator[tuple[int, bytes]]:
        """The address and contents of each page that has been stored into, in order."""
        addresses = [number << PAGE_BITS for number in self.strays]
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

    def _clear(self) -> None:
        large = self.used > _DENSE
        for k, window in enumerate(self.windows):
            if large:  # give the room back to the host
                self.windows[k] = Window(window.start, window.start + _ZONE)
            else:
                window.clear()
        if self.stray_log:
            self.strays, self.stray_log = {}, []
        self.version += 1
        self.spare_pages[0] = self._limit >> PAGE_BITS

    def _put(self, address: int, data: bytes | bytearray | memoryview) -> None:
        """Write within one page."""
        if address >> 2 < len(self.code):
            self._note_rewriting(address, len(data))
        window = self.windows[bisect(self._starts, address) - 1]
        if address >= window.end:
            self._visit(address, 1 if address >> PAGE_BITS in self.strays else _BUSY // 2)
            window = self.window_below(address)
        if address >= window.end:
            if address >> PAGE_BITS not in self.strays:
                self._add_stray(address >> PAGE_BITS)
            self.strays[address >> PAGE_BITS][address % PAGE : address % PAGE + len(data)] = data
            return
        at = address - window.start
        if not window.marks[at >> PAGE_BITS]:
            self._charge(1)
            window.marks[at >> PAGE_BITS] = 1
        window.data[at : at + len(data)] = data

    def _add_stray(self, number: int) -> None:
        if len(self.stray_log) % 64 == 63:
            try:
                require_room(_RESERVE)
            except MemoryError:
                message = f"this computer has no more memory for the program's {self.used:,} bytes"
                hint = "look for a recursion or a loop that never ends"
                raise LimitExceeded(Diagnostic(message, hint=hint)) from None
        self._charge(1)
        self.strays[number] = bytearray(PAGE)
        self.stray_log.append(number)

    def _note_rewriting(self, address: int, size: int) -> None:
        k, past = address >> 2, min(address + size + 3 >> 2, len(self.code))
        while (k := self.code.find(1, k, past)) >= 0:
            self.rewritten.add(4 * k)
            self.code[k] = 0

    def _charge(self, pages: int) -> None:
        if pages > self.spare_pages[0]:
            raise self._exhausted()
        self.spare_pages[0] -= pages

    def _exhausted(self) -> LimitExceeded:
        message = f"the program needs more than its {self._limit:,} bytes of memory"
        return LimitExceeded(Diagnostic(message, hint="--max-memory raises the limit"))

    def window_below(self, address: int) -> Window:
        """The last window that starts at or before `address`."""
        return self.windows[bisect(self._starts, address) - 1]

    def _visit(self, address: int, weight: int = 1) -> None:
        """Note an access outside the windows, and cover the place if it is busy."""
        if len(self._visits) > 1 << 16:
            self._visits.clear()
        zone = address & -_ZONE
        self._visits[zone] = visits = self._visits.get(zone, 0) + weight
        if visits >= _BUSY and address < SIGN:
            del self._visits[zone]
            start, end = self._span_over(zone)
            while not self._cover(zone, start, end) and end > zone + _ZONE:
                end = zone + max(_ZONE, (end - zone) // 2 & -_ZONE)

    def _cover(self, zone: int, start: int, end: int) -> bool:
        """Open a window, unless it would take too much. False if the host has refused."""
        below = self.window_below(zone)
        kept = [w.end - w.start for w in self.windows if not start <= w.start < end]
        space = sum(kept) + end - start
        if len(kept) < MOST_WINDOWS and space <= _SPARE_SPACE + 8 * self.used:
            dense = below.start == start and 2 * below.marks.count(1) > len(below.marks)
            try:
                require_room(_RESERVE + end - max(start, below.end))
                self._open(start, end).expect(dense and end - start >= _DENSE)
            except (OSError, MemoryError):
                return False
        return True

    def _span_over(self, zone: int) -> tuple[int, int]:
        """Bounds for a window over `zone`: a neighbour at least doubled, if one is near."""
        k = bisect(self._starts, zone)
        below = self.windows[k - 1]
        size = below.end - below.start
        if zone - below.end < max(size, _NEAR):
            return below.start, min(SIGN, max(zone + _ZONE, below.end + size))
        for above in self.windows[k : k + 1]:
            size = above.end - above.start
            if above.start - zone <= max(size, _NEAR):
                return max(below.end, min(zone, above.start - size)), above.end
        return zone, zone + _ZONE

    def _open_for_view(self, address: int, end: int) -> Window:
        below = self.window_below(address)
        near = address - below.end < _NEAR or len(self.windows) >= MOST_WINDOWS
        try:
            window = self._open(
                below.start if near else address & -_ZONE, min(SIGN, end + 2 * _ZONE & -_ZONE)
            )
        except (OSError, MemoryError, OverflowError):
            raise LimitExceeded(f"this computer has no room for {end - address:,} bytes") from None
        window.expect(dense=end - address >= _DENSE)
        return window

    def _open(self, start: int, end: int) -> Window:
        """One window from `start` to at least `end`, in place of all that was there."""
        first, past = bisect(self._starts, start - 1), bisect(self._starts, end - 1)
        old = self.windows[first:past]
        end = max([end, *(window.end for window in old)])
        if old and old[0].start == start and old[0].extend(end):
            window = old.pop(0)
        else:
            window = Window(start, end)
        for other in old:
            window.absorb(other)
        for number in [n for n in self.strays if start <= n << PAGE_BITS < end]:
            window.put(number << PAGE_BITS, self.strays.pop(number))
        self.windows[first:past] = [window]
        self._starts[first:past] = [start]
        self.version += 1
        return window
