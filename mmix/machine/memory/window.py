"""A window: a stretch of simulated memory that is one block of host memory.

The block is anonymous and mapped lazily, so only the pages that are written take room. One mark
for each page says whether it has been stored into, and so charged to the memory limit.
"""

from __future__ import annotations

import mmap
import sys
from collections.abc import Iterator
from contextlib import suppress

PAGE_BITS = 12
PAGE = 1 << PAGE_BITS

LARGE = 1 << 22
"""From this size on, a block may get the host's huge pages."""

_PIECE = 1 << 22  # bytes handled at a time, so that no copy of a large block is made
_RESERVE = 1 << 25  # what is left of the host's memory, to report that it has run out


def zeros(size: int) -> mmap.mmap:
    """A block of zero bytes that takes no room until it is written; or else MemoryError."""
    try:
        if sys.platform == "win32":
            return mmap.mmap(-1, size)
        return mmap.mmap(-1, size, mmap.MAP_PRIVATE)
    except (OSError, OverflowError):
        raise MemoryError from None


def require_room(size: int) -> None:
    """Raise MemoryError unless the host can spare this process so many more bytes."""
    zeros(size + _RESERVE).close()


def extend(block: mmap.mmap, size: int) -> bool:
    """Make a block larger without copying it, if the host can. It may move."""
    if sys.platform == "linux":
        with suppress(BufferError, OSError):
            block.resize(size)
    return len(block) == size


def prefer_huge_pages(block: mmap.mmap, is_dense: bool) -> None:
    """Ask the host for huge pages, which are faster, if a large block will be well filled.

    Sparse data would take far more room in them than the memory limit has been charged.
    """
    if sys.platform == "linux" and len(block) >= LARGE:
        with suppress(OSError, AttributeError):
            block.madvise(mmap.MADV_HUGEPAGE if is_dense else mmap.MADV_NOHUGEPAGE)


def _release(block: mmap.mmap, low: int, high: int) -> None:
    """Let the host have back those of its pages that lie between two offsets, if it can."""
    low, high = low + -low % mmap.PAGESIZE, high - high % mmap.PAGESIZE
    if sys.platform == "linux" and low < high:
        with suppress(OSError):
            block.madvise(mmap.MADV_DONTNEED, low, high - low)


class Window:
    """The bytes from `start` up to `end`, both multiples of the page size."""

    __slots__ = ("data", "end", "marks", "start")

    def __init__(self, start: int, end: int) -> None:
        self.start, self.end = start, end
        self.data = zeros(end - start)
        self.marks = bytearray((end - start) >> PAGE_BITS)

    @property
    def size(self) -> int:
        return self.end - self.start

    @property
    def is_dense(self) -> bool:
        """Whether a quarter of its pages are in use."""
        return 4 * self.marks.count(1) >= len(self.marks)

    def runs(self) -> Iterator[tuple[int, int]]:
        """The offsets where each run of marked pages begins and ends; long runs come in parts."""
        marks, page = self.marks, 0
        while (first := marks.find(1, page)) >= 0:
            stop = min(len(marks), first + (_PIECE >> PAGE_BITS))
            page = marks.find(0, first, stop)
            if page < 0:
                page = stop
            yield first << PAGE_BITS, page << PAGE_BITS

    def extend(self, end: int) -> bool:
        """Grow without copying, where the host can."""
        marks = self.marks + bytes((end - self.end) >> PAGE_BITS)
        if not extend(self.data, end - self.start):
            return False
        self.marks, self.end = marks, end
        return True

    def put(self, address: int, pages: bytes | memoryview) -> None:
        """Take over whole pages that have been charged already."""
        at = address - self.start
        self.data[at : at + len(pages)] = pages
        first, count = at >> PAGE_BITS, len(pages) >> PAGE_BITS
        self.marks[first : first + count] = b"\1" * count

    def absorb(self, other: Window) -> None:
        """Move in the contents of a window that lies within this one, and is not used again."""
        prefer_huge_pages(self.data, other.is_dense)
        for low, high in other.runs():
            self.put(other.start + low, memoryview(other.data)[low:high])
            _release(other.data, low, high)  # or a deep stack would be in the host's memory twice

    def clear(self) -> None:
        """Make every byte zero, and every page unmarked."""
        data, marks = self.data, self.marks
        for low, high in self.runs():
            data[low:high] = bytes(high - low)
        marks[:] = bytes(len(marks))
