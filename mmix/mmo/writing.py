"""Writes object files. A Writer knows the loader's location and line, and says only what changes.

The assembler drives one statement by statement; `write_image` drives one over a finished Image.
"""

from __future__ import annotations

import os
import time
from bisect import bisect_left
from collections.abc import Callable, Sequence
from typing import BinaryIO

from mmix.errors import InputError
from mmix.image import Chunk, Image, Place
from mmix.isa import DATA_SEGMENT, MASK
from mmix.mmo import format as lop
from mmix.mmo import trie

_BLOCK = 1 << 20


def creation_time() -> int:
    """Now, unless SOURCE_DATE_EPOCH asks for a reproducible file."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH", "").strip()
    if not epoch:
        return int(time.time())
    if not (epoch.isascii() and epoch.isdigit() and len(epoch) < 20):
        raise InputError(f"SOURCE_DATE_EPOCH must be a number of seconds, not `{epoch[:40]}`")
    return int(epoch)


class Writer:
    """Sends loader instructions and data to `write`."""

    def __init__(self, write: Callable[[bytes], object]) -> None:
        self._write = write
        self.address: int | None = 0
        """Where the loader will put the next tetrabyte; None makes `move` spell it out."""
        self.line = 0
        self.file: int | None = None
        self._named: set[int] = set()

    def instruct(self, code: int, yz: int, operand: bytes = b"") -> None:
        """One loader instruction, and the tetrabytes that belong to it."""
        self._write((lop.ESCAPE << 24 | code << 16 | yz).to_bytes(4) + operand)

    def preamble(self) -> None:
        """The first eight bytes of a file."""
        self.instruct(lop.PRE, 0x0101, (creation_time() & 0xFFFF_FFFF).to_bytes(4))

    def point(self, code: int, address: int) -> None:
        """A loader instruction that takes an address, in the shorter of its two forms."""
        if address >> 32 & 0xFF_FFFF:
            self.instruct(code, 2, address.to_bytes(8))
        else:
            self.instruct(code, address >> 56 << 8 | 1, (address & 0xFFFF_FFFF).to_bytes(4))

    def move(self, address: int) -> None:
        """Bring the loader to `address`."""
        if self.address is None or (gap := (address - self.address) & MASK) > 0xFFFF:
            self.point(lop.LOC, address)
        elif gap:
            self.instruct(lop.SKIP, gap)
        self.address = address

    def select(self, file: int, name: bytes) -> None:
        """Make source file number `file` the current one."""
        name = b"" if file in self._named else name[-lop.MAX_FILE_NAME :] or b"\0"
        name += bytes(-len(name) % 4)
        self.instruct(lop.FILE, file << 8 | len(name) // 4, name)
        self._named.add(file)
        self.file, self.line = file, 0

    def number(self, line: int) -> None:
        """Say which line comes next. One that the format has no room for goes as 0, unknown."""
        if line != self.line and line > lop.MAX_LINE_NUMBER:
            line = 0
        if line != self.line:
            self.instruct(lop.LINE, line)
            self.line = line

    def data(self, tetras: bytes) -> None:
        """Whole tetrabytes to load, quoted where they look like loader instructions."""
        heads, start = tetras[::4], 0
        escape = heads.find(lop.ESCAPE)
        while escape >= 0:
            self._write(tetras[start : 4 * escape] + lop.QUOTATION)
            start, escape = 4 * escape, heads.find(lop.ESCAPE, escape + 1)
        self._write(tetras[start:])
        if self.address is not None:
            self.address = (self.address + len(tetras)) & MASK & ~3
        if self.line:
            self.line += len(heads)

    def postamble(self, registers: Sequence[int]) -> None:
        """The first values of the global registers."""
        self.instruct(lop.POST, 256 - len(registers), b"".join(r.to_bytes(8) for r in registers))

    def symbols(self, names: trie.Names) -> None:
        """The symbol table, which ends the file."""
        table = trie.encode(names)
        self.instruct(lop.STAB, 0, table)
        self.instruct(lop.END, len(table) // 4 & 0xFFFF)


def write_image(image: Image, file: BinaryIO) -> None:
    """Write any image as an object file, a block at a time."""
    writer = Writer(file.write)
    writer.preamble()
    placed = sorted(image.places)
    files: dict[str, int] = {}
    for chunk in image.chunks:
        data, done = memoryview(chunk.data).cast("B"), 0
        first, last = (bisect_left(placed, chunk.address + offset) for offset in (0, len(data)))
        for address in placed[first:last]:
            offset = address - chunk.address
            _write_unplaced(writer, Chunk(chunk.address + done, data[done:offset]))
            writer.move(address)
            _write_place(writer, image.places[address], files)
            done = offset + 4
            writer.data(bytes(data[offset:done]))
        _write_unplaced(writer, Chunk(chunk.address + done, data[done:]))
    writer.postamble(image.globals)
    symbols = sorted(image.symbols.items(), key=lambda item: item[1].serial)
    encoded = ((name.encode(errors="replace"), symbol) for name, symbol in symbols)
    writer.symbols({name: s for name, s in encoded if len(name) <= lop.MAX_SYMBOL_LENGTH})


def _write_place(writer: Writer, place: Place, files: dict[str, int]) -> None:
    number = files.setdefault(place.file, len(files))
    if number < lop.MAX_FILES and number != writer.file:
        writer.select(number, place.file.encode(errors="surrogateescape"))
    writer.number(place.line if number < lop.MAX_FILES else 0)


def _write_unplaced(writer: Writer, chunk: Chunk) -> None:
    if chunk.data:
        writer.move(chunk.address)
        if chunk.address < DATA_SEGMENT:
            writer.number(0)
        for start in range(0, len(chunk.data), _BLOCK):
            writer.data(bytes(chunk.data[start : start + _BLOCK]))
