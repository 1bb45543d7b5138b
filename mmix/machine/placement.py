"""Where the pages of simulated memory lie in the host's, and how many there may be.

Memory that a program works in lies in a few windows, where native code finds it fastest.
Each segment starts with one. Elsewhere, a store makes a stray page in a hash table. A window is
opened or grown ahead of a program that is filling one page after another, and over stray pages
once looking for them has cost as much as moving them will. The layout is invisible to the
program: the memory limit counts the pages that have been stored into, wherever they are.
"""

from __future__ import annotations

import sys
from array import array
from bisect import bisect
from collections import Counter
from contextlib import suppress

from mmix.errors import Diagnostic, LimitExceeded
from mmix.isa import DATA_SEGMENT, MASK, POOL_SEGMENT, SIGN, STACK_SEGMENT
from mmix.machine.page_table import PageTable
from mmix.machine.window import (
    CAN_EXTEND,
    HUGE,
    PAGE,
    PAGE_BITS,
    HugePages,
    Window,
    prefer_huge_pages,
    require_room,
)

_ZONE = 1 << 20  # windows begin and end at multiples of this
_NEAR = 1 << 26  # a window may take in a gap this wide
_MOVE = 256  # moving a page takes as long as so many searches in native code
_STRAY = PAGE + 64  # so that like places in many stray pages do not crowd one set of a host cache
# Address space that windows may take beyond eight times the pages in use. Windows charges for it.
_SPARE_SPACE = 1 << 30 if sys.platform == "win32" else 1 << 33
DENSE = 1 << 23  # from this size on, a well-filled window gets huge pages
_FIRST_STARTS = (0, DATA_SEGMENT, POOL_SEGMENT, STACK_SEGMENT)
MOST_WINDOWS = 64
_FOR_VIEWS = 8  # so many windows are kept back, since a view cannot do without one


class Placement:
    def __init__(self, limit: int) -> None:
        self.windows: list[Window] = []
        """In order of address. The first always starts at 0."""
        self.strays = PageTable(_STRAY)
        self.version = 0
        """Changes whenever a page moves, or more code is marked."""
        self.clearings = 0
        """How often all pages have lost their marks."""
        self.spare_pages = array("q", [limit >> PAGE_BITS])
        """One number, which native code updates too."""
        self._limit = limit
        self._starts: list[int] = []
        self._searches = self._patience = 0
        self._huge_pages = HugePages()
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

    def note_searches(self, count: int) -> None:
        """Native code has had to look for a window or a page so many more times."""
        self._searches += count
        if self._searches > max(self._patience, _MOVE * (len(self.strays) + 16)):
            if self._join_neighbours():
                self._searches = 0
            self._patience = 2 * self._searches

    def window_below(self, address: int) -> Window:
        """The last window that starts at or before `address`."""
        return self.windows[bisect(self._starts, address) - 1]

    def _open_first_windows(self) -> None:
        self._starts = [*_FIRST_STARTS]
        self.windows = [Window(start, start + _ZONE) for start in self._starts]

    def _clear(self) -> None:
        if self.used > DENSE:  # give the room back to the host
            self._open_first_windows()
            self.version += 1
        for window in self.windows:
            window.clear()
        if self.strays:
            self.strays = PageTable(_STRAY)
            self.version += 1
        self.clearings += 1
        self.spare_pages[0] = self._limit >> PAGE_BITS

    def _add_stray(self, number: int) -> int:
        """Room is given out in small lots, so that `_open_ahead` gets its turn."""
        strays = self.strays
        try:
            if strays.is_full and strays.make_room(min(1024, 64 + len(strays) // 16)):
                self.version += 1
        except MemoryError:
            self.version += 1
            message = f"this computer has no more memory for the program's {self.used:,} bytes"
            hint = "look for a recursion or a loop that never ends"
            raise LimitExceeded(Diagnostic(message, hint=hint)) from None
        self._charge(1)
        return strays.add(number)

    def _charge(self, pages: int) -> None:
        if pages > self.spare_pages[0]:
            raise self._exhausted()
        self.spare_pages[0] -= pages

    def _exhausted(self) -> LimitExceeded:
        message = f"the program needs more than its {self._limit:,} bytes of memory"
        return LimitExceeded(Diagnostic(message, hint="--max-memory raises the limit"))

    def _is_used(self, address: int) -> bool:
        window = self.window_below(address := address & MASK)
        if address < window.end:
            return bool(window.marks[address - window.start >> PAGE_BITS])
        return self.strays.find(address >> PAGE_BITS) is not None

    def _open_ahead(self, page: int) -> bool:
        """If this new page continues a long run, up or down, open a window for the run to fill:
        a larger one, if it has filled the last."""
        recent = self.strays.pages(max(0, len(self.strays) - 16))
        for step in (PAGE, -PAGE):
            behind = range(page - 16 * step, page - 129 * step, -16 * step)
            if page - step >> PAGE_BITS in recent and all(map(self._is_used, behind)):
                break
        else:
            return False
        k, start = bisect(self._starts, page), page & -_ZONE
        below, above = self.windows[k - 1], self.windows[k : k + 1]
        end, top, size = start + _ZONE, above[0].start if above else SIGN, 2 * HUGE
        most = max(_NEAR, self.used // 8) if CAN_EXTEND else SIGN  # between trials of huge pages
        if step > 0:
            while start > below.end and self._is_used(start - PAGE):
                start -= _ZONE
            if start == below.end and below.is_dense:
                start, size = below.start, max(size, min(below.size, most))
            end = min(top, start + (end - start + size & -HUGE))
        else:
            while end < top and self._is_used(end):
                end += _ZONE
            if end == top and above and above[0].is_dense:
                size = max(size, min(2 * above[0].size, most))
            start = max(below.end, end - (end - start + size & -HUGE))
        if page >= SIGN or not self._cover(start, end, dense=False):
            return False
        block = self.window_below(page).data
        self._huge_pages.offer(block, len(block) - HUGE if step > 0 else HUGE)
        return True

    def _join_neighbours(self) -> bool:
        """Make one window of each of the largest groups of windows and stray pages that lie near
        each other, if the searches so far would have paid for it. Says whether there was any."""
        zones = Counter(number << PAGE_BITS & -_ZONE for number in self.strays.pages())
        parts = [(zone, zone + _ZONE, pages) for zone, pages in zones.items() if zone < SIGN]
        parts += [(window.start, window.end, window.marks.count(1)) for window in self.windows]
        groups: list[tuple[int, int, int]] = []
        for start, end, pages in sorted(parts):
            if groups and start - groups[-1][2] <= _NEAR:
                earlier, start, _ = groups.pop()
                pages += earlier
            groups.append((pages, start, end))
        version = self.version
        for pages, start, end in sorted(groups, reverse=True)[: MOST_WINDOWS // 4]:
            first = self.window_below(start)
            staying = first.marks.count(1) if CAN_EXTEND and first.start == start else 0
            if end > first.end and pages > 1 and _MOVE * (pages - staying) < self._searches:
                self._cover(start, end, dense=4 * pages << PAGE_BITS > end - start >= DENSE)
        return version != self.version

    def _cover(self, start: int, end: int, dense: bool) -> bool:
        """Open a window, unless it would take too much."""
        kept = [window.size for window in self.windows if not start <= window.start < end]
        has_space = sum(kept) + end - start <= _SPARE_SPACE + 8 * self.used
        if has_space and len(kept) < MOST_WINDOWS - _FOR_VIEWS:
            try:
                require_room(end - max(start, self.window_below(start).end))
                window = self._make(start, end)
            except MemoryError:
                return False
            self._install(window, dense)
            return True
        return False

    def _open_for_view(self, address: int, end: int) -> Window:
        below = self.window_below(address)
        near = address - below.end < _NEAR or len(self.windows) >= MOST_WINDOWS
        start = below.start if near else address & -_ZONE
        try:
            window = self._make(start, min(SIGN, end + 2 * _ZONE & -_ZONE))
        except MemoryError:
            raise LimitExceeded(f"this computer has no room for {end - address:,} bytes") from None
        self._install(window, dense=end - address >= DENSE)
        return window

    def _make(self, start: int, end: int) -> Window:
        """A window from `start` to at least `end`: the one that starts there, if it can grow."""
        first, end = self.window_below(start), max(end, self.window_below(end - 1).end)
        return first if first.start == start and first.extend(end) else Window(start, end)

    def _install(self, window: Window, dense: bool) -> None:
        """Put it in place of all that was there."""
        self.version += 1
        prefer_huge_pages(window.data, dense)
        first, past = (bisect(self._starts, edge - 1) for edge in (window.start, window.end))
        for other in self.windows[first:past]:
            if other is not window:
                window.absorb(other)
        self._move_strays(window)
        self.windows[first:past] = [window]
        self._starts[first:past] = [window.start]

    def _move_strays(self, window: Window) -> None:
        """Into a new window. If the table is then mostly holes, the rest go to a new table."""
        strays, numbers = self.strays, self.strays.pages()
        span, records = range(window.start >> PAGE_BITS, window.end >> PAGE_BITS), strays.records
        for number in span if 8 * len(span) < len(numbers) else filter(span.__contains__, numbers):
            if (at := strays.find(number)) is not None:
                window.put(number << PAGE_BITS, records[at : at + PAGE])
                strays.remove(number)
        numbers = strays.pages()
        if 2 * numbers.count(MASK) > len(numbers):
            with suppress(MemoryError):
                self.strays = strays.without_holes()
