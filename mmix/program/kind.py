"""What a kind of input must provide. The commands are written against this and nothing else.

A Program holds its Kind, and a Kind is asked about a Program; so this module names `Program` and
`Cases`, but only in annotations.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Protocol, Self, TypeVar

from mmix.graphbase.read_options import ReadOptions as ReadOptions
from mmix.program.directives import Directives
from mmix.program.problem import Problem
from mmix.program.records import Cell, RecordType

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

    from mmix.graphbase.registry import Generator
    from mmix.program.cases import Cases
    from mmix.program.program import Program


class Input(Protocol):
    """One graph, array or tuple of integers."""

    @property
    def id(self) -> str:
        """What reports call it."""


T = TypeVar("T", bound=Input)


class Truth(Protocol):
    """What is known of one input, worked out without MMIX."""

    def parameter(self, name: str) -> int: ...


@dataclass(frozen=True, eq=False)
class Layout(ABC, Generic[T]):
    """Where an input lies in the memory of a program: `size` bytes from `start` on."""

    program: Program
    input: T
    garbage: str
    """What the work fields start as."""
    start: int

    @property
    @abstractmethod
    def size(self) -> int:
        """A multiple of eight."""

    @property
    def workspace(self) -> int:
        """Where free memory begins, above the input."""
        return self.start + self.size

    @abstractmethod
    def registers(self) -> Mapping[str, int]:
        """What the loader puts in each of these global registers that the program declares."""

    @abstractmethod
    def fill(self, memory: memoryview) -> None:
        """Write the input into `size` bytes of memory."""

    @abstractmethod
    def locate(self, address: int) -> Cell | None:
        """The record and field that hold `address`, if it lies in the input."""

    @abstractmethod
    def column(self, memory: memoryview, record: str, field: str) -> NDArray[np.int64]:
        """A view of one field of all records of one sort."""

    def changed(self, memory: memoryview) -> list[str]:
        """The fields that no longer hold what the loader put there."""
        return []

    def is_garbage(self, cell: Cell) -> bool:
        """Whether the cell starts as garbage."""
        return False

    def areas(self) -> Mapping[int, str]:
        """The names of the parts of the input that are no records, by their first addresses."""
        return {}

    def record_name(self, record: str, number: int) -> str:
        return str(number)

    def cell_name(self, cell: Cell) -> str:
        """Such as "PARENT(3)"."""
        return f"{cell.field}({self.record_name(cell.kind, cell.number)})"

    def pointee(self, address: int) -> str | None:
        """What begins at this address, such as "@3" for vertex 3, if it is a part of the input."""
        return None


class Kind(ABC, Generic[T]):
    """A kind of input, in the form that one program declares."""

    noun: ClassVar[str]
    """Such as "graph"; also the input's key in JSON reports."""
    keywords: ClassVar[tuple[str, ...]]
    """Its directives."""

    records: Mapping[str, RecordType]
    """The shape of each sort of record, such as "vertex"."""
    sizes: tuple[str, ...]
    """The parameters that say how large an input is, such as m and n."""
    properties: Mapping[str, str]
    """The other parameters, each with what it counts, such as r: "root"."""

    @property
    @abstractmethod
    def generators(self) -> Mapping[str, Generator[T]]:
        """The families of inputs that a call such as uniform(10,20,1) may name."""

    @abstractmethod
    def smallest(self) -> T:
        """An input that takes next to no time."""

    @classmethod
    @abstractmethod
    def declared(cls, directives: Directives) -> Self:
        """Read its directives, and add what is wrong with them to `directives.errors`."""

    @abstractmethod
    def read(self, spec: Any, options: ReadOptions) -> T:
        """The input that a name, a file, a generator call or a Python value stands for."""

    @abstractmethod
    def parse(self, text: str, options: ReadOptions) -> T:
        """As `read`, but of a file `text` is the contents, never the name."""

    @abstractmethod
    def write(self, input: T, path: str | Path) -> None:
        """Write a file that `read` takes."""

    @abstractmethod
    def describe(self, input: T) -> str:
        """Such as "n = 10 vertices, m = 21 arcs"."""

    @abstractmethod
    def summary(self, input: T) -> dict[str, Any]:
        """The input as JSON reports name it."""

    @abstractmethod
    def size(self, input: T) -> int:
        """The number of its records, such as m+n."""

    @abstractmethod
    def truth(self, input: T) -> Truth:
        """Its parameters, and whatever else the verifiers ask about."""

    def refusal(self, name: str, input: T) -> Exception | None:
        """The error to raise, if the program `name` is not meant for this input."""
        return None

    def fits(self, input: T) -> bool:
        """Whether the declared fields are wide enough for the input."""
        return True

    def imposed(self, problems: Sequence[Problem]) -> Self:
        """The kind without any declaration that would spare a program inputs of these problems."""
        return self

    def caveats(self, program: Program) -> list[str]:
        """How the program's declarations qualify a verdict."""
        return []

    def note(self, input: T) -> str | None:
        """How its file was read, if anything had to be assumed."""
        note: str | None = getattr(input, "read_as", None)
        return note

    @abstractmethod
    def lay_out(self, program: Program, input: T, garbage: str) -> Layout[T]:
        """Plan where the input goes."""

    @abstractmethod
    def cases(self, program: Program) -> Cases[T]:
        """How `check` enumerates, mutates and shrinks such inputs."""
