"""Writes .gb files, laid out as the GraphBase's save_graph lays them out."""

from __future__ import annotations

import re
from collections.abc import Iterator

from mmix.graphbase.checksum import checksum
from mmix.graphbase.formats.notes import note
from mmix.graphbase.graph import Graph, Table
from mmix.graphbase.limits import MAX_NAME
from mmix.graphbase.records import NULL, ONE, field_types, numbers, records_of, strings

_WIDTH = 78  # bytes in a line, apart from a last comma or backslash
_MAX_ID = 154  # restore_graph reads an id from two lines at most
_FORBIDDEN = re.compile(r'["\\\x00-\x1f\x7f-\x9f]')


def _string(text: str, limit: int) -> bytes:
    whole = _FORBIDDEN.sub("?", text).encode(errors="replace")
    return b'"%s"' % (whole if len(whole) <= limit else whole[: _boundary(whole, limit)])


def _boundary(text: bytes, at: int) -> int:
    """The last place up to `at` that is not inside a character."""
    while text[at] & 0xC0 == 0x80:
        at -= 1
    return at


def _cells(table: Table, field: str, kind: str) -> list[bytes]:
    if field == "id":  # in ASCII, so that its two lines can be filled to the brim
        return [_string(strings(table, field)[0].encode("ascii", "replace").decode(), _MAX_ID)]
    if kind == "S":
        return [_string(text, MAX_NAME) for text in strings(table, field)]
    values = numbers(table, field).tolist()
    if kind == "I":
        return [b"%d" % value for value in values]
    form, constants = kind.encode() + b"%d", {NULL: b"0", ONE: b"1"}
    return [form % value if value >= 0 else constants[value] for value in values]


def _folded(cells: tuple[bytes, ...]) -> Iterator[bytes]:
    """A long record, broken after commas, and inside strings that no line could hold."""
    line = b""
    for cell in cells:
        if line and len(line + cell) > _WIDTH and (len(cell) <= _WIDTH or len(line) >= _WIDTH):
            yield line
            line = b""
        line += cell
        while len(line) > _WIDTH:
            cut = _boundary(line, _WIDTH)
            yield line[:cut] + b"\\"
            line = line[cut:]
        line += b","
    yield line[:-1]


def _lines(table: Table, types: dict[str, str]) -> Iterator[bytes]:
    columns = [_cells(table, field, kind) for field, kind in types.items()]
    for cells in zip(*columns, strict=True):
        if len(line := b",".join(cells)) <= _WIDTH:
            yield line
        else:
            yield from _folded(cells)


def _note_changed(names: list[str], file: str) -> None:
    changed = [name for name in names if _string(name, MAX_NAME)[1:-1].decode() != name]
    if changed:
        note(
            f"{len(changed):,} of the names had to change, first `{changed[0][:40]}`: in a .gb "
            f"file a quote, backslash or control character becomes ?, and {MAX_NAME} bytes is all",
            file,
        )


def write(graph: Graph, file: str) -> Iterator[bytes]:
    """The contents of a .gb file, with the graph's utility fields if it has any."""
    records = records_of(graph)
    graph_types, vertex_types, arc_types = field_types(records.util_types)
    _note_changed(strings(records.vertices, "name"), file)
    lines = [
        *_lines(records.graph, graph_types),
        b"* Vertices",
        *_lines(records.vertices, vertex_types),
        b"* Arcs",
        *_lines(records.arcs, arc_types),
    ]
    counts = f"{len(records.vertices['name'])}V,{len(records.arcs['tip'])}A"
    yield f"* GraphBase graph (util_types {records.util_types},{counts})\n".encode()
    yield b"\n".join(lines)
    yield b"\n* Checksum %d\n" % checksum(lines)
