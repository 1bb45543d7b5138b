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

from mmix.analysis.program import Program, RecordType
from mmix.graphbase.graph import Graph
from mmix.isa import DATA_SEGMENT

VERTEX_INPUTS = ("ARCS", "NAME")
ARC_INPUTS = ("TIP", "NEXT", "LEN")
LOADER_REGISTERS = ("Vertices", "Sent", "N", "M", "Workspace")

Octas = NDArray[np.int64]

_OCTA = np.dtype(">i8")
_GAP = 1 << 20  # left free above the program's data, for an array that begins there
_SCRAMBLE = np.int64(-0x61C8864680B583EB)  # 2^64 / φ


class Cell(NamedTuple):
    """A place in the graph: a field of the vertex (n is SENT) or arc with this number."""

    kind: str
    number: int
    field: str | None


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


def _garbage(rows: int, offset: int) -> Octas:
    """Never zero, of either sign, and the same on every run."""
    junk = np.arange(offset + 1, offset + 1 + rows * 8192, 8192, dtype=np.int64)
    junk *= _SCRAMBLE
    return junk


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

    @classmethod
    def plan(cls, program: Program, graph: Graph, address: int) -> Layout:
        sent = address + graph.n * program.vertex.size
        arcs = sent + program.vertex.size
        names = arcs + graph.m * program.arc.size
        spelled = b""
        if "NAME" in program.vertex.fields:
            text = "".join(graph.name(v).replace("\0", "") + "\0" for v in range(graph.n))
            spelled = text.encode(errors="replace")
        return cls(program, graph, address, sent, arcs, names, spelled)

    @property
    def size(self) -> int:
        """The number of bytes, a multiple of eight, that the graph takes."""
        return (self.names + len(self.spelled) - self.vertices + 7) & ~7

    def registers(self) -> Mapping[int, int]:
        """What the loader puts in each global register that the program declares for it."""
        values = (self.vertices, self.sent, self.graph.n, self.graph.m, self.vertices + self.size)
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
        self._fill(vertices[:-1], self.program.vertex, VERTEX_INPUTS)
        vertices[-1] = 0
        self._fill(arcs, self.program.arc, ARC_INPUTS)
        start = self.names - self.vertices
        memory[start:] = self.spelled.ljust(self.size - start, b"\0")

    def _fill(self, table: Octas, record: RecordType, inputs: tuple[str, ...]) -> None:
        given = {record.fields[name]: name for name in inputs if name in record.fields}
        for offset in range(0, record.size, 8):
            name = given.get(offset)
            table[:, offset // 8] = self._column(name) if name else _garbage(len(table), offset)

    def _column(self, field: str) -> Octas:
        graph, size = self.graph, self.program.arc.size
        first, past = graph.starts[:-1], graph.starts[1:]
        match field:
            case "ARCS":
                return (first * size + self.arcs) * (past > first)
            case "NAME":
                ends = np.flatnonzero(np.frombuffer(self.spelled, np.uint8) == 0)
                return np.concatenate(([0], ends + 1))[:-1] + self.names
            case "TIP":
                tips = graph.tips * self.program.vertex.size
                tips += self.vertices
                return tips
            case "NEXT":
                links = np.arange(1, graph.m + 1, dtype=np.int64)
                links *= size
                links += self.arcs
                links[past[past > first] - 1] = 0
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
        field = next((name for name, at in record.fields.items() if at == offset & ~7), None)
        return Cell(kind, index, field)
