"""The vertex and arc records through a run: what each field held, and what touched it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from mmix.inputs.graphs.layout import GraphLayout
from mmix.program.records import Cell, RecordType
from mmix.replay.recording import Access, Recording
from mmix.replay.timeline import Timeline


class Touch(NamedTuple):
    """A field that was read or written, and its value afterwards."""

    cell: Cell
    is_write: bool
    value: int


def columns(record: RecordType) -> list[str]:
    """The fields of a record, less those that are another name for an earlier one."""
    return [name for name, offset in record.fields.items() if record.field_at(offset) == name]


class RecordHistory:
    """`loaded` is the memory of the graph as the loader left it."""

    def __init__(self, layout: GraphLayout, loaded: bytes, recording: Recording) -> None:
        self.layout = layout
        self._memory = bytearray(loaded)
        self.cells = {
            cell: Timeline(self._read(cell))
            for kind, count in (("vertex", layout.graph.n + 1), ("arc", layout.graph.m))
            for field in columns(self.shape(kind))
            for cell in (Cell(kind, number, field) for number in range(count))
        }
        self.garbage = {
            timeline.last for cell, timeline in self.cells.items() if not self.is_input(cell)
        }
        self.garbage.discard(0)
        self.touches = [
            tuple(touch for access in moment.accesses for touch in self._apply(time, access))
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

    def _read(self, cell: Cell) -> int:
        assert cell.field is not None
        shape = self.shape(cell.kind)
        at = self.start(cell) + shape.fields[cell.field] - self.layout.vertices
        return int.from_bytes(self._memory[at : at + shape.width(cell.field)])

    def _apply(self, time: int, access: Access) -> Iterator[Touch]:
        """One octabyte may hold two packed fields."""
        address, size, is_write, value = access
        cells = dict.fromkeys(map(self.layout.locate, (address, address + size - 1)))
        if is_write and None not in cells:
            at = address - self.layout.vertices
            self._memory[at : at + size] = value.to_bytes(size)
        for cell in cells:
            if cell and cell.field:
                self.cells[cell].set(time, self._read(cell))
                yield Touch(cell, is_write, self.cells[cell].last)
