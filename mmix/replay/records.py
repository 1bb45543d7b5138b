"""The vertex and arc records through a run: what each field held, and what touched it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from mmix.inputs.graphs.layout import GraphLayout
from mmix.isa import MASK
from mmix.program.records import Cell, RecordType
from mmix.replay.garbage import GarbageFlow
from mmix.replay.recording import Access, Moment, Recording
from mmix.replay.timeline import Timeline


class Content(NamedTuple):
    """The value of a field, and whether it is garbage or was computed from garbage."""

    value: int
    is_garbage: bool = False


class Touch(NamedTuple):
    """A field that was read or written, and what was read or written."""

    cell: Cell
    is_write: bool
    content: Content


def _extended(value: int, size: int) -> int:
    """The octabyte that has the signed value of so many bytes."""
    return int.from_bytes(value.to_bytes(size), signed=True) & MASK


def _moved(moment: Moment, access: Access) -> int:
    """The number that an access moved, which is negative if the register's is."""
    register = moment.x.held if access.is_write else moment.result
    extended = _extended(access.value, access.size)
    return extended if register and register.value == extended else access.value


def columns(record: RecordType) -> list[str]:
    """The fields of a record, less those that are another name for an earlier one."""
    return [name for name, offset in record.fields.items() if record.field_at(offset) == name]


class RecordHistory:
    """`loaded` is the memory of the graph as the loader left it."""

    def __init__(
        self, layout: GraphLayout, loaded: bytes, recording: Recording, garbage: GarbageFlow
    ) -> None:
        self.layout, self.garbage = layout, garbage
        self._memory = bytearray(loaded)
        cells = [
            Cell(kind, number, field)
            for kind, count in (("vertex", layout.graph.n + 1), ("arc", layout.graph.m))
            for field in columns(self.shape(kind))
            for number in range(count)
        ]
        self.cells = {cell: Timeline(self._first_content(cell)) for cell in cells}
        self.touches = [
            tuple(
                touch for access in moment.accesses for touch in self._apply(time, moment, access)
            )
            for time, moment in enumerate(recording.moments)
        ]

    def shape(self, kind: str) -> RecordType:
        return self.layout.vertex if kind == "vertex" else self.layout.arc

    def is_input(self, cell: Cell) -> bool:
        return cell.field in self.shape(cell.kind).inputs

    def is_vertex(self, cell: Cell) -> bool:
        """Whether a cell belongs to a real vertex, not to SENT or an arc."""
        return cell.kind == "vertex" and cell.number < self.layout.graph.n

    def start(self, cell: Cell) -> int:
        """The address of the record that a cell belongs to."""
        first = self.layout.vertices if cell.kind == "vertex" else self.layout.arcs
        return first + cell.number * self.shape(cell.kind).size

    def vertex_cell(self, v: int, field: str) -> Cell:
        """A field of a vertex, by any of its names."""
        vertex = self.layout.vertex
        return Cell("vertex", v, vertex.field_at(vertex.fields[field]))

    def _bytes(self, cell: Cell) -> range:
        """The addresses of a field."""
        assert cell.field is not None
        shape = self.shape(cell.kind)
        first = self.start(cell) + shape.fields[cell.field]
        return range(first, first + shape.width(cell.field))

    def _read(self, addresses: range) -> int:
        at = addresses.start - self.layout.start
        return int.from_bytes(self._memory[at : at + len(addresses)])

    def _first_content(self, cell: Cell) -> Content:
        addresses = self._bytes(cell)
        value = self._read(addresses)
        if cell.field == "LEN":
            value = _extended(value, len(addresses))
        return Content(value, self.layout.is_garbage(cell))

    def _fields(self, addresses: range) -> Iterator[tuple[Cell, range]]:
        """The fields that have a byte at one of these addresses, each with all its bytes."""
        at = addresses.start
        while at < addresses.stop:
            cell, at = self.layout.locate(at), at + 1
            if cell and cell.field:
                yield cell, (field := self._bytes(cell))
                at = max(at, field.stop)

    def _apply(self, time: int, moment: Moment, access: Access) -> Iterator[Touch]:
        """An access may cover several narrow fields, or only a part of a wide one."""
        address, size, is_write, value = access
        if not self.layout.start <= address < self.layout.names:
            return
        touched = range(address, address + size)
        if is_write:
            at = address - self.layout.start
            self._memory[at : at + size] = value.to_bytes(size)
        for cell, field in self._fields(touched):
            part = range(max(field.start, touched.start), min(field.stop, touched.stop))
            moved = _moved(moment, access) if part == touched else self._read(part)
            content = Content(moved, any(byte in self.garbage.moved.get(time, ()) for byte in part))
            if is_write:
                self.cells[cell].set(time, content)
            yield Touch(cell, is_write, content)
