"""An open stream, with two buffers that run straight through it. Native code uses them too."""

from __future__ import annotations

import os
import stat
from array import array
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import cached_property
from io import BytesIO
from typing import BinaryIO

SMALLEST_BUFFER, LARGEST_BUFFER = 1 << 12, 1 << 18

DATA, POSITION, SIZE, HAS_ENDED = range(4)
"""The words of a buffer. DATA is the host's address of SIZE bytes. Those from POSITION on are still
to be read, or are free to be written. HAS_ENDED says that no more input will ever come."""


class ReadFailure(Exception):
    """The host cannot read. An OSError during a read is about earlier output, and ends the run."""


def find_aligned(data: bytes | bytearray, character: bytes, start: int = 0) -> int:
    """As `data.find`, but only at multiples of the character's width."""
    found = data.find(character, start)
    while found > 0 and found % len(character):
        found = data.find(character, found + 1)
    return found


def identity(stream: BinaryIO) -> Hashable:
    """A value that two streams share if they lead to one file, pipe or terminal."""
    with suppress(OSError, ValueError, AttributeError):
        status = os.fstat(stream.fileno())
        if status.st_ino:
            return status.st_dev, status.st_ino
    return id(stream)


class Buffer:
    def __init__(self) -> None:
        self.words = array("Q", [0, 0, 0, 0])
        self.address = self.words.buffer_info()[0]
        self.load(b"")

    @property
    def left(self) -> int:
        """How many bytes lie after the position."""
        return self.words[SIZE] - self.words[POSITION]

    @property
    def next_size(self) -> int:
        """The size to give it next. A buffer starts small, and grows each time it is used up."""
        return min(max(SMALLEST_BUFFER, 8 * self.words[SIZE]), LARGEST_BUFFER)

    def load(self, data: bytes) -> None:
        """Replace the contents, and stand at their start."""
        self._data = array("B", data)
        self._data.extend((0, 0))  # where native code may end a string, for a moment
        self.words[DATA] = self._data.buffer_info()[0]
        self.words[POSITION], self.words[SIZE] = 0, len(data)

    def take(self, most: int) -> bytes:
        """Move over at most so many bytes, and return them."""
        start = self.words[POSITION]
        self.words[POSITION] = end = min(start + most, self.words[SIZE])
        return memoryview(self._data)[start:end].tobytes()

    def rewind(self) -> bytes:
        """Move back to the start, and return the bytes that lay before the position."""
        end, self.words[POSITION] = self.words[POSITION], 0
        return memoryview(self._data)[:end].tobytes()


class Channel:
    """`before_read` is called before the stream is read, which may mean a wait.

    A standard stream is `borrowed`: it belongs to the caller, and is never closed here.
    """

    def __init__(
        self, stream: BinaryIO, name: str, before_read: Callable[[], None], borrowed: bool = False
    ) -> None:
        self.stream, self.name, self.is_borrowed = stream, name, borrowed
        self.input, self.output = Buffer(), Buffer()
        self.failure: OSError | None = None
        """The error that a borrowed stream has raised. Every later write raises it again."""
        self._before_read = before_read

    @cached_property
    def destination(self) -> Hashable:
        """The file that it writes. None for a pipe or a terminal, where a write may wait."""
        with suppress(OSError, ValueError, AttributeError):
            if isinstance(self.stream, BytesIO) or self._is_file():
                return identity(self.stream)
        return None

    def read(self, size: int) -> bytes:
        """So many bytes, or fewer at the end of the stream."""
        parts = []
        while size and (part := self._take(size)):
            parts.append(part)
            size -= len(part)
        return b"".join(parts)

    def readline(self, size: int, newline: bytes = b"\n") -> bytes:
        """A line, or its first `size` bytes."""
        line = bytearray()
        while len(line) < size and (part := self._take(min(size - len(line), 256 + len(line)))):
            searched = len(line) & -len(newline)
            line += part
            if (found := find_aligned(line, newline, searched)) >= 0:
                end = found + len(newline)
                self.input.words[POSITION] -= len(line) - end
                return bytes(line[:end])
        return bytes(line)

    def write(self, data: bytes, flush: bool = True) -> None:
        """Write all of `data`, or raise an OSError that names the stream."""
        if self.failure:
            raise self.failure.with_traceback(None)
        try:
            while data:
                data = data[self.stream.write(data) :]
            if flush:
                self.stream.flush()
        except OSError as error:
            error.filename = self.name
            self.failure = error if self.is_borrowed else None
            raise

    def tell(self) -> int:
        return self.stream.tell() - self.input.left

    def drop_read_ahead(self) -> None:
        """Move the stream back to where the program stands."""
        if self.input.left:
            self.stream.seek(-self.input.left, os.SEEK_CUR)
        self.input.load(b"")

    def _is_file(self) -> bool:
        """Whether it is a regular file, or a device such as /dev/null."""
        mode = os.fstat(self.stream.fileno()).st_mode
        return stat.S_ISREG(mode) or (stat.S_ISCHR(mode) and not self.stream.isatty())

    def _take(self, most: int) -> bytes:
        """At most so many bytes. It waits for the stream only if none has been read ahead."""
        if not (self.input.left or self.input.words[HAS_ENDED]):
            self._before_read()
            read = getattr(self.stream, "read1", None) or self.stream.read
            try:
                self.input.load(read(self.input.next_size) or b"")
            except OSError as error:
                raise ReadFailure from error
            if not self.input.left and self.is_borrowed:  # a file that was opened may yet grow
                self.input.words[HAS_ENDED] = not self.stream.isatty()
        return self.input.take(most)
