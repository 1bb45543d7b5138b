"""A program ready to load: memory contents, global registers, symbols and source lines."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from mmix.errors import Diagnostic
from mmix.isa import BY_NAME, DATA_SEGMENT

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
            name = CodeNames(self).name(address)
            where = f"{name}, #{address:x}" if name else f"#{address:x}"
            return Diagnostic(f"{message} (at {where})", self.name, hint=hint)
        return Diagnostic(message, place.file, place.line, text=self.text(place), hint=hint)


def _text_chunk(image: Image, address: int) -> Chunk | None:
    """The stretch of the text segment, as it is loaded, that holds an address."""
    k = bisect(image.chunks, address, key=lambda chunk: chunk.address)
    if k == 0 or address >= DATA_SEGMENT:
        return None
    chunk = image.chunks[k - 1]
    return chunk if address < chunk.address + len(chunk.data) else None


def code_labels(image: Image) -> dict[int, str]:
    """A name for each labelled address. An object file tells only of those in the text segment."""
    values = {name: s.value for name, s in image.symbols.items() if not s.is_register}
    if image.statements:  # then a constant that happens to equal an address is known not to be one
        labelled = {s.address for s in image.statements if s.label and s.opcode != "IS"}
        labelled |= {s.address for s in image.statements if s.operands == "@"}
        constants = {s.label for s in image.statements if s.opcode == "IS" and s.operands != "@"}
    else:
        labelled = {
            value for value in values.values() if not value % 4 and _text_chunk(image, value)
        }
        constants = set()
    return {
        values[name]: name
        for name in sorted(values, key=lambda name: image.symbols[name].serial)
        if values[name] in labelled and name not in constants
    }


def _called(image: Image) -> Iterator[int]:
    """The addresses that the PUSHJs of the text segment call."""
    forward, backward = BY_NAME["PUSHJ"].code, BY_NAME["PUSHJB"].code
    for start, data in image.chunks:
        for k, code in enumerate(data[::4] if start < DATA_SEGMENT else b""):
            if code in (forward, backward):
                offset = int.from_bytes(data[4 * k + 2 : 4 * k + 4])
                yield start + 4 * (k + offset - (0x10000 if code == backward else 0))


class CodeNames:
    """Names addresses by the label before them, as in `emit+8`."""

    def __init__(self, image: Image) -> None:
        self._image, self.labels = image, code_labels(image)
        # A static function of C has no symbol, and must not pass for part of the one before it.
        functions = () if image.places else _called(image)
        self._starts = sorted({*self.labels, *functions})

    def label_before(self, address: int) -> int | None:
        """The labelled address that `address` is counted from."""
        k = bisect(self._starts, address)
        return self._starts[k - 1] if k and self._starts[k - 1] in self.labels else None

    def name(self, address: int) -> str | None:
        """None if no label is near, or in the same stretch of code."""
        label = self.label_before(address)
        if label is None:
            return None
        chunk = _text_chunk(self._image, address)
        is_in_its_code = address & ~3 in self._image.places or (chunk and chunk.address <= label)
        if not (is_in_its_code or address - label < 1 << 12):
            return None
        return self.labels[label] + (f"+{address - label}" if address > label else "")
