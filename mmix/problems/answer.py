"""What all problems share: the records that a run left behind, and the shape of an answer."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from mmix.graphbase.graph import Graph, Ints
from mmix.image import Image
from mmix.inputs.graphs.layout import GraphLayout, Octas
from mmix.isa import MASK
from mmix.problems.answer_parts import AnswerPart
from mmix.program.kind import Kind, Layout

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
    """The input in a halted machine, and what the program printed. Every method returns a copy."""

    def __init__(self, machine: Machine, layout: Layout[Any], output: str | None = "") -> None:
        self.machine = machine
        self.program = layout.program
        self.input = layout.input
        self.read: set[str] = set()
        """The fields that have been asked for."""
        self._layout = layout
        self._output = output
        self._memory = machine.memory.view(layout.start, layout.size)

    @property
    def layout(self) -> GraphLayout:
        assert isinstance(self._layout, GraphLayout), "only a problem about graphs asks"
        return self._layout

    @property
    def graph(self) -> Graph:
        return self.layout.graph

    @property
    def output(self) -> str:
        if self._output is None:
            raise WrongAnswer("the program printed more than is kept")
        return self._output

    def changed(self) -> list[str]:
        """The fields that no longer hold the input."""
        return self._layout.changed(self._memory)

    def column(self, record: str, field: str) -> Octas:
        """A field of every record of one sort, as signed numbers."""
        self.read.add(field)
        return self._layout.column(self._memory, record, field).astype(np.int64)

    def field(self, name: str) -> Octas:
        return self.column("vertex", name)

    def arc_field(self, name: str) -> Octas:
        return self.column("arc", name)

    def array(self, name: str | None = None) -> Octas:
        """The keys as they are now."""
        return self.column("array", name or self.program.fields[0])

    def given(self, name: str | None = None) -> Any:
        """One of the integers, or else the keys, as they were laid out."""
        return self.input.values[name] if name in self.input.values else self.input.keys.copy()

    def register(self, name: str) -> int:
        """Its value, unsigned."""
        number = self.program.register(name)
        assert number is not None, "a problem lists the registers that it reads"
        return self.machine.register(number)

    def naturals(self, field: str, record: str = "vertex") -> Ints:
        """A field of every vertex, or arc. A narrow one is unsigned: a byte can hold 255."""
        values, width = self.column(record, field), self.program.kind.records[record].width(field)
        return values if width == 8 else values % (1 << 8 * width)

    def load(self, address: int, size: int = 8) -> int:
        return self.machine.memory.load(address, size)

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
    input_kind: ClassVar[str] = "graph"
    undirected: ClassVar[bool] = False
    """Whether it is a problem about undirected graphs."""
    uses: ClassVar[tuple[str, ...]] = ()
    """The optional parts of the input that the answer depends on, such as "LEN"."""
    parameters: ClassVar[Mapping[str, Callable[[Any], Any]]] = {}
    vertex_fields: ClassVar[tuple[str, ...]] = ()
    arc_fields: ClassVar[tuple[str, ...]] = ()
    registers: ClassVar[tuple[str, ...]] = ()

    def __init__(self, records: FinalState) -> None:
        self.input = records.input

    @property
    def graph(self) -> Graph:
        graph: Graph = self.input
        return graph

    @classmethod
    def objection(cls, input: Any) -> str | None:
        """Why the input lies outside the problem, such as "the digraph has a cycle"."""
        return None

    @classmethod
    def lacks(cls, kind: Kind[Any], image: Image) -> Iterator[str]:
        """What the answer is read from, but the program does not declare."""
        if kind.noun != cls.input_kind:
            yield f"{cls.name} is not a problem about the program's {kind.noun}"
            return
        declared = {f"{name} field": list(record.fields) for name, record in kind.records.items()}
        declared["register"] = [name for name, s in image.symbols.items() if s.is_register]
        for what, needed in (
            ("vertex field", cls.vertex_fields),
            ("arc field", cls.arc_fields),
            ("register", cls.registers),
        ):
            for name in needed:
                if name not in declared[what]:
                    yield f"this answer is read from the {what} {name}, which is not declared"

    @abstractmethod
    def verify(self, facts: Any) -> None:
        """Raise WrongAnswer unless the answer is right. `facts` is the kind's `truth`."""

    @abstractmethod
    def listings(self) -> dict[str, AnswerPart]:
        """The answer, by its keys in the JSON report. It may be a wrong one."""

    def figures(self) -> dict[str, int]:
        """Numbers that sum up a verified answer, such as the size of the largest component."""
        return {}
