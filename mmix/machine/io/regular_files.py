"""A regular file, with one block of it in a buffer, where native code reads, writes and seeks.

The block follows the program through the file. When jumping about has cost as much time as reading
all of the file would, the block takes in all of it. Python itself always writes at once.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from io import FileIO

from mmix.machine.io.buffers import (
    ALLOWED,
    ANCHOR,
    BLOCK,
    CAPACITY,
    END,
    LONG_BLOCK,
    MARK_BITS,
    MAY_SEEK,
    MAY_TELL,
    PEER,
    POSITION,
    SIZE,
    START,
    UNKNOWN,
    Buffer,
    ReadFailure,
)

READ_AHEAD = 4096  # what MMIXware's C library reads at a time
_MISS_COST = 1 << 15  # so many bytes can be taken in while the block would move once


class File(Buffer):
    """`affords` says whether the block may grow by so many bytes, and perhaps to the whole file.
    `allot` says how many bytes may be held for a disk that has so many free.
    `pass_on` brings the file up to date with what has been written elsewhere."""

    def __init__(
        self,
        stream: FileIO,
        affords: Callable[[int, bool], bool],
        allot: Callable[[int], int],
        pass_on: Callable[[], None],
    ) -> None:
        super().__init__()
        self.words[ALLOWED] = MAY_TELL
        self.is_shared = False
        """Whether the program can also change the file in another way. The handle then reads ahead
        just as far as MMIXware's, and native code may do no more than use those bytes."""
        self._stream, self._affords, self._allot, self._pass_on = stream, affords, allot, pass_on
        self._misses = 0
        self._landing = 0
        """Where the program last jumped to from afar."""
        self._peer: File | None = None
        self._stamp: tuple[int, ...] = ()

    def continue_from(self, native: Buffer) -> None:
        """Take over from native code, which has opened the file with that buffer."""
        if written := self._stream.writable() and native.data[: native.words[SIZE]]:
            self._empty(0, len(written))
            self.data[: len(written)] = written
            pages = (len(written) - 1 >> MARK_BITS) + 1
            self._marks[:pages] = b"\1" * pages
            self.words[SIZE] = self.words[CAPACITY] = len(written)
        self.words[POSITION], self.words[ANCHOR] = native.words[POSITION], native.words[ANCHOR]

    def share(self) -> None:
        """To be called before the file is opened for writing elsewhere."""
        if self.is_shared:
            return
        words, ahead = self.words, b""
        position = words[POSITION]
        if self._stream.readable():
            with suppress(ReadFailure):
                ahead = self.read((words[ANCHOR] - position) % READ_AHEAD)
        words[POSITION] = position
        self._empty(position, len(ahead))
        self.data[: len(ahead)] = ahead
        words[SIZE], self.is_shared = len(ahead), True
        self.expire()

    def set_other_writers(self, writers: Sequence[File | None]) -> None:
        """Say who else writes the file. If just one File does, native code may use its block."""
        if self.is_shared and not writers:
            self.words[ANCHOR] = self.words[POSITION] + self.unread
        self.is_shared = bool(writers)
        self._peer = writers[0] if len(writers) == 1 and self._stream.readable() else None
        self.words[PEER] = 0

    def expire(self) -> None:
        """Make native code ask again before it relies on what another process may have changed."""
        self.words[END], self.words[ALLOWED] = UNKNOWN, MAY_TELL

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
        words[ANCHOR] = words[POSITION]
        if self._find_end():
            words[ALLOWED] = MAY_SEEK
        return True

    def write(self, data: bytes, prepares: bool) -> OSError | None:
        """Returns what has gone wrong with these bytes. Trouble with earlier ones is raised.
        If it `prepares`, native code can go on from there."""
        if not data:
            return None
        if self.is_shared:
            self._pass_on()
        words, distance = self.words, self._distance()
        self._empty(words[POSITION])
        words[END] = UNKNOWN
        try:
            self._put(words[POSITION], memoryview(data))
        except OSError as error:
            return error
        finally:
            words[POSITION] = words[START] = self._stream.tell()
        if prepares and not self.is_shared:
            self._move(distance, reading=False)
        return None

    def write_back(self) -> None:
        """Put in the file what native code has written."""
        words = self.words
        if not words[CAPACITY] or (first := (marks := bytes(self._marks)).find(1)) < 0:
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
            self._stamp = self._current_stamp()

    def _fill(self) -> None:
        if not self.is_shared:
            self._move(self._distance(), reading=True)
            return
        self._pass_on()
        self._load(self._stream, self.words[POSITION], READ_AHEAD)
        peer = self._peer  # a block that it has only read may be out of date
        if peer and (peer.words[CAPACITY] or not peer.words[SIZE]) and peer._find_end():
            self.words[PEER] = peer.address

    def _distance(self) -> int:
        """How far the position is past the block; negative if it lies before."""
        offset = self.words[POSITION] - self.words[START]
        return offset if offset < 0 else max(0, offset - self.words[SIZE])

    def _move(self, distance: int, reading: bool) -> None:
        """Put the block where the program stands, which is at that distance from the last one."""
        words, position = self.words, self.words[POSITION]
        self._find_end()
        if reading and position >= words[END]:
            return
        self._misses += distance != 0
        if abs(distance) > READ_AHEAD:
            self._landing = position
        if not (distance and self._load_all()) or (reading and not self.unread):
            size = self._block_size(abs(position - self._landing))
            if not reading:
                self._empty(position, size)
            elif -READ_AHEAD <= distance < 0:
                start = max(0, position - size)
                self._load(self._stream, start, position - start + READ_AHEAD)
            else:
                self._load(self._stream, position, size)
        if self._stream.writable():
            words[CAPACITY] = min(len(self.data), self._room())

    def _room(self) -> int:
        """How many bytes from the block's start on can be expected to find room. Near the end of
        the disk the writing is thus left to Python, which can tell the program of a failure."""
        if sys.platform == "win32":
            return UNKNOWN
        import resource

        try:
            disk = os.fstatvfs(self._stream.fileno())
        except OSError:
            return 0
        room = self._allot(disk.f_bavail * disk.f_frsize) if disk.f_blocks else UNKNOWN
        limit = resource.getrlimit(resource.RLIMIT_FSIZE)[0]
        if limit == resource.RLIM_INFINITY:
            return room
        return max(0, min(room, limit - self.words[START]))

    def _block_size(self, run: int) -> int:
        """For a program that has gone through so many bytes in order."""
        if run < BLOCK:
            return BLOCK if run >= READ_AHEAD else READ_AHEAD
        return LONG_BLOCK if self._can_hold(LONG_BLOCK, whole=False) else BLOCK

    def _can_hold(self, size: int, whole: bool) -> bool:
        return size <= len(self.data) or self._affords(size - len(self.data), whole)

    def _load_all(self) -> bool:
        """Take in the whole file, if that is due and can be done."""
        stream, extent = self._stream, max(self.words[END], self.words[POSITION])
        size = extent + (extent // 2 + _MISS_COST if stream.writable() else 0)
        if extent > self._misses * _MISS_COST or not self._can_hold(size, whole=True):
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
                self._stamp = self._current_stamp()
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
        return bool(self._stamp) and self._stamp == self._current_stamp()

    def _current_stamp(self) -> tuple[int, ...]:
        status = os.fstat(self._stream.fileno())
        return status.st_size, status.st_mtime_ns, status.st_ctime_ns
