"""Where the pages of simulated memory lie in the host, and how many there may be.

Programs keep nearly everything close to a round address, such as the start of a segment: code and
data grow upward from one, and a stack may grow downward. So a window lies at each round address
that is in use, and doubles when a store falls beyond it. Pages out of REACH lie in a hash table.

The program cannot see any of this. The memory limit counts the pages that have been stored into,
wherever they lie.
"""

from __future__ import annotations

import sys
from array import array
from bisect import bisect
from contextlib import suppress

from mmix.errors import Diagnostic, LimitExceeded
from mmix.isa import DATA_SEGMENT, SIGN
from mmix.machine.memory.page_table import PageTable
from mmix.machine.memory.window import (
    LARGE,
    PAGE,
    PAGE_BITS,
    Window,
    prefer_huge_pages,
    require_room,
)

ROUND = 1 << 48
"""The round addresses are the multiples of this, which one SETH can make."""
REACH = {"emscripten": 1 << 24, "win32": 1 << 28}.get(sys.platform, 1 << 32)
"""How far a window grows from its round address. It is less where unused room is not free."""
MOST_WINDOWS = 32

_UNIT = 1 << 20  # windows begin and end at multiples of this
_RECORD_SIZE = PAGE + 64  # so that like places in different pages do not crowd the host's caches


def round_address_near(address: int) -> int | None:
    """The round address that has this one within reach, if there is one."""
    origin = address + REACH & -ROUND
    return origin if address < min(origin + REACH, SIGN) else None


def _size_beyond(distance: int) -> int:
    """The least power of 2 that is greater than `distance`, and large enough for a window."""
    return max(1 << distance.bit_length(), _UNIT)


class Placement:
    def __init__(self, limit: int) -> None:
        self.windows: list[Window] = []
        """In order of address. The first always starts at 0."""
        self.table = PageTable(_RECORD_SIZE)
        """The pages that lie in no window."""
        self.version = 0
        """Changes whenever a page moves, or more code is marked."""
        self.clearings = 0
        """How often all pages have lost their marks."""
        self.spare_pages = array("q", [limit >> PAGE_BITS])
        """One number, which native code updates too."""
        self._limit = limit
        self._starts: list[int] = []
        self._open_first_windows()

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

    def window_below(self, address: int) -> Window:
        """The last window that starts at or before `address`."""
        return self.windows[bisect(self._starts, address) - 1]

    def _open_first_windows(self) -> None:
        segments = range(0, SIGN, DATA_SEGMENT)
        self.windows = [Window(max(0, start - _UNIT), start + _UNIT) for start in segments]
        self._starts = [window.start for window in self.windows]

    def _clear(self) -> None:
        if any(window.size > 2 * LARGE for window in self.windows):  # give the room back
            self._open_first_windows()
            self.version += 1
        for window in self.windows:
            window.clear()
        if self.table:
            self.table = PageTable(_RECORD_SIZE)
            self.version += 1
        self.clearings += 1
        self.spare_pages[0] = self._limit >> PAGE_BITS

    def _charge(self, pages: int) -> None:
        """Count so many more pages toward the limit."""
        if pages > self.spare_pages[0]:
            raise self._exhausted()
        self.spare_pages[0] -= pages

    def _exhausted(self) -> LimitExceeded:
        message = f"the program needs more than its {self._limit:,} bytes of memory"
        return LimitExceeded(Diagnostic(message, hint="--max-memory raises the limit"))

    def _place(self, address: int) -> None:
        """Find a place for the page of an address that is in neither a window nor the table."""
        if (origin := round_address_near(address)) is not None:
            with suppress(MemoryError):
                self._grow_window(origin, address)
                return
        self._add_to_table(address >> PAGE_BITS)

    def _grow_window(self, origin: int, address: int) -> None:
        if address >= origin:
            window = self._cover(origin, origin + _size_beyond(address - origin))
        else:
            window = self._cover(origin - _size_beyond(origin - address - 1), origin)
        prefer_huge_pages(window.data, window.is_dense)

    def _add_to_table(self, page: int) -> None:
        try:
            if self.table.is_full:
                self.version += 1
                self.table.make_room(len(self.table) + 64)
        except MemoryError:
            message = f"this computer has no more memory for the program's {self.used:,} bytes"
            hint = "look for a recursion or a loop that never ends"
            raise LimitExceeded(Diagnostic(message, hint=hint)) from None
        self._charge(1)
        self.table.add(page)

    def _window_for_view(self, start: int, end: int) -> Window:
        """A window that holds all of these bytes, which are about to be filled."""
        if end <= (window := self.window_below(start)).end:
            return window
        origin = round_address_near(start)
        first = start & -_UNIT if origin is None else min(start & -_UNIT, origin)
        try:
            window = self._cover(first, min(end + 2 * _UNIT & -_UNIT, SIGN))
        except MemoryError:
            raise LimitExceeded(f"this computer has no room for {end - start:,} bytes") from None
        prefer_huge_pages(window.data, window.size <= 2 * (end - start))
        return window

    def _cover(self, start: int, end: int) -> Window:
        """Make one window of this range and of the windows that it meets, or raise MemoryError."""
        met = [window for window in self.windows if window.start <= end and start <= window.end]
        if met:
            start, end = min(start, met[0].start), max(end, met[-1].end)
        elif len(self.windows) == MOST_WINDOWS:
            raise MemoryError
        require_room(end - start - sum(window.size for window in met))
        is_extended = met and met[0].start == start and met[0].extend(end)
        window = met[0] if is_extended else Window(start, end)
        for other in met:
            if other is not window:
                window.absorb(other)
        self._move_from_table(window)
        others = [other for other in self.windows if other not in met]
        self.windows = sorted([*others, window], key=lambda each: each.start)
        self._starts = [each.start for each in self.windows]
        self.version += 1
        return window

    def _move_from_table(self, window: Window) -> None:
        for page in self.table.pages():
            if window.start <= page << PAGE_BITS < window.end:
                window.put(page << PAGE_BITS, self.table.remove(page)[:PAGE])
