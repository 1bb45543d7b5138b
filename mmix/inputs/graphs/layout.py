"""Putting a graph into simulated memory, and reading its records back.

Above the program's own data come the vertices, the sentinel, the arcs in the order of their
tails, and the names. Each table is a numpy view of the machine's memory, filled by columns.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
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
_BLOCK = 1 << 14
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
        for _, stored, given in self._blocks(table, record):
            stored[:] = given

    def _blocks(self, table: Octas, record: RecordType) -> Iterator[tuple[str, Octas, Octas]]:
        """Each field that holds the graph, a view of it, and what belongs there.

        A block of records at a time, so that the temporary arrays stay in the host's cache.
        """
        for start in range(0, len(table), _BLOCK):
            block = table[start : start + _BLOCK]
            for name in record.inputs:
                yield name, record.column(block, name), self._given(name, start, len(block))

    @cached_property
    def _first_block(self) -> dict[str, Octas]:
        """Kept for `changed`, since a small graph has no other block."""
        return {}

    def _given(self, field: str, start: int, count: int) -> Octas:
        kept = self._first_block if start == 0 else {}
        if field not in kept:
            kept[field] = given = self._column(field, start, start + count)
            if field in self.arc.tetras:
                kept[field] = np.where(given, given - self.vertices, 0).astype(np.int32)
        return kept[field]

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
            for name, stored, given in self._blocks(table, record)
            if np.count_nonzero(stored != given)
        ]
        if "sequential" in self.forms and self.vertex.column(vertices, "ARCS")[-1] != self.names:
            changed.append("ARCS")
        if memory[self.names - self.start :][: len(self.spelled)] != self.spelled:
            changed.append("NAME")
        return list(dict.fromkeys(changed))

    def _column(self, field: str, start: int, stop: int) -> Octas:
        """What the loader puts in a field of the records from `start` to before `stop`."""
        graph, size = self.graph, self.arc.size
        match field:
            case "ARCS":
                first, past = graph.starts[start:stop], graph.starts[start + 1 : stop + 1]
                addresses = first * size + self.arcs
                return addresses if "sequential" in self.forms else addresses * (past > first)
            case "TIP" | "TAIL":
                ends = graph.tips if field == "TIP" else graph.tails
                return ends[start:stop] * self.vertex.size + self.vertices
            case "NEXT":
                links = np.arange(start + 1, stop + 1, dtype=np.int64) * size + self.arcs
                low, high = graph.starts.searchsorted((start, stop), "right")
                links[graph.starts[low:high] - (start + 1)] = 0
                return links
            case "LEN" if graph.lengths is not None:
                return graph.lengths[start:stop]
            case "LEN":
                return np.ones(stop - start, np.int64)
            case "NAME":
                return self._name_addresses[start:stop]
            case _:
                return self._reverse_lists[field][start:stop]

    @cached_property
    def _name_addresses(self) -> Octas:
        ends = np.flatnonzero(np.frombuffer(self.spelled, np.uint8) == 0)
        return np.concatenate(([0], ends + 1))[:-1] + self.names

    @cached_property
    def _reverse_lists(self) -> dict[str, Octas]:
        graph, size = self.graph, self.arc.size
        least = np.full(graph.n, graph.m)
        np.minimum.at(least, graph.tips, np.arange(graph.m))
        order = stable_order(graph.tips)
        same_tip = np.diff(graph.tips[order]) == 0
        links = np.zeros(graph.m, np.int64)
        links[order[:-1]] = (order[1:] * size + self.arcs) * same_tip
        return {"RARCS": np.where(least < graph.m, least * size + self.arcs, 0), "RNEXT": links}

    def locate(self, address: int) -> Cell | None:
        if not self.vertices <= address < self.names:
            return None
        if address < self.arcs:
            kind, record, start = "vertex", self.vertex, self.vertices
        else:
            kind, record, start = "arc", self.arc, self.arcs
        index, offset = divmod(address - start, record.size)
        return Cell(kind, index, record.field_at(offset))

    def areas(self) -> Mapping[int, str]:
        return {self.names: "names"}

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
