"""Putting a graph into simulated memory, and reading its records back.

Above the program's own data come the vertices, the sentinel, the arcs in the order of their
tails, and the names. Each table is a numpy view of the machine's memory, filled by columns.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmix.errors import Diagnostic, InputError
from mmix.graphbase.graph import Graph, stable_order
from mmix.inputs.garbage import NOISE, litter
from mmix.isa import DATA_SEGMENT
from mmix.program.program import Program, RecordType

LOADER_REGISTERS = ("Vertices", "Sent", "N", "M", "Workspace")

Octas = NDArray[np.int64]

_OCTA = np.dtype(">i8")
_TETRA = np.dtype(">u4")
_PACKED_LIMIT = 1 << 32  # what a tetrabyte can span
_GAP = 1 << 30  # left free above the program's data, for a stack or array that begins there


class Cell(NamedTuple):
    """A place in the graph: a field of the vertex (n is SENT) or arc with this number."""

    kind: str
    number: int
    field: str | None


def needed_fields(kind: str, forms: frozenset[str]) -> tuple[str, ...]:
    """The fields of each vertex, or arc, that hold the graph in a program with these forms."""
    reverse = "reverse" in forms
    if kind == "vertex":
        return ("ARCS",) + ("RARCS",) * reverse
    return ("TIP",) + ("NEXT",) * ("sequential" not in forms) + ("TAIL", "RNEXT") * reverse


def graph_address(program: Program) -> int:
    """Where the vertices begin: above all that the program has, or names, in the data segment."""
    image = program.image
    used = [
        *(chunk.address + len(chunk.data) for chunk in image.chunks),
        *(symbol.value for symbol in image.symbols.values()),
        *(statement.address for statement in image.statements),
        *image.globals,
    ]
    # Constants such as #3FF0000000000000 fall in the segment too, but far from its start.
    near = range(DATA_SEGMENT, DATA_SEGMENT + (1 << 40))
    top = max((address for address in used if address in near), default=None)
    return DATA_SEGMENT if top is None else (top + 2 * _GAP - 1) // _GAP * _GAP


@dataclass(frozen=True, eq=False)
class Layout:
    """Where a graph lies in the memory of a program."""

    program: Program
    graph: Graph
    vertices: int
    sent: int
    arcs: int
    names: int
    spelled: bytes
    """The vertices' names, each with a zero byte after it, if the program declares NAME."""
    garbage: str
    """What the work fields start as."""

    @classmethod
    def plan(cls, program: Program, graph: Graph, address: int, garbage: str = NOISE) -> Layout:
        sent = address + graph.n * program.vertex.size
        arcs = sent + program.vertex.size
        names = arcs + graph.m * program.arc.size
        if "packed" in program.forms and names - address > _PACKED_LIMIT:
            message = f"with packed arcs a graph may take at most {_PACKED_LIMIT:,} bytes"
            raise InputError(Diagnostic(message, graph.id))
        spelled = b""
        if "NAME" in program.vertex.fields:
            text = "".join(graph.name(v).replace("\0", "") + "\0" for v in range(graph.n))
            spelled = text.encode(errors="replace")
        return cls(program, graph, address, sent, arcs, names, spelled, garbage)

    @property
    def size(self) -> int:
        """The number of bytes, a multiple of eight, that the graph takes."""
        return (self.names + len(self.spelled) - self.vertices + 7) & ~7

    @property
    def workspace(self) -> int:
        """Where free memory begins, above the graph."""
        return self.vertices + self.size

    def registers(self) -> Mapping[int, int]:
        """What the loader puts in each global register that the program declares for it."""
        values = (self.vertices, self.sent, self.graph.n, self.graph.m, self.workspace)
        first = self.program.image.first_global
        return {
            number: value
            for name, value in zip(LOADER_REGISTERS, values, strict=True)
            if first <= (number := self.program.register(name) or 0) < 255
        }

    def tables(self, memory: memoryview) -> tuple[Octas, Octas]:
        """The vertices, with the sentinel, and the arcs: a row of octabytes for each record."""
        octas = np.frombuffer(memory, _OCTA)
        arcs, names = (self.arcs - self.vertices) // 8, (self.names - self.vertices) // 8
        return (
            octas[:arcs].reshape(-1, self.program.vertex.size // 8),
            octas[arcs:names].reshape(-1, self.program.arc.size // 8),
        )

    def fill(self, memory: memoryview) -> None:
        """Write the graph into `size` bytes of memory."""
        vertices, arcs = self.tables(memory)
        self._fill(vertices[:-1], self.program.vertex)
        vertices[-1] = 0
        if "sequential" in self.program.forms:
            vertices[-1, self.program.vertex.fields["ARCS"] // 8] = self.names
        self._fill(arcs, self.program.arc)
        start = self.names - self.vertices
        memory[start:] = self.spelled.ljust(self.size - start, b"\0")

    def _fill(self, table: Octas, record: RecordType) -> None:
        if sum(map(record.width, record.inputs)) < record.size:
            vertices = range(self.vertices, self.sent, self.program.vertex.size)
            arcs = range(self.arcs, self.names, self.program.arc.size)
            litter(table, self.garbage, vertices, arcs)
        for name in record.inputs:
            column, offset = self._column(name), record.fields[name]
            if name in record.tetras:
                np.subtract(column, self.vertices, out=column, where=column != 0)
                table.view(_TETRA)[:, offset // 4] = column
            else:
                table[:, offset // 8] = column

    def _column(self, field: str) -> Octas:
        graph, size = self.graph, self.program.arc.size
        first, past = graph.starts[:-1], graph.starts[1:]
        match field:
            case "ARCS" if "sequential" in self.program.forms:
                return first * size + self.arcs
            case "ARCS":
                return (first * size + self.arcs) * (past > first)
            case "NAME":
                ends = np.flatnonzero(np.frombuffer(self.spelled, np.uint8) == 0)
                return np.concatenate(([0], ends + 1))[:-1] + self.names
            case "TIP" | "TAIL":
                ends = (graph.tips if field == "TIP" else graph.tails) * self.program.vertex.size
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
        """The record and field that hold `address`, if it lies in the graph."""
        if not self.vertices <= address < self.names:
            return None
        if address < self.arcs:
            kind, record, start = "vertex", self.program.vertex, self.vertices
        else:
            kind, record, start = "arc", self.program.arc, self.arcs
        index, offset = divmod(address - start, record.size)
        return Cell(kind, index, record.field_at(offset))
