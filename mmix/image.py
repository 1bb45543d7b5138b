"""A program ready to load: memory contents, global registers, symbols and source lines."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from mmix.errors import Diagnostic

IO_FILE, IO_PATH = "<io>", Path(__file__).with_name("io.mms")
"""What the library of `--with io` is called in messages and object files, and where it is."""


class Chunk(NamedTuple):
    """Consecutive bytes of memory; address and length are multiples of four."""

    address: int
    data: bytes | memoryview


class Symbol(NamedTuple):
    """What a name stands for: a number, or the number of a register."""

    value: int
    is_register: bool = False
    serial: int = 0


class Place(NamedTuple):
    """A line of a source file, counted from 1."""

    file: str
    line: int


class Statement(NamedTuple):
    """One statement of the source, as written."""

    place: Place
    label: str
    opcode: str
    operands: str
    comment: str
    address: int
    """The location after alignment; for LOC, the new location."""
    size: int
    """The number of bytes assembled at `address`; 0 for IS, GREG and the like."""
    symbols: tuple[str, ...]
    """The symbols that the operands mention, in order, named as in `Image.symbols`."""


@dataclass(frozen=True)
class Image:
    """What the assembler makes and the machine loads. `chunks` are sorted and do not overlap."""

    name: str
    chunks: Sequence[Chunk]
    globals: tuple[int, ...]
    """The first values of $G to $255; the last is the address of Main."""
    symbols: Mapping[str, Symbol] = field(default_factory=dict)
    """By full name, less the leading colon: `Main`, `Sort:Loop`. Predefined ones are left out."""
    places: Mapping[int, Place] = field(default_factory=dict)
    """The line that each tetrabyte of the text segment came from."""
    statements: Sequence[Statement] = ()
    """Empty for an image read from an object file."""
    sources: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The lines of each source file that is at hand."""
    warnings: Sequence[Diagnostic] = ()

    def __repr__(self) -> str:
        size = sum(len(chunk.data) for chunk in self.chunks)
        return f"<Image {self.name}: {size:,} bytes, {len(self.symbols):,} symbols>"

    @property
    def first_global(self) -> int:
        """G, the first value of rG."""
        return 256 - len(self.globals)

    def text(self, place: Place) -> str | None:
        """The source line at `place`, if it is known."""
        lines = self.sources.get(place.file, ())
        return lines[place.line - 1] if 0 < place.line <= len(lines) else None

    def blame(self, address: int, message: str, hint: str | None = None) -> Diagnostic:
        """An error at the instruction in `address`, with its source line where that is known."""
        place = self.places.get(address & ~3)
        if place is None:
            return Diagnostic(f"{message} (at #{address:x})", self.name, hint=hint)
        return Diagnostic(message, place.file, place.line, text=self.text(place), hint=hint)
