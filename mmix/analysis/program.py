"""A graph program: its image, and what its directives declare."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from mmix.analysis.formula import Formula
from mmix.image import Image, Statement

GRAPH_PARAMETERS = ("m", "n", "r", "s")
"""What every formula may use: arcs, vertices, roots and strong components."""

_STEP_LABELS = tuple(
    map(re.compile, (r"([A-Z]+[0-9]+)[a-z]?", r"([A-Z][A-Za-z]*[0-9]+)[a-z]?"))  # T6; Step6
)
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


class Step(NamedTuple):
    """A step of the algorithm. `address` is that of its first instruction."""

    label: str
    title: str
    address: int


def _step_starts(labels: Mapping[int, list[str]]) -> dict[int, str]:
    """The step that begins, or resumes, at each of these addresses where one does."""
    for pattern in _STEP_LABELS:
        if starts := {
            address: match[1]
            for address, names in labels.items()
            for match in map(pattern.fullmatch, names)
            if match
        }:
            return starts
    return {address: names[0] for address, names in labels.items()}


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
        """The step that each instruction belongs to.

        A step runs from a label like T6 to the next such label; T6a resumes T6.
        In a program with no such labels those like Step6 serve, and failing them every label.
        """
        labels: dict[int, list[str]] = {}
        for name, symbol in self.image.symbols.items():
            if not symbol.is_register and symbol.value in self.code:
                labels.setdefault(symbol.value, []).append(name.rpartition(":")[2])
        starts = _step_starts(labels)
        steps: dict[str, Step] = {}
        for address, label in sorted(starts.items(), key=lambda s: s[1] not in labels[s[0]]):
            title = self.code[address].comment.lstrip("%;#/* \t")
            steps.setdefault(label, Step(label, title.removeprefix(f"{label}.").strip(), address))
        main = self.image.globals[-1]
        step = Step("Main", "", main)
        found = {}
        for address in self.code:
            if address in starts:
                step = steps[starts[address]]
            elif address == main:
                step = Step("Main", "", main)
            found[address] = step
        return found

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
