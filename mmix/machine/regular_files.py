"""A regular file, with one block of it in a buffer, where native code reads, writes and seeks.

The block follows the program through the file. When jumping about has cost as much time as reading
all of the file would, the block takes in all of it. Python itself always writes at once.
"""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from io import FileIO

from mmix.machine.buffers import (
    BLOCK,
    CAPACITY,
    END,
    FREEDOM,
    LONG_BLOCK,
    MARK_BITS,
    MAY_SEEK,
    MAY_TELL,
    POSITION,
    SIZE,
    START,
    UNKNOWN,
    Buffer,
    ReadFailure,
)

_READ_AHEAD = 4096  # what MMIXware's C library reads at a time
_MISS = 1 << 14  # so many bytes can be taken in while the block would move once
_PATIENCE = 16  # writing back lazily takes one part in so many of the time


class File(Buffer):
    """`spare` says how many more bytes the blocks of all files may take, and `pass_on` brings the
    file up to date with what has been written elsewhere."""

    def __init__(
        self, stream: FileIO, spare: Callable[[], int], pass_on: Callable[[], None]
    ) -> None:
        super().__init__()
        self.words[FREEDOM] = MAY_TELL
        self.is_shared = False
        """Whether the program can also change the file in another way. The handle then reads ahead
        just as far as MMIXware's, and native code may do no more than use those bytes."""
        self._stream, self._spare, self._pass_on = stream, spare, pass_on
        self._misses, self._due, self._has_written = 0, 0.0, False
        self._stamp: tuple[int, ...] = ()

    def share(self) -> None:
        """To be called before the file is opened for writing elsewhere."""
        words, ahead = self.words, b""
        position = words[POSITION]
        if self._stream.readable():
            with suppress(ReadFailure):
                ahead = self.read(-position % _READ_AHEAD)
        words[POSITION] = position
        self._empty(position, len(ahead))
        self.data[: len(ahead)] = ahead
        words[SIZE], self.is_shared = len(ahead), True
        self.expire()

    def expire(self) -> None:
        """Make native code ask again before it relies on what another process may have changed."""
        self.words[END], self.words[FREEDOM] = UNKNOWN, MAY_TELL

    def seek(self, offset: int) -> bool:
        """Whether it worked. A negative offset is -1 at the end of the file."""
        if self.is_shared:
            self._pass_on()
        words = self.words
        if not self._is_current():
            self._empty(words[POSITION])
        try:
            words[POSITION] = offset if offset >= 0 else self._length() + offset + 1
        except (OSError, OverflowError):  # the latter before the start
            return False
        if self._find_end():
            words[FREEDOM] = MAY_SEEK
        return True

    def write(self, data: bytes) -> OSError | None:
        """Returns what has gone wrong with these bytes. Trouble with earlier ones is raised."""
        if not data:
            return None
        if self.is_shared:
            self._pass_on()
        words, is_near = self.words, self._is_near()
        self._empty(words[POSITION])
        words[END] = UNKNOWN
        try:
            self._put(words[POSITION], memoryview(data))
        except OSError as error:
            return error
        finally:
            words[POSITION] = words[START] = self._stream.tell()
        if self._has_written and not self.is_shared:
            self._move(is_near, reading=False)
        self._has_written = True
        return None

    def write_back(self, *, lazily: bool = False) -> None:
        """Put in the file what native code has written."""
        if not self.words[CAPACITY] or (lazily and time.monotonic() < self._due):
            return
        began, marks, words = time.monotonic(), bytes(self._marks), self.words
        if (first := marks.find(1)) < 0:
            return
        is_current = self._is_current()
        try:
            while first >= 0:
                past = marks.find(0, first)
                low, high = first << MARK_BITS, min(past << MARK_BITS, words[SIZE])
                self._put(words[START] + low, self.data[low:high])
                first = marks.find(1, past)
        except OSError as error:
            words[SIZE] = words[CAPACITY] = 0
            self._marks[:] = bytes(len(marks))
            raise OSError(error.errno, error.strerror, self._stream.name) from None
        self._marks[:] = bytes(len(marks))
        if is_current:
            self._stamp = self._look()
        self._due = began + _PATIENCE * (time.monotonic() - began)

    def _fill(self) -> None:
        if self.is_shared:
            self._pass_on()
        self._move(self._is_near(), reading=True)

    def _is_near(self) -> bool:
        words = self.words
        return 0 <= words[POSITION] - words[START] <= words[SIZE]

    def _move(self, is_near: bool, reading: bool) -> None:
        """Put the block where the program stands."""
        words, position = self.words, self.words[POSITION]
        if self.is_shared:
            self._load(self._stream, position, _READ_AHEAD - position % _READ_AHEAD)
            return
        self._find_end()
        if reading and position >= words[END]:
            return
        self._misses += not is_near
        if is_near or not self._load_all() or (reading and not self.unread):
            size = min(max(4 * len(self.data), _MISS), LONG_BLOCK) if is_near else _READ_AHEAD
            if not self._stream.writable():
                size = min(size, words[END] - position)
            if reading:
                self._load(self._stream, position, size)
            else:
                self._empty(position, size)
        if self._stream.writable():
            words[CAPACITY] = min(len(self.data), _room(self._stream.fileno(), words[START]))

    def _load_all(self) -> bool:
        """Take in the whole file, if that is due and can be done."""
        stream, extent = self._stream, max(self.words[END], self.words[POSITION])
        size = extent + (extent // 2 + _MISS if stream.writable() else 0)
        if extent > self._misses * _MISS or size > len(self.data) + self._spare():
            return False
        self._misses = 0
        self.write_back()
        with suppress(OSError, ReadFailure, MemoryError):
            if stream.readable():
                self._load(stream, 0, size)
                return True
            with FileIO(stream.name) as twin:
                if os.path.sameopenfile(twin.fileno(), stream.fileno()):
                    self._load(twin, 0, size)
                    return True
        return False

    def _load(self, source: FileIO, start: int, size: int) -> None:
        self._empty(start, size)
        try:
            if size > BLOCK:
                self._stamp = self._look()
            source.seek(start)
            self.words[SIZE] = source.readinto(self.data[:size]) or 0
        except OSError as error:
            raise ReadFailure from error

    def _empty(self, start: int, size: int = 0) -> None:
        self.write_back()
        words, self._stamp = self.words, ()
        words[START], words[SIZE], words[CAPACITY] = start, 0, 0
        if size > len(self.data):
            self._allocate(size)

    def _put(self, position: int, data: memoryview) -> None:
        self._stream.seek(position)
        while data:
            data = data[self._stream.write(data) :]

    def _length(self) -> int:
        length, words = self._stream.seek(0, os.SEEK_END), self.words
        return max(length, words[START] + words[SIZE]) if self._is_changed() else length

    def _is_changed(self) -> bool:
        return bool(self.words[CAPACITY]) and 1 in bytes(self._marks)

    def _find_end(self) -> bool:
        """Tell native code where the file ends. Some, as in /proc, do not know their length."""
        self.words[END] = UNKNOWN
        if not self.is_shared:
            with suppress(OSError):
                length = self._length()
                if self._stream.writable() or not self._stream.read(1):
                    self.words[END] = length
        return self.words[END] != UNKNOWN

    def _is_current(self) -> bool:
        """Whether no one else has changed the file. Only a long block is worth asking."""
        return bool(self._stamp) and self._stamp == self._look()

    def _look(self) -> tuple[int, ...]:
        status = os.fstat(self._stream.fileno())
        return status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _room(descriptor: int, start: int) -> int:
    """How many bytes from `start` on can be expected to find room. Near the end of the disk the
    writing is thus left to Python, which can tell the program of a failure."""
    if sys.platform == "win32":
        return UNKNOWN
    import resource

    try:
        disk = os.fstatvfs(descriptor)
    except OSError:
        return 0
    room = disk.f_bavail * disk.f_frsize // 4 if disk.f_blocks else UNKNOWN
    limit = resource.getrlimit(resource.RLIMIT_FSIZE)[0]
    return room if limit == resource.RLIM_INFINITY else max(0, min(room, limit - start))
