"""Packs assembled bytes into tetrabytes, for the object file and the listing.

Bytes wait until their tetrabyte is full or the loader must be told something. When exactly that
happens decides the bytes of the object file, which are to be MMIXware's.
"""

from __future__ import annotations

from mmix.assembler.listing import AssemblyListing
from mmix.assembler.source import SourceLine
from mmix.assembler.symbols import Reference
from mmix.image import Place
from mmix.isa import DATA_SEGMENT, MASK
from mmix.mmo import format as lop
from mmix.mmo.writing import Writer

_BLANK = "  "


def distance(source: int, target: int) -> int:
    """How many tetrabytes `target` lies ahead, going the shorter way round memory."""
    return (((target - source + (1 << 63)) & MASK) - (1 << 63)) >> 2


class Output:
    """The body of the object file so far. `location` is @, and `line` is being assembled."""

    line: SourceLine

    def __init__(self, files: list[bytes], listing: AssemblyListing | None) -> None:
        self._files, self._listing = files, listing
        self.body = bytearray()
        self._writer = Writer(self.body.extend)
        self.location = 0
        self.special: int | None = None
        """Between BSPEC and ESPEC, the number of bytes assembled."""
        self._special_end = -1
        self._held: bytearray | None = None
        self._unlisted = [_BLANK] * 4
        self.far_places: dict[int, Place] = {}
        """Where the line numbers are too large for the object file."""

    def emit(self, size: int, value: int, unknown: int = 0) -> None:
        """Assemble 1, 2 or 4 bytes, of which the last `unknown` will be fixed up later."""
        offset = self._seek() if self.special is None else self._pad(self.special, size)
        data = value.to_bytes(size)
        if self._held is None:
            self._held = bytearray(4)
        self._held[offset : offset + size] = data
        if self._listing:
            cells = data[: size - unknown].hex(" ").split() + ["xx"] * unknown
            self._unlisted[offset : offset + size] = cells
        if offset + size == 4:
            self._flush()
        if self.special is None:
            self.location = (self.location + size) & MASK

    def _seek(self) -> int:
        """Bring the loader to the current tetrabyte and line; give the offset within it."""
        location, loader = self.location, self._writer.address
        if loader is None or (location ^ loader) > 3:
            self._move()
        if self._held is None and location < DATA_SEGMENT:
            self._name_line()
            if self.line.place.line > lop.MAX_LINE_NUMBER:
                self.far_places[location & ~3] = self.line.place
        if len(self.body) == self._special_end:  # only a loader instruction ends special data
            self._writer.point(lop.LOC, location)
        return location & 3

    def _pad(self, count: int, size: int) -> int:
        """Align special data, which has no location; give the offset within the tetrabyte."""
        padding = -count % size
        if padding and (count + padding) % 4 == 0:
            self._flush()
        self.special = count + padding + size
        return (count + padding) % 4

    def _move(self) -> None:
        self._flush()
        self._writer.move(self.location)

    def _name_line(self) -> None:
        place, file = self.line.place, self.line.file
        if file != self._writer.file:
            self._writer.select(file, self._files[file])
        if place.line != self._writer.line:
            self._writer.number(place.line)

    def _flush(self) -> None:
        if self._held is not None:
            self._writer.data(bytes(self._held))
            self._held = None
            if self.special is not None:  # the loader does not advance over special data
                self._writer.address = None
            if self._listing:
                self.list_bytes()

    def list_bytes(self) -> None:
        """List the bytes that have not been listed yet."""
        if self._listing and self._unlisted.count(_BLANK) < 4:
            self._listing.tetra(self.location if self.special is None else None, self._unlisted)
            self._unlisted = [_BLANK] * 4

    def begin_special(self, kind: int) -> None:
        """BSPEC."""
        self._move()
        self._name_line()
        self._writer.instruct(lop.SPEC, kind)
        self.special, self._special_end = 0, len(self.body)

    def end_special(self) -> None:
        """ESPEC."""
        lost = self.special is not None and self._held is not None
        self.special = None
        self._flush()
        if lost:
            self._writer.address = None

    def approach(self, target: int) -> None:
        """Bring the loader to `target`, the value that fix-ups will put in."""
        location, self.location = self.location, target
        self._move()
        self.location = location

    def fix(self, reference: Reference, target: int) -> None:
        """Have the loader complete a future reference, after `approach`."""
        ahead = distance(reference.address, target)
        if reference.bits == 64:
            self._writer.point(lop.FIXO, reference.address)
        elif 0 <= ahead <= 0xFFFF:
            self._writer.instruct(lop.FIXR, ahead)
        else:
            change = (ahead < 0) << 24 | ahead % (1 << reference.bits)
            self._writer.instruct(lop.FIXRX, reference.bits, change.to_bytes(4))

    def finish(self, registers: tuple[int, ...]) -> bytes:
        """The object file, less its preamble and symbol table."""
        self._flush()
        self._writer.postamble(registers)
        return bytes(self.body)
