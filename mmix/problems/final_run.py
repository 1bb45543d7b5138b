"""The `run` that a user's `verify` is given. Its numbers are Python's own, so they never wrap."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from mmix.errors import suggest
from mmix.graphbase.graph import Graph
from mmix.isa import MASK
from mmix.problems.answer import FinalState


def _require(name: str, what: str, known: Collection[str]) -> None:
    if name not in known:
        others = f"it has {', '.join(list(known)[:20]) or 'none'}"
        raise LookupError(f"the program has no {what} {name}; {suggest(str(name), known, others)}")


def _signed(value: int, size: int) -> int:
    return int.from_bytes(value.to_bytes(size), signed=True)


class FinalRun:
    """A program's input, and all that it has left behind at its Halt."""

    def __init__(self, state: FinalState) -> None:
        self._state = state
        self._program = state.program
        self.input = state.input

    @property
    def graph(self) -> Graph:
        if not isinstance(self.input, Graph):
            raise LookupError("the program's input is not a graph")
        return self.input

    @property
    def output(self) -> str:
        """What the program wrote to StdOut."""
        return self._state.output

    def _fields(self, record: str) -> Collection[str]:
        records = self._program.kind.records
        return records[record].fields if record in records else ()

    def _column(self, record: str, what: str, name: str) -> list[int]:
        _require(name, what, self._fields(record))
        values: list[int] = self._state.column(record, name).tolist()
        return values

    def field(self, name: str) -> list[int]:
        """The signed value of a field, for each vertex."""
        return self._column("vertex", "vertex field", name)

    def arc_field(self, name: str) -> list[int]:
        """The same for each arc, in the order of `graph.arcs()`."""
        return self._column("arc", "arc field", name)

    def array(self, name: str) -> list[int]:
        """The keys as they are now."""
        return self._column("array", "array", name)

    def given(self, name: str) -> Any:
        """The keys, or one of the integers, as they were laid out."""
        integers = getattr(self.input, "values", {})
        _require(name, "array or integer", [*self._fields("array"), *integers])
        return integers[name] if name in integers else list(self.input)

    def register(self, name: str) -> int:
        """The signed value of a register, such as "x" or "$255"."""
        if name[:1] == "$" and name[1:].isdecimal() and int(name[1:]) < 256:
            return _signed(self._state.machine.register(int(name[1:])), 8)
        symbols = self._program.image.symbols
        _require(name, "register", [name for name in symbols if symbols[name].is_register])
        return _signed(self._state.register(name), 8)

    def address(self, label: str) -> int:
        """Where a label is, or where a register such as Workspace points."""
        _require(label, "label", self._program.image.symbols)
        symbol = self._program.image.symbols[label]
        return self._state.register(label) if symbol.is_register else symbol.value

    def load(self, address: int | str, size: int = 8, *, signed: bool = False) -> int:
        """The number in 1, 2, 4 or 8 bytes, at an address or a label."""
        if size not in (1, 2, 4, 8):
            raise ValueError(f"a load has 1, 2, 4 or 8 bytes, not {size}")
        at = self.address(address) if isinstance(address, str) else int(address) & MASK
        value = self._state.load(at, size)
        return _signed(value, size) if signed else value

    def vertex(self, address: int) -> int | None:
        """The number of the vertex at an address; None for Λ, SENT and anything else."""
        n, layout = self.graph.n, self._state.layout
        v, rest = divmod(int(address) - layout.vertices, layout.vertex.size)
        return v if 0 <= v < n and not rest else None
