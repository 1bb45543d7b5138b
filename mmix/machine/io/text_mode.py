"""C's text mode on Windows, where a line ends in CRLF outside the program and in LF inside it."""

from __future__ import annotations

import io
import sys
from typing import TYPE_CHECKING, BinaryIO, cast

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer, WriteableBuffer

TRANSLATES = sys.platform == "win32"


class _Translator(io.RawIOBase):
    def __init__(self, stream: BinaryIO, borrowed: bool) -> None:
        self._stream, self._borrowed = stream, borrowed
        self._read = getattr(stream, "read1", stream.read)
        self._held = b""
        """The byte that was read to see whether a CR ends a line."""

    def readable(self) -> bool:
        return self._stream.readable()

    def writable(self) -> bool:
        return self._stream.writable()

    def isatty(self) -> bool:
        return self._stream.isatty()

    def fileno(self) -> int:
        return self._stream.fileno()

    def close(self) -> None:
        super().close()
        if not self._borrowed:
            self._stream.close()

    def readinto(self, buffer: WriteableBuffer) -> int:
        view = memoryview(buffer)
        data = self._held or self._read(len(view))
        self._held = self._stream.read(1) if data.endswith(b"\r") else b""
        if self._held == b"\n":
            data, self._held = data + b"\n", b""
        data = data.replace(b"\r\n", b"\n")
        view[: len(data)] = data
        return len(data)

    def write(self, data: ReadableBuffer) -> int:
        text = bytes(data)
        rest = text.replace(b"\n", b"\r\n")
        while rest:
            rest = rest[self._stream.write(rest) :]
        return len(text)


def as_text(stream: BinaryIO, *, borrowed: bool = False) -> BinaryIO:
    """`stream` as a text file of this system. Closing that closes it, unless it is `borrowed`."""
    if not TRANSLATES:
        return stream
    raw = _Translator(stream, borrowed)
    return cast(BinaryIO, io.BufferedReader(raw) if stream.readable() else raw)
