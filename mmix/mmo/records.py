"""Follows the loader instructions of an object file and says what they amount to.

Loading and `mmotype` both consume these records. Data comes in runs, found by searching the
first bytes of all tetrabytes for the escape code, so a large file costs little more than a copy.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from mmix.errors import Diagnostic
from mmix.isa import MASK
from mmix.mmo import format as lop
from mmix.mmo.foreign import recognise
from mmix.mmo.trie import Decoder, TrieEntry

Stretches = list[tuple[int, int]]
"""Where tetrabytes of data start and end in the file. Between two stretches is a lop_quote."""
_MAX_STRETCHES = 1 << 16


class Preamble(NamedTuple):
    """The tetrabytes from `start` to `end` tell the time of assembly, and perhaps more."""

    start: int
    end: int


class Data(NamedTuple):
    """So many tetrabytes to load. They come from consecutive lines, unless `line` is zero."""

    stretches: Stretches
    size: int
    address: int
    file: bytes
    line: int


class Fix(NamedTuple):
    """A future reference resolved: `size` bytes to combine with what is at `address`."""

    end: int
    address: int
    value: int
    size: int


class Special(NamedTuple):
    """The beginning of what was assembled after BSPEC."""

    end: int
    kind: int
    address: int
    file: bytes
    line: int


class SpecialData(NamedTuple):
    """Tetrabytes that are not to be loaded."""

    stretches: Stretches


class Global(NamedTuple):
    """The first value of a global register."""

    end: int
    register: int
    value: int


class SymbolsStart(NamedTuple):
    """The beginning of the symbol table."""

    end: int


class End(NamedTuple):
    """The last tetrabyte."""

    end: int


Record = (
    Preamble
    | Data
    | Fix
    | Special
    | SpecialData
    | Global
    | SymbolsStart
    | TrieEntry
    | End
    | Diagnostic
)
"""`start` and `end` count tetrabytes, except in a TrieEntry. A Diagnostic is a warning."""


class Scanner:
    """Reads an object file from its beginning. Raises BadObject where it breaks a rule."""

    def __init__(self, data: bytes, name: str) -> None:
        self._data, self._name = data, name
        self._heads = data[: len(data) & ~3 : 4]
        self._next = self._address = self._line = 0
        self._files: dict[int, bytes] = {}
        self._file: bytes | None = None
        self._special = False

    def __iter__(self) -> Iterator[Record]:
        yield self._preamble()
        yield from self.body()
        yield from self._postamble()
        yield from self._symbols()

    def body(self) -> Iterator[Data | Fix | Special | SpecialData]:
        """What comes before the postamble."""
        while True:
            tetra = self._bytes(1)
            if tetra[0] != lop.ESCAPE:
                yield self._run(self._next - 1)
            elif tetra == lop.QUOTATION:
                yield self._run(self._skip(1))
            elif tetra[1] == lop.POST:
                self._next -= 1
                return
            else:
                self._special = tetra[1] == lop.SPEC
                if record := self._obey(tetra[1], int.from_bytes(tetra[2:])):
                    yield record

    def _check(self, condition: bool, cause: str, status: int = lop.DAMAGED) -> None:
        if not condition:
            raise lop.bad_object(self._name, max(0, self._next - 1), cause, status)

    def _skip(self, count: int) -> int:
        start = self._next
        if start + count > len(self._heads):
            raise lop.bad_object(self._name, len(self._heads), "the file ends too soon")
        self._next += count
        return start

    def _bytes(self, count: int) -> bytes:
        return self._data[4 * self._skip(count) : 4 * self._next]

    def _tetra(self) -> int:
        return int.from_bytes(self._bytes(1))

    def _preamble(self) -> Preamble:
        head = self._bytes(1)
        if not head.startswith(lop.MAGIC) and (foreign := recognise(self._data, self._name)):
            error = lop.BadObject(foreign)
            error.status = lop.NOT_AN_OBJECT
            raise error
        self._check(head.startswith(lop.MAGIC), "not an MMIX object file", lop.NOT_AN_OBJECT)
        self._check(head[2] == 1, f"version {head[2]} of the object format is unknown")
        return Preamble(self._skip(head[3]), self._next)

    def _run(self, start: int) -> Data | SpecialData:
        """The tetrabyte at `start`, and the data that follows it."""
        stretches: Stretches = []
        heads, count = self._heads, 0
        for _ in range(_MAX_STRETCHES):
            end = heads.find(lop.ESCAPE, start + 1)
            if end < 0:
                end = len(heads)
            stretches.append((start, end))
            count, start = count + end - start, end + 1
            if start >= len(heads) or not self._data.startswith(lop.QUOTATION, 4 * end):
                break
        self._next = end
        if self._special:
            return SpecialData(stretches)
        run = Data(stretches, count, self._address, self._file or b"", self._line)
        self._address = (self._address + 4 * count) & MASK & ~3
        if self._line:
            self._line += count
        return run

    def _obey(self, code: int, yz: int) -> Fix | Special | None:
        match code:
            case lop.LINE:
                self._check(self._file is not None, "lop_line comes before any lop_file")
                self._line = yz
            case lop.FIXR:
                return Fix(self._next, (self._address - 4 * yz) & MASK, yz, 4)
            case lop.FIXRX:
                return self._far_fix(yz)
            case lop.FIXO:
                address = self._long_address(yz)
                return Fix(self._next, address, self._address, 8)
            case lop.LOC:
                self._address = self._long_address(yz)
            case lop.SKIP:
                self._address = (self._address + yz) & MASK
            case lop.FILE:
                self._select_file(*divmod(yz, 256))
            case lop.SPEC:
                return Special(self._next, yz, self._address, self._file or b"", self._line)
            case lop.QUOTE:
                self._check(False, "lop_quote must quote one tetrabyte")
            case _:
                flaw = "is out of place" if code <= lop.END else "is unknown"
                self._check(False, f"loader instruction #{code:02x} {flaw}")
        return None

    def _long_address(self, yz: int) -> int:
        high, count = divmod(yz, 256)
        self._check(count in (1, 2), "an address must have one or two tetrabytes")
        return ((high << 56) + int.from_bytes(self._bytes(count))) & MASK

    def _far_fix(self, bits: int) -> Fix:
        self._check(bits in (16, 24), "lop_fixrx must fix 16 or 24 bits")
        value = self._tetra()
        self._check(value >> 25 == 0, "the distance in lop_fixrx is too large")
        distance = (value & 0xFFFFFF) - (value >> 24 << bits)
        return Fix(self._next, (self._address - 4 * distance) & MASK, value, 4)

    def _select_file(self, number: int, count: int) -> None:
        if number in self._files:
            self._check(count == 0, f"source file {number} is named twice")
        else:
            self._check(count > 0, f"source file {number} has no name")
            self._files[number] = self._bytes(count).partition(b"\0")[0]
        self._file, self._line = self._files[number], 0

    def _postamble(self) -> Iterator[Global]:
        first = self._tetra() & 0xFFFF
        self._check(32 <= first <= 255, f"the first global register cannot be ${first}")
        for register in range(first, 256):
            value = int.from_bytes(self._bytes(2))
            yield Global(self._next, register, value)

    def _symbols(self) -> Iterator[Record]:
        found = self._bytes(1) == bytes((lop.ESCAPE, lop.STAB, 0, 0))
        self._check(found, "no symbol table follows the postamble", lop.NO_SYMBOL_TABLE)
        start = self._next
        yield SymbolsStart(start)
        decoder = Decoder(self._data, 4 * start, self._name)
        yield from decoder
        self._next = (decoder.position + 3) // 4
        # The length of a very large table does not fit, so only its low bits are there.
        last = bytes((lop.ESCAPE, lop.END)) + ((self._next - start) & 0xFFFF).to_bytes(2)
        self._check(self._bytes(1) == last, "the symbol table does not end as it should")
        yield End(self._next)
        if len(self._data) > 4 * self._next:
            message = f"whatever follows byte {4 * self._next} is ignored"
            yield Diagnostic(message, self._name, severity="warning")
