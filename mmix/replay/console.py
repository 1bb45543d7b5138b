"""The standard streams of a program that is run several times, and must do the same each time."""

from __future__ import annotations

import codecs
import io
from collections.abc import Callable
from typing import BinaryIO

from mmix.errors import Fault
from mmix.isa import TRAPS
from mmix.machine.io.system import Storage, System

MOST_OUTPUT = 1 << 18
"""Characters of a transcript; what comes after them is left out."""
MOST_INPUT = 1 << 18
"""Bytes of input that are followed into memory."""


class WaitsForInput(Fault):
    """The program has read all that was typed, and asks for more."""


class Tape:
    """Standard input, kept as it is read. Unless it `is_complete`, more may yet be typed."""

    def __init__(self, stream: BinaryIO, is_complete: bool = True) -> None:
        self._stream, self._is_complete = stream, is_complete
        self._data = bytearray()

    def line(self, position: int, size: int) -> bytes:
        """At most `size` bytes from `position` on, as far as a newline."""
        if position == len(self._data):
            self._data += self._stream.readline(size)
        if position == len(self._data) and not self._is_complete:
            raise WaitsForInput("the program waits for input")
        newline = self._data.find(b"\n", position, position + size)
        return bytes(self._data[position : position + size if newline < 0 else newline + 1])


class _Stream(io.BytesIO):
    """Tells `receive` of the text that passes through it. It reads a line at a time."""

    def __init__(self, receive: Callable[[str], None], tape: Tape) -> None:
        self._receive, self._tape = receive, tape
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self._position = 0
        self.is_exhausted = False

    def write(self, data: object) -> int:
        assert isinstance(data, bytes)
        self._receive(self._decoder.decode(data))
        return len(data)

    def read1(self, size: int | None = -1) -> bytes:
        line = self._tape.line(self._position, size if size and size > 0 else MOST_INPUT)
        self._position += self.write(line)
        self.is_exhausted = not line
        return line


class Console(System):
    """Keeps a transcript of what the program reads and writes, as a terminal would show it."""

    def __init__(self, tape: Tape, files: bool = False) -> None:
        self._keyboard = _Stream(lambda text: self._keep(text, "in"), tape)
        out = _Stream(lambda text: self._keep(text, "out"), tape)
        err = _Stream(lambda text: self._keep(text, "err"), tape)
        super().__init__(self._keyboard, out, err, files=files)
        self._pieces: list[tuple[list[str], str]] = []
        self.length = 0
        """The number of characters in the transcript."""
        self.has_used_files = False

    @property
    def transcript(self) -> list[tuple[str, str]]:
        """Pieces of text, each with its stream: in, out or err."""
        return [("".join(texts), stream) for texts, stream in self._pieces]

    @property
    def is_at_end_of_input(self) -> bool:
        return self._keyboard.is_exhausted

    def _keep(self, text: str, stream: str) -> None:
        if not text or (room := MOST_OUTPUT - self.length) < 0:
            return
        if len(text) > room:
            text = text[:room] + "\n(The rest is left out.)"
        if not self._pieces or self._pieces[-1][1] != stream:
            self._pieces.append(([], stream))
        self._pieces[-1][0].append(text)
        self.length += len(text)

    def call(self, function: int, handle: int, argument: int, memory: Storage) -> int:
        self.has_used_files |= bool(self.files) and TRAPS[function] == "Fopen"
        return super().call(function, handle, argument, memory)
