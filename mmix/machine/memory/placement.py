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
from mmix.machine.memory.page_table import REMOVED, PageTable
from mmix.machine.memory.window import (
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
_LEAST_GROWTH = 2 * HUGE  # of a window ahead of a run of new pages
_MOVE_COST = 256  # moving a page takes as long as so many searches in native code
_STRAY_SIZE = PAGE + 64  # so that like places in stray pages do not crowd one set of a host cache
# Address space that windows may take beyond eight times the pages in use. Windows charges for it.
_SPARE_SPACE = 1 << 30 if sys.platform == "win32" else 1 << 33
LARGE = 1 << 23  # from this size on, a well-filled window gets huge pages
_FIRST_STARTS = (0, DATA_SEGMENT, POOL_SEGMENT, STACK_SEGMENT)
MOST_WINDOWS = 64
_FOR_VIEWS = 8  # so many windows are kept back, since a view cannot do without one


class Placement:
    def __init__(self, limit: int) -> None:
        self.windows: list[Window] = []
        """In order of address. The first always starts at 0."""
        self.strays = PageTable(_STRAY_SIZE)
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
        if self._searches > max(self._patience, _MOVE_COST * (len(self.strays) + 16)):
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
        if self.used > LARGE:  # give the room back to the host
            self._open_first_windows()
            self.version += 1
        for window in self.windows:
            window.clear()
        if self.strays:
            self.strays = PageTable(_STRAY_SIZE)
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
        if page >= SIGN:
            return False
        if self._continues_run(page, PAGE):
            start, end = self._bounds_upward(page)
            fresh = end - start - HUGE
        elif self._continues_run(page, -PAGE):
            start, end = self._bounds_downward(page)
            fresh = HUGE
        else:
            return False
        if not self._cover(start, end, huge_pages=False):
            return False
        self._huge_pages.offer(self.window_below(page).data, fresh)
        return True

    def _continues_run(self, page: int, step: int) -> bool:
        """Whether the page before this one is a recent stray, and a sample of the 128 before it
        are all in use."""
        recent = self.strays.pages(max(0, len(self.strays) - 16))
        sample = (page - k * step for k in range(16, 129, 16))
        return page - step >> PAGE_BITS in recent and all(map(self._is_used, sample))

    def _growth(self, wanted: int) -> int:
        """How far ahead of a run to open. Where growing is cheap, it is done in modest steps, each
        with a new trial of huge pages."""
        most = max(_NEAR, self.used // 8) if CAN_EXTEND else wanted
        return max(_LEAST_GROWTH, min(wanted, most))

    def _next_start(self, page: int) -> int:
        """Where the first window above this page begins."""
        k = bisect(self._starts, page)
        return self._starts[k] if k < len(self._starts) else SIGN

    def _bounds_upward(self, page: int) -> tuple[int, int]:
        """They take in the run so far, and the window that it has filled, if any."""
        below, start, growth = self.window_below(page), page & -_ZONE, _LEAST_GROWTH
        end = start + _ZONE
        while start > below.end and self._is_used(start - PAGE):
            start -= _ZONE
        if start == below.end and below.is_dense:
            start, growth = below.start, self._growth(below.size)
        return start, min(self._next_start(page), start + (end - start + growth & -HUGE))

    def _bounds_downward(self, page: int) -> tuple[int, int]:
        """A block cannot grow downward, so a window that the run has filled is left as it is."""
        top, start, growth = self._next_start(page), page & -_ZONE, _LEAST_GROWTH
        end = start + _ZONE
        while end < top and self._is_used(end):
            end += _ZONE
        if end == top < SIGN and (above := self.window_below(top)).is_dense:
            growth = self._growth(2 * above.size)
        return max(self.window_below(page).end, end - (end - start + growth & -HUGE)), end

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
            cost = _MOVE_COST * (pages - staying)
            if end > first.end and pages > 1 and cost < self._searches:
                is_well_filled = 4 * pages << PAGE_BITS > end - start
                self._cover(start, end, huge_pages=is_well_filled and end - start >= LARGE)
        return version != self.version

    def _cover(self, start: int, end: int, huge_pages: bool) -> bool:
        """Open a window, unless it would take too much."""
        kept = [window.size for window in self.windows if not start <= window.start < end]
        has_space = sum(kept) + end - start <= _SPARE_SPACE + 8 * self.used
        if has_space and len(kept) < MOST_WINDOWS - _FOR_VIEWS:
            try:
                require_room(end - max(start, self.window_below(start).end))
                window = self._make(start, end)
            except MemoryError:
                return False
            self._install(window, huge_pages)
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
        self._install(window, huge_pages=end - address >= LARGE)
        return window

    def _make(self, start: int, end: int) -> Window:
        """A window from `start` to at least `end`: the one that starts there, if it can grow."""
        first, end = self.window_below(start), max(end, self.window_below(end - 1).end)
        return first if first.start == start and first.extend(end) else Window(start, end)

    def _install(self, window: Window, huge_pages: bool) -> None:
        """Put it in place of all that was there."""
        self.version += 1
        prefer_huge_pages(window.data, huge_pages)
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
        if 2 * numbers.count(REMOVED) > len(numbers):
            with suppress(MemoryError):
                self.strays = strays.without_holes()
