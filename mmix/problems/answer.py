"""What all problems share: the records that a run left behind, and the shape of an answer."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from mmix.graphbase.graph import Ints
from mmix.image import Image
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.inputs.graphs.layout import GraphLayout, Octas
from mmix.isa import MASK
from mmix.problems.answer_parts import AnswerPart
from mmix.program.kind import Kind

if TYPE_CHECKING:
    from mmix.simulator import Machine

Flags = NDArray[np.bool_]

NULL = -1
"""Λ among vertex numbers, where SENT is n."""


class WrongAnswer(Exception):
    """The program's answer is unreadable or false; the message says where."""


def refute(wrong: Flags, why: Callable[[int], str]) -> None:
    """Raise WrongAnswer about the first entry, if any, that is `wrong`."""
    if np.count_nonzero(wrong):
        raise WrongAnswer(why(int(wrong.argmax())))


class FinalState:
    """The graph in a halted machine. Every method returns a copy."""

    def __init__(self, machine: Machine, layout: GraphLayout) -> None:
        self.machine = machine
        self.layout = layout
        self.program = layout.program
        self.graph = layout.graph
        self._vertices, self._arcs = layout.tables(
            machine.memory.view(layout.vertices, layout.size)
        )

    def field(self, name: str) -> Octas:
        """A field of every vertex, as signed numbers."""
        return self._vertices[:-1, self.layout.vertex.fields[name] // 8].astype(np.int64)

    def arc_field(self, name: str) -> Octas:
        """A field of every arc, as signed numbers."""
        return self._arcs[:, self.layout.arc.fields[name] // 8].astype(np.int64)

    def register(self, name: str) -> int:
        number = self.program.register(name)
        assert number is not None, "a problem lists the registers that it reads"
        return self.machine.register(number)

    def numbers(self, addresses: Octas) -> Ints:
        """The vertices at these addresses: n for SENT, NULL for Λ, and less for anything else."""
        numbers, rest = np.divmod(addresses - self.layout.vertices, self.layout.vertex.size)
        numbers[(rest != 0) | (numbers < 0) | (numbers > self.graph.n)] = NULL - 1
        numbers[addresses == 0] = NULL
        return numbers

    def pointers(self, name: str, *, sent: bool = False, null: bool = False) -> Ints:
        """A field that must point to a vertex; to SENT or Λ only where that is allowed."""
        addresses = self.field(name)
        numbers = self.numbers(addresses)
        allowed = "a vertex" + (" or SENT" if sent else "") + (" or Λ" if null else "")
        refute(
            (numbers < (NULL if null else 0)) | (numbers >= self.graph.n + sent),
            lambda v: f"{self.describe(name, v, int(addresses[v]))}, not {allowed}",
        )
        return numbers

    def describe(self, field: str, v: int, value: int) -> str:
        """Such as "PARENT(3) is Λ"."""
        value &= MASK
        special = {0: "Λ", self.layout.sent: "SENT"}
        shown = special.get(value, str(value) if value < 1 << 32 else f"#{value:x}")
        return f"{field}({self.graph.name(v)}) is {shown}"


class Answer(ABC):
    """A program's answer to one problem. The constructor reads it, or raises WrongAnswer."""

    name: ClassVar[str]
    """What follows `%! computes`."""
    vertex_fields: ClassVar[tuple[str, ...]] = ()
    arc_fields: ClassVar[tuple[str, ...]] = ()
    registers: ClassVar[tuple[str, ...]] = ()

    def __init__(self, records: FinalState) -> None:
        self.graph = records.graph

    @classmethod
    def lacks(cls, kind: Kind[Any], image: Image) -> Iterator[str]:
        """What the answer is read from, but the program does not declare."""
        registers = [name for name, symbol in image.symbols.items() if symbol.is_register]
        for what, needed, present in (
            ("vertex field", cls.vertex_fields, kind.records["vertex"].fields),
            ("arc field", cls.arc_fields, kind.records["arc"].fields),
            ("register", cls.registers, registers),
        ):
            for name in needed:
                if name not in present:
                    yield f"this answer is read from the {what} {name}, which is not declared"

    @abstractmethod
    def verify(self, facts: GroundTruth) -> None:
        """Raise WrongAnswer unless the answer is right."""

    @abstractmethod
    def listings(self) -> dict[str, AnswerPart]:
        """The answer, by its keys in the JSON report. It may be a wrong one."""

    def figures(self) -> dict[str, int]:
        """Numbers that sum up a verified answer, such as the size of the largest component."""
        return {}
