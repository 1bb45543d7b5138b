"""A graph program: its image, and what its directives declare."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from mmix.image import Image, Statement
from mmix.program.formula import Formula
from mmix.program.steps import Step, divide

GRAPH_PARAMETERS = ("m", "n", "r", "s")
"""What every formula may use: arcs, vertices, roots and strong components."""

_NOT_CODE = frozenset({"BYTE", "WYDE", "TETRA", "OCTA"})


class RecordType(NamedTuple):
    """The shape of a vertex or an arc: its size and the offset of each field, in bytes."""

    size: int
    fields: Mapping[str, int]
    inputs: tuple[str, ...] = ()
    """The fields that the loader fills."""
    tetras: tuple[str, ...] = ()
    """The fields that are tetrabytes and hold an address less Vertices, not octabytes."""

    def width(self, field: str) -> int:
        return 4 if field in self.tetras else 8

    def field_at(self, offset: int) -> str | None:
        """The first field declared that holds this byte of a record."""
        for name, start in self.fields.items():
            if start <= offset < start + self.width(name):
                return name
        return None


@dataclass(frozen=True, eq=False)
class Program:
    """An MMIXAL program that follows the graph convention."""

    name: str
    title: str
    """The first line of its opening comment."""
    image: Image
    vertex: RecordType
    arc: RecordType
    bound: Formula | None
    computes: tuple[str, ...]
    counts: Mapping[str, Formula]
    """Named counts, each a formula in how often the labels were reached."""
    forms: frozenset[str] = frozenset()
    """Which it declares of `undirected`, `packed`, `sequential` and `reverse`."""

    @property
    def undirected(self) -> bool:
        """Whether it takes only symmetric digraphs, with two arcs for each edge."""
        return "undirected" in self.forms

    @property
    def variables(self) -> tuple[str, ...]:
        """The names that a bound may use."""
        return tuple(dict.fromkeys((*GRAPH_PARAMETERS, *self.counts)))

    @cached_property
    def fields(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.vertex.fields, *self.arc.fields)))

    @cached_property
    def code(self) -> Mapping[int, Statement]:
        """The statement that each instruction came from, by address, in source order."""
        return {
            address: statement
            for statement in self.image.statements
            if statement.size and statement.opcode not in _NOT_CODE
            for address in range(statement.address, statement.address + statement.size, 4)
        }

    @cached_property
    def step_at(self) -> Mapping[int, Step]:
        """The step that each instruction belongs to."""
        return divide(self.image, self.code)

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """The steps, in source order."""
        return tuple(dict.fromkeys(self.step_at.values()))

    def field_named_at(self, address: int) -> str | None:
        """The field that the instruction at `address` names, if it names just one."""
        statement = self.code.get(address)
        named = {s for s in statement.symbols if s in self.fields} if statement else set()
        return named.pop() if len(named) == 1 else None

    def register(self, name: str) -> int | None:
        """The number of the register that the program calls `name`."""
        symbol = self.image.symbols.get(name)
        return symbol.value if symbol and symbol.is_register else None
