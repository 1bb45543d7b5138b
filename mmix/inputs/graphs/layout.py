"""Putting a graph into simulated memory, and reading its records back.

Above the program's own data come the vertices, the sentinel, the arcs in the order of their
tails, and the names. Each table is a numpy view of the machine's memory, filled by columns.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from mmix.errors import Diagnostic, InputError
from mmix.graphbase.graph import Graph, stable_order
from mmix.inputs.garbage import fill_with_garbage
from mmix.program import kind
from mmix.program.records import Cell, RecordType

LOADER_REGISTERS = ("Vertices", "Sent", "N", "M", "Workspace")

Octas = NDArray[np.int64]

_OCTA = np.dtype(">i8")
_PACKED_LIMIT = 1 << 32  # what a tetrabyte can span


@dataclass(frozen=True, eq=False)
class GraphLayout(kind.Layout[Graph]):
    """The vertices begin at `start`."""

    vertex: RecordType
    arc: RecordType
    forms: frozenset[str]

    def __post_init__(self) -> None:
        if "packed" in self.forms and self.names - self.start > _PACKED_LIMIT:
            message = f"with packed arcs a graph may take at most {_PACKED_LIMIT:,} bytes"
            raise InputError(Diagnostic(message, self.graph.id))

    @property
    def graph(self) -> Graph:
        return self.input

    @property
    def vertices(self) -> int:
        return self.start

    @cached_property
    def sent(self) -> int:
        return self.start + self.input.n * self.vertex.size

    @cached_property
    def arcs(self) -> int:
        return self.sent + self.vertex.size

    @cached_property
    def names(self) -> int:
        return self.arcs + self.input.m * self.arc.size

    @cached_property
    def spelled(self) -> bytes:
        """The vertices' names, each with a zero byte after it, if the program declares NAME."""
        if "NAME" not in self.vertex.fields:
            return b""
        names = map(self.graph.name, range(self.graph.n))
        return "".join(name.replace("\0", "") + "\0" for name in names).encode(errors="replace")

    @cached_property
    def size(self) -> int:
        return (self.names + len(self.spelled) - self.vertices + 7) & ~7

    def registers(self) -> Mapping[str, int]:
        values = (self.vertices, self.sent, self.graph.n, self.graph.m, self.workspace)
        return dict(zip(LOADER_REGISTERS, values, strict=True))

    def tables(self, memory: memoryview) -> tuple[Octas, Octas]:
        """The vertices, with the sentinel, and the arcs: a row of octabytes for each record."""
        octas = np.frombuffer(memory, _OCTA)
        arcs, names = (self.arcs - self.vertices) // 8, (self.names - self.vertices) // 8
        return (
            octas[:arcs].reshape(-1, self.vertex.size // 8),
            octas[arcs:names].reshape(-1, self.arc.size // 8),
        )

    def fill(self, memory: memoryview) -> None:
        vertices, arcs = self.tables(memory)
        self._fill(vertices[:-1], self.vertex)
        vertices[-1] = 0
        if "sequential" in self.forms:
            vertices[-1, self.vertex.fields["ARCS"] // 8] = self.names
        self._fill(arcs, self.arc)
        start = self.names - self.vertices
        memory[start:] = self.spelled.ljust(self.size - start, b"\0")

    def _fill(self, table: Octas, record: RecordType) -> None:
        if sum(map(record.width, record.inputs)) < record.size:
            vertices = range(self.vertices, self.sent, self.vertex.size)
            arcs = range(self.arcs, self.names, self.arc.size)
            fill_with_garbage(table, record, self.garbage, vertices, arcs)
        for name in record.inputs:
            record.column(table, name)[:] = self._given[name]

    @cached_property
    def _given(self) -> dict[str, Octas]:
        """What the loader puts in each field that holds the graph."""
        given = {name: self._column(name) for name in (*self.vertex.inputs, *self.arc.inputs)}
        for name in self.arc.tetras:
            column = given[name]
            np.subtract(column, self.vertices, out=column, where=column != 0)
            given[name] = column.astype(np.int32)
        return given

    def column(self, memory: memoryview, record: str, field: str) -> Octas:
        vertices, arcs = self.tables(memory)
        if record == "vertex":
            return self.vertex.column(vertices[:-1], field)
        return self.arc.column(arcs, field)

    def changed(self, memory: memoryview) -> list[str]:
        vertices, arcs = self.tables(memory)
        changed = [
            name
            for record, table in ((self.vertex, vertices[:-1]), (self.arc, arcs))
            for name in record.inputs
            if np.count_nonzero(record.column(table, name) != self._given[name])
        ]
        if "sequential" in self.forms and self.vertex.column(vertices, "ARCS")[-1] != self.names:
            changed.append("ARCS")
        if memory[self.names - self.start :][: len(self.spelled)] != self.spelled:
            changed.append("NAME")
        return list(dict.fromkeys(changed))

    def _column(self, field: str) -> Octas:
        graph, size = self.graph, self.arc.size
        first, past = graph.starts[:-1], graph.starts[1:]
        match field:
            case "ARCS" if "sequential" in self.forms:
                return first * size + self.arcs
            case "ARCS":
                return (first * size + self.arcs) * (past > first)
            case "NAME":
                ends = np.flatnonzero(np.frombuffer(self.spelled, np.uint8) == 0)
                return np.concatenate(([0], ends + 1))[:-1] + self.names
            case "TIP" | "TAIL":
                ends = (graph.tips if field == "TIP" else graph.tails) * self.vertex.size
                ends += self.vertices
                return ends
            case "NEXT":
                links = np.arange(size, (graph.m + 1) * size, size, dtype=np.int64)
                links += self.arcs
                links[past[past > first] - 1] = 0
                return links
            case "RARCS":
                least = np.full(graph.n, graph.m)
                np.minimum.at(least, graph.tips, np.arange(graph.m))
                return np.where(least < graph.m, least * size + self.arcs, 0)
            case "RNEXT":
                order = stable_order(graph.tips)
                same_tip = np.diff(graph.tips[order]) == 0
                links = np.zeros(graph.m, np.int64)
                links[order[:-1]] = (order[1:] * size + self.arcs) * same_tip
                return links
            case _:
                return np.ones(graph.m, np.int64) if graph.lengths is None else graph.lengths

    def locate(self, address: int) -> Cell | None:
        if not self.vertices <= address < self.names:
            return None
        if address < self.arcs:
            kind, record, start = "vertex", self.vertex, self.vertices
        else:
            kind, record, start = "arc", self.arc, self.arcs
        index, offset = divmod(address - start, record.size)
        return Cell(kind, index, record.field_at(offset))

    def record_name(self, record: str, number: int) -> str:
        graph = self.graph
        if record == "arc":
            return f"{graph.name(graph.tails[number])}→{graph.name(graph.tips[number])}"
        return "SENT" if number == graph.n else graph.name(number)

    def pointee(self, address: int) -> str | None:
        if address in range(self.vertices, self.arcs, self.vertex.size):
            v = (address - self.vertices) // self.vertex.size
            return "SENT" if v == self.graph.n else f"@{self.graph.name(v)}"
        if address in range(self.arcs, self.names, self.arc.size):
            return f"@{self.record_name('arc', (address - self.arcs) // self.arc.size)}"
        return None

    def is_garbage(self, cell: Cell) -> bool:
        if cell.kind == "arc":
            return cell.field not in self.arc.inputs
        return cell.number < self.graph.n and cell.field not in self.vertex.inputs
