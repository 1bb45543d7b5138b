"""From an object file to an Image. Whatever is loaded twice into one place is combined by xor."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import count, repeat
from operator import itemgetter
from pathlib import Path

from mmix.errors import Diagnostic
from mmix.files import decode, read_bytes
from mmix.image import Chunk, Image, Place, Symbol
from mmix.isa import DATA_SEGMENT, MASK
from mmix.mmo.format import MAX_OBJECT_BYTES, SIGNATURE
from mmix.mmo.records import Data, Fix, Global, Record, Scanner
from mmix.mmo.trie import TrieEntry

_MAX_PLACES = 1 << 22
"""Tetrabytes beyond so many are loaded without their line numbers, which cost far more room."""

_Piece = tuple[int, bytearray]


def first_tetra(name: str) -> bytes | None:
    """How a file begins, unless it cannot be read, or a look would use that up, as in a pipe."""
    with suppress(OSError):
        if not Path(name).is_fifo():
            with Path(name).open("rb") as file:
                return file.read(4) if file.seekable() else None
    return None


def read_object_file(name: str) -> bytes:
    """The bytes of an object file. Of any other file, just enough to tell what it is."""
    head = first_tetra(name)
    if head and not head.startswith(SIGNATURE):
        with suppress(OSError), Path(name).open("rb") as file:
            return file.read(1 << 20)
    return read_bytes(name, MAX_OBJECT_BYTES, "an object file")


def read_image(data: bytes, name: str) -> Image:
    """The program in an object file. Raises InputError if the file is malformed."""
    return load(data, Scanner(data, name), name)


def load(data: bytes, records: Iterable[Record], name: str) -> Image:
    """The image that some records of the object file `data` describe."""
    view = memoryview(data)
    pieces: list[_Piece] = []
    places: dict[int, Place] = {}
    symbols: dict[str, Symbol] = {}
    files: dict[bytes, str] = {}
    registers, warnings = [], []
    for record in records:
        if isinstance(record, Data):
            _add(pieces, record.address, (view[4 * i : 4 * j] for i, j in record.stretches))
            if record.line:
                file = files.setdefault(record.file, record.file.decode(errors="surrogateescape"))
                _note_places(places, record, file)
        elif isinstance(record, Fix):
            _add(pieces, record.address, [record.value.to_bytes(record.size)])
        elif isinstance(record, Global):
            registers.append(record.value)
        elif isinstance(record, TrieEntry) and not record.is_undefined:
            symbols[decode(record.name)] = record.symbol
        elif isinstance(record, Diagnostic):
            warnings.append(record)
    return Image(name, _merge(pieces), tuple(registers), symbols, places, warnings=tuple(warnings))


def _add(pieces: list[_Piece], address: int, parts: Iterable[bytes | memoryview]) -> None:
    """Lengthen the last piece if that is where the data goes, so that it is copied only once."""
    address &= ~3
    if not pieces or pieces[-1][0] + len(pieces[-1][1]) != address:
        pieces.append((address, bytearray()))
    start, piece = pieces[-1]
    for part in parts:
        piece += part
    if len(piece) > (room := MASK + 1 - start):
        pieces.append((0, piece[room:]))
        del piece[room:]


def _note_places(places: dict[int, Place], run: Data, file: str) -> None:
    start = run.address & ~3
    size = min(run.size, _MAX_PLACES - len(places))
    addresses = range(start, min(start + 4 * size, DATA_SEGMENT), 4)
    places.update(zip(addresses, map(Place, repeat(file), count(run.line)), strict=False))


def _merge(pieces: list[_Piece]) -> tuple[Chunk, ...]:
    """Join the pieces that touch or overlap."""
    blocks: list[_Piece] = []
    for address, data in sorted(pieces, key=itemgetter(0)):
        if not blocks or address > blocks[-1][0] + len(blocks[-1][1]):
            blocks.append((address, data))
            continue
        start, block = blocks[-1]
        at = address - start
        if shared := min(len(block) - at, len(data)):
            both = int.from_bytes(block[at : at + shared]) ^ int.from_bytes(data[:shared])
            block[at : at + shared] = both.to_bytes(shared)
        block += memoryview(data)[shared:]
    return tuple(Chunk(start, _frozen(block)) for start, block in blocks)


def _frozen(block: bytearray) -> bytes | memoryview:
    """Bytes, unless a copy would be costly."""
    return bytes(block) if len(block) < 1 << 26 else memoryview(block).toreadonly()
