"""Reads the .gb files of the Stanford GraphBase.

A first line gives the types of the utility fields and the numbers of records. Then come the graph
record, the vertex records, the arc records and a checksum. Fields are separated by commas; a line
that ends with a comma is continued, and so is a string whose line ends with a backslash.
"""

from __future__ import annotations

import re

import numpy as np

from mmix.errors import Diagnostic, InputError
from mmix.files import decode
from mmix.graphbase.checksum import checksum
from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.graph import Column, Graph, Records, Table
from mmix.graphbase.limits import check_size
from mmix.graphbase.records import NULL, ONE, BadLink, field_types, graph_of

_HEADER = re.compile(rb"\* GraphBase graph \(util_types ([ZIVSA]{14}),(\d{1,30})V,(\d{1,30})A\)")
_FIELDS = {
    "I": (rb"(-?\d{1,19})", "an integer"),
    "S": (rb'"([^"]*+)"', "a string in quotes"),
    "V": (rb"(V\d{1,18}|[01])", "a vertex such as V3, or 0"),
    "A": (rb"(A\d{1,18}|0)", "an arc such as A3, or 0"),
}
_CONSTANTS = {b"0": NULL, b"1": ONE}


class _Reader:
    def __init__(self, file: GraphFile) -> None:
        self.name, self.encoding = file.name, file.encoding
        self.lines = [line.rstrip(b" \t") for line in file.data.rstrip().split(b"\n")]
        self.at = 0  # how many lines have been read
        self.counts = {"V": 0, "A": 0}
        self.places: dict[str, list[int]] = {}  # the line on which each record begins

    def error(self, message: str, line: int | None = None, hint: str | None = None) -> InputError:
        line = line or self.at
        text = decode(self.lines[line - 1])
        return InputError(Diagnostic(message, self.name, line, text=text, hint=hint))

    def line(self, wanted: str) -> bytes:
        if self.at == len(self.lines):
            raise self.error(f"the file ends where {wanted} should follow", hint="is it cut short?")
        self.at += 1
        return self.lines[self.at - 1]

    def header(self) -> str:
        """Read past any comments and the first line proper, and give the util_types."""
        while not (match := _HEADER.match(line := self.line("`* GraphBase graph`").strip())):
            if line.startswith(b"* GraphBase graph (") or line[:1] not in b"*":
                example = "* GraphBase graph (util_types ZZZZZZZZZZZZZZ,14V,102A)"
                raise self.error(f"a .gb file begins with a line like `{example}`")
        n, m = int(match[2]), int(match[3])
        check_size(n, m, self.name, self.at)
        if n + m > (left := len(self.lines) - self.at):
            message = f"{n:,} vertex and {m:,} arc records cannot fit in the {left:,} lines left"
            raise self.error(message, hint="is the file cut short?")
        self.counts = {"V": n, "A": m}
        return match[1].decode()

    def marker(self, pattern: bytes, wanted: str) -> re.Match[bytes]:
        if match := re.fullmatch(pattern, self.line(wanted)):
            return match
        raise self.error(f"expected {wanted}", hint="check the counts in the first line")

    def record(self, wanted: str) -> bytes:
        """The next record, with its continuation lines joined."""
        line = self.line(wanted)
        if not line.endswith((b",", b"\\")):
            return line
        parts = []
        while line.endswith((b",", b"\\")):
            parts.append(line.removesuffix(b"\\"))
            line = self.line("the rest of the record")
        return b"".join([*parts, line])

    def table(self, table: str, types: dict[str, str], count: int) -> Table:
        """The next `count` records."""
        pattern = re.compile(b",".join(_FIELDS[kind][0] for kind in types.values()))
        places = self.places[table] = []
        cells: list[bytes] = []
        for _ in range(count):
            places.append(self.at + 1)
            if not (match := pattern.fullmatch(record := self.record("another record"))):
                raise self.error(_fault(record, types), places[-1])
            cells += match.groups()
        return {
            field: self.column(cells[k :: len(types)], kind, places)
            for k, (field, kind) in enumerate(types.items())
        }

    def column(self, cells: list[bytes], kind: str, places: list[int]) -> Column:
        if kind == "S":
            encoding = self.encoding
            return [
                cell.decode(encoding, "replace") if encoding else decode(cell) for cell in cells
            ]
        if kind == "I":
            values, limit, why = list(map(int, cells)), 1 << 63, "does not fit in 64 bits"
        else:
            values = [_CONSTANTS.get(cell) or int(cell[1:]) for cell in cells]
            limit = self.counts[kind]
            why = f"points past the last of the {limit:,} records"
        if values and (max(values) >= limit or min(values) < -(1 << 63)):
            k = next(k for k, value in enumerate(values) if not -(1 << 63) <= value < limit)
            raise self.error(f"{cells[k].decode()} {why}", places[k])
        return np.array(values, np.int64)

    def verify(self, first: int) -> None:
        """Compare the checksum line with the lines from `first` on."""
        stated = int(self.marker(rb"\* Checksum +(-?\d{1,30})", "`* Checksum`")[1])
        if stated >= 0 and stated != (actual := checksum(self.lines[first : self.at])):
            raise self.error(
                f"the checksum of the file is {actual}, not {stated}: it was changed or damaged",
                hint="after editing a .gb file on purpose, end it with `* Checksum -1`",
            )


def _fault(record: bytes, types: dict[str, str]) -> str:
    """What is wrong with a record that does not match its types."""
    if record.startswith(b"*"):
        return "there are fewer records than the first line says"
    at = 0
    for field, kind in types.items():
        pattern, wanted = _FIELDS[kind]
        if at > len(record):
            return f"the record ends before its field `{field}`"
        if not (match := re.compile(pattern + rb"(?=,|\Z)").match(record, at)):
            return f"the field `{field}` should be {wanted}"
        at = match.end() + 1
    return f"the record has more than its {len(types)} fields"


def read(file: GraphFile) -> Graph:
    """The graph in a .gb file."""
    reader = _Reader(file)
    util_types = reader.header()
    first = reader.at
    graph_types, vertex_types, arc_types = field_types(util_types)
    graph = reader.table("graph", graph_types, 1)
    reader.marker(rb"\* Vertices", "`* Vertices`")
    vertices = reader.table("vertices", vertex_types, reader.counts["V"])
    reader.marker(rb"\* Arcs", "`* Arcs`")
    arcs = reader.table("arcs", arc_types, reader.counts["A"])
    reader.verify(first)
    try:
        return graph_of(Records(util_types, graph, vertices, arcs))
    except BadLink as fault:
        raise reader.error(str(fault), reader.places[fault.table][fault.index]) from None
