"""Buffers between a program and its streams, in a form that native code can use too."""

from __future__ import annotations

from array import array
from collections.abc import Callable
from typing import BinaryIO

BLOCK = 1 << 16
LONG_BLOCK = 1 << 19
"""What a buffer grows to when much goes through it."""
UNKNOWN = (1 << 64) - 1
MARK_BITS = 12

POSITION, START, SIZE, END, CAPACITY, ALLOWED, DATA, MARKS = range(8)
"""The words of a buffer. The first four are in bytes of the stream: the program stands at POSITION,
the buffer has SIZE bytes from START on, and the stream has its END there, or that is UNKNOWN.
Native code may write in the first CAPACITY bytes. It then sets a mark for each 2^MARK_BITS bytes
that it has changed. DATA and MARKS are the host's addresses."""
ANCHOR, PEER, DESCRIPTOR, READS_LEFT = range(8, 12)
"""More words. From ANCHOR on, where the last Fseek went, MMIXware would read 4,096 bytes at a time.
PEER is the address of another buffer, through which the same file is written. The others are for a
file that native code has opened; the descriptor has 1 added, so that 0 is none."""
MAY_TELL, MAY_SEEK = 1, 2
"""What native code is ALLOWED besides reading and writing. The second includes the first."""

_NOTHING = memoryview(bytearray())


class ReadFailure(Exception):
    """The host cannot read. An OSError during a read is about earlier output, and ends the run."""


def find_aligned(data: bytes | bytearray, character: bytes, start: int = 0) -> int:
    """As `data.find`, but only at multiples of the character's width."""
    found = data.find(character, start)
    while found > 0 and found % len(character):
        found = data.find(character, found + 1)
    return found


class Buffer:
    def __init__(self) -> None:
        self.words = array("Q", bytes(8 * (READS_LEFT + 2)))
        self.address = self.words.buffer_info()[0]
        self.data = self._marks = _NOTHING
        self.words[END] = UNKNOWN
        self.words[DATA] = self.address + 8 * (READS_LEFT + 1)  # two bytes, as in _allocate

    @property
    def unread(self) -> int:
        """How many bytes it has from the position on."""
        words = self.words
        offset = words[POSITION] - words[START]
        return words[SIZE] - offset if 0 <= offset < words[SIZE] else 0

    def read(self, size: int) -> bytes:
        """So many bytes, or fewer at the end of the stream."""
        parts = []
        while size and (part := self._take(size)):
            parts.append(part)
            size -= len(part)
        return b"".join(parts)

    def readline(self, size: int, newline: bytes = b"\n") -> bytes:
        """A line, or its first `size` bytes."""
        data = bytearray()
        while len(data) < size and (part := self._take(min(size - len(data), 256 + len(data)))):
            searched = len(data) & -len(newline)
            data += part
            if (found := find_aligned(data, newline, searched)) >= 0:
                self.words[POSITION] -= len(data) - found - len(newline)
                return bytes(data[: found + len(newline)])
        return bytes(data)

    def _take(self, most: int) -> bytes:
        if not (unread := self.unread):
            self._fill()
            unread = self.unread
        words = self.words
        offset, size = words[POSITION] - words[START], min(most, unread)
        words[POSITION] += size
        return bytes(self.data[offset : offset + size])

    def _fill(self) -> None:
        """Get some bytes from the position on, unless the stream ends there."""

    def _allocate(self, size: int) -> None:
        """What it held is lost. Native code may borrow two bytes past the data."""
        memory = array("B", b"\0") * (size + 2 + (size >> MARK_BITS) + 2)
        self.data, self._marks = memoryview(memory)[:size], memoryview(memory)[size + 2 :]
        self.words[DATA] = address = memory.buffer_info()[0]
        self.words[MARKS] = address + size + 2


class Reader(Buffer):
    """It waits for its stream only when the program needs more than has been read already.

    The end of a terminal, or of a file that may yet be written, is not one that `lasts`.
    """

    def __init__(self, stream: BinaryIO, before: Callable[[BinaryIO], None], lasts: bool) -> None:
        super().__init__()
        self._stream, self._before, self._lasts = stream, before, lasts
        self._read = getattr(stream, "read1", None) or stream.read

    def _fill(self) -> None:
        words = self.words
        if words[END] == UNKNOWN:
            self._before(self._stream)
            try:
                data = self._read(LONG_BLOCK if words[SIZE] >= BLOCK else BLOCK) or b""
            except OSError as error:
                raise ReadFailure from error
            if len(data) > len(self.data):
                self._allocate(len(data))
            self.data[: len(data)] = data
            words[START], words[SIZE] = words[POSITION], len(data)
            if self._lasts and not data:
                words[END] = words[POSITION]


class Writer(Buffer):
    """What native code has written for a stream."""

    def __init__(self, stream: BinaryIO) -> None:
        super().__init__()
        self.stream = stream
        self._allocate(BLOCK)
        self.words[CAPACITY] = BLOCK

    def take(self) -> bytes:
        """Remove all that it holds."""
        words = self.words
        data = bytes(self.data[: words[SIZE]])
        words[POSITION] = words[SIZE] = 0
        if 2 * len(data) > words[CAPACITY] == BLOCK:
            self._allocate(LONG_BLOCK)
            words[CAPACITY] = LONG_BLOCK
        return data
