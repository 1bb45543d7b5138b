"""Buffers between a program and its streams, in a form that native code can use too."""

from __future__ import annotations

from typing import BinaryIO

BLOCK = 1 << 16

NEXT, END, HAS_ENDED, DATA = range(4)
"""A buffer begins with words that bound the bytes that it holds, and that say whether no more will
ever come. The data follows."""


class Buffer:
    def __init__(self) -> None:
        self.block = bytearray(8 * DATA + BLOCK)
        self._words = memoryview(self.block)[: 8 * DATA].cast("Q")
        self._data = memoryview(self.block)[8 * DATA :]

    @property
    def size(self) -> int:
        return self._words[END] - self._words[NEXT]

    def take(self, most: int = BLOCK) -> bytes:
        """Remove so many bytes from the front, or all that it holds."""
        words = self._words
        data = bytes(self._data[words[NEXT] : min(words[NEXT] + most, words[END])])
        words[NEXT] += len(data)
        if not self.size:
            words[NEXT] = words[END] = 0
        return data


class Reader(Buffer):
    """It waits for its stream only when the program needs more than has been read already."""

    def __init__(self, stream: BinaryIO, ends_for_good: bool = False) -> None:
        super().__init__()
        self._ends_for_good = ends_for_good
        self._read = getattr(stream, "read1", None) or stream.read

    def read(self, size: int) -> bytes:
        """So many bytes, or fewer at the end of the stream."""
        data = bytearray()
        while len(data) < size and self._fill():
            data += self.take(size - len(data))
        return bytes(data)

    def readline(self, size: int) -> bytes:
        """A line, or its first `size` bytes."""
        data = bytearray()
        while len(data) < size and not data.endswith(b"\n") and self._fill():
            start = 8 * DATA + self._words[NEXT]
            newline = self.block.find(b"\n", start, start + self.size)
            data += self.take(min(size - len(data), BLOCK if newline < 0 else newline + 1 - start))
        return bytes(data)

    def _fill(self) -> bool:
        if not (self.size or self._words[HAS_ENDED]):
            data = self._read(BLOCK) or b""
            self._data[: len(data)] = data
            self._words[NEXT], self._words[END] = 0, len(data)
            self._words[HAS_ENDED] = self._ends_for_good and not data
        return self.size > 0
