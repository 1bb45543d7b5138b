"""An object file as text, line for line what MMIXware's mmotype prints."""

from __future__ import annotations

import re
import time
from collections.abc import Iterator

from mmix.errors import Diagnostic
from mmix.isa import DATA_SEGMENT, MASK
from mmix.mmo import records
from mmix.mmo.trie import TrieEntry

_Line = tuple[int, bytes]
"""A line, after the number of tetrabytes that have to be read before it can be printed."""


def describe(
    data: bytes, name: str, *, symbols_only: bool = False, verbose: bool = False
) -> Iterator[bytes | Diagnostic]:
    """Lines and warnings. `verbose` shows each tetrabyte of the file as it is read."""
    describer, shown = _Describer(data), 0
    for record in records.Scanner(data, name):
        if isinstance(record, Diagnostic):
            yield record
        elif not symbols_only or isinstance(record, records.SymbolsStart | TrieEntry | records.End):
            for read, line in describer.lines(record):
                if verbose:
                    yield from (b"  %08x" % describer.tetra(k) for k in range(shown, read))
                    shown = read
                if verbose or not isinstance(record, records.End):
                    yield line


def _indices(stretches: records.Stretches) -> Iterator[int]:
    for start, end in stretches:
        yield from range(start, end)


def _harmless(name: bytes) -> bytes:
    return re.sub(rb"[\0-\x08\n-\x1f]", lambda control: b"\\x%02x" % control[0][0], name)


def _equivalent(entry: TrieEntry) -> bytes:
    if entry.symbol.is_register:
        return b"$%03d" % entry.symbol.value
    return b"?" if entry.is_undefined else b"#%0*x" % (2 * entry.size, entry.symbol.value)


class _Describer:
    """Remembers the source file last named, since a name is printed only when it changes."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._file: bytes | None = None

    def tetra(self, index: int) -> int:
        return int.from_bytes(self._data[4 * index : 4 * index + 4])

    def lines(self, record: records.Record) -> Iterator[_Line]:
        match record:
            case records.Preamble(start, end) if start < end:
                yield start + 1, b"File was created " + time.ctime(self.tetra(start)).encode()
                for k in range(start + 1, end):
                    yield k + 1, b"Preamble data %08x" % self.tetra(k)
            case records.Data():
                yield from self._run(record)
            case records.Fix(end, address, value, size):
                yield end, b"%016x: %0*x" % (address, 2 * size, value)
            case records.Special(end, kind, address, file, line):
                place = self._place(file, line)
                yield end, b"Special data %d at loc %016x%s" % (kind, address, place)
            case records.SpecialData(stretches):
                for k in _indices(stretches):
                    yield k + 1, b" " * 19 + b"%08x" % self.tetra(k)
            case records.Global(end, register, value):
                yield end, b"g%03d: %s" % (register, b"%016x" % value if value else b"0")
            case records.SymbolsStart(end):
                yield end, b"Symbol table (beginning at tetra %d):" % end
            case TrieEntry(name, symbol, _, end):
                fields = _harmless(name), _equivalent(record), symbol.serial
                yield (end + 3) // 4, b"    %s = %s (%d)" % fields
            case records.End(end):
                yield end, b"Symbol table ends at tetra %d." % end

    def _run(self, run: records.Data) -> Iterator[_Line]:
        address = run.address
        for line, k in enumerate(_indices(run.stretches), run.line):
            known = run.line and address < DATA_SEGMENT
            place = self._place(run.file, line) if known else b""
            yield k + 1, b"%016x: %08x%s" % (address, self.tetra(k), place)
            address = (address + 4) & MASK & ~3

    def _place(self, file: bytes, line: int) -> bytes:
        if not line:
            return b""
        if file == self._file:
            return b" (line %d)" % line
        self._file = file
        return b' ("%s", line %d)' % (_harmless(file), line)
