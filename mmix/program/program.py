"""A program under analysis: its image, and what its directives declare."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

from mmix.image import Image, Statement
from mmix.isa import DATA_SEGMENT
from mmix.program.steps import Step, divide

if TYPE_CHECKING:  # these need numpy and lark, which a Source in a browser does without
    from mmix.program.formula import Formula
    from mmix.program.kind import Kind
    from mmix.program.problem import Problem

SPILLS = "spills"
"""The variable for the octabytes that the register stack moved, out and back."""

_NOT_CODE = frozenset({"BYTE", "WYDE", "TETRA", "OCTA"})
_GAP = 1 << 30  # left free above the program's data, for a stack or array that begins there


def read_title(image: Image) -> str:
    """The first line of the source, where that is a comment."""
    first = next(iter(image.sources.get(image.name, ())), "").strip()
    return first.lstrip("%#/* \t") if first[:1] in "%#/*" and first[:2] != "%!" else ""


@dataclass(frozen=True, eq=False)
class Source:
    """Any assembled program, divided into steps."""

    name: str
    title: str
    image: Image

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

    def register(self, name: str) -> int | None:
        """The number of the register that the program calls `name`."""
        symbol = self.image.symbols.get(name)
        return symbol.value if symbol and symbol.is_register else None


@dataclass(frozen=True, eq=False)
class Program(Source):
    """A program whose directives declare its input."""

    kind: Kind[Any]
    bound: Formula | None
    problems: tuple[Problem, ...]
    counts: Mapping[str, Formula]
    """Named counts, each a formula in how often the labels were reached."""
    imposed: frozenset[str] = frozenset()
    """Which of "bound", "computes" and "problem" were given from outside the source."""

    @property
    def computes(self) -> tuple[str, ...]:
        return tuple(problem.name for problem in self.problems)

    @cached_property
    def own_parameters(self) -> Mapping[str, Callable[[Any], Any]]:
        """The variables that its problems define."""
        return {name: f for problem in self.problems for name, f in problem.parameters.items()}

    @cached_property
    def given_variables(self) -> tuple[str, ...]:
        """The names that a bound may use without the program's defining them."""
        return (*self.kind.sizes, *self.kind.properties, *self.own_parameters, SPILLS)

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """The names that a bound may use."""
        return tuple(dict.fromkeys((*self.given_variables[:-1], *self.counts, SPILLS)))

    def objection(self, input: Any) -> str | None:
        """Why the input lies outside one of its problems."""
        return next(filter(None, (problem.objection(input) for problem in self.problems)), None)

    def admits(self, input: Any) -> bool:
        return self.kind.fits(input) and self.objection(input) is None

    def __getstate__(self) -> dict[str, Any]:
        """What is cached may hold a user's functions, which cannot be pickled."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def fields(self) -> tuple[str, ...]:
        """The fields of all its records."""
        return tuple(dict.fromkeys(f for r in self.kind.records.values() for f in r.fields))

    def field_named_at(self, address: int) -> str | None:
        """The field that the instruction at `address` names, if it names just one."""
        statement = self.code.get(address)
        named = {s for s in statement.symbols if s in self.fields} if statement else set()
        return named.pop() if len(named) == 1 else None

    @cached_property
    def input_address(self) -> int:
        """Where the input begins: above all that the program has, or names, in the data segment."""
        image = self.image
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
