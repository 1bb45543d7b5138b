"""What a kind of input must provide. The commands are written against this and nothing else."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Protocol, Self, TypeVar

from mmix.program.directives import Directives
from mmix.program.records import Cell, RecordType

if TYPE_CHECKING:
    from mmix.program.cases import Cases
    from mmix.program.program import Program


class Input(Protocol):
    """One graph, say."""

    @property
    def id(self) -> str:
        """What reports call it."""


T = TypeVar("T", bound=Input)


@dataclass(frozen=True)
class ReadOptions:
    """The options that say how an input is to be read."""

    undirected: bool = False
    sgb_data: Path | None = None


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

    @classmethod
    @abstractmethod
    def declared(cls, directives: Directives) -> Self:
        """Read its directives, and add what is wrong with them to `directives.errors`."""

    @abstractmethod
    def read(self, spec: Any, options: ReadOptions) -> T:
        """The input that a name, a file, a generator call or a Python value stands for."""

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

    @abstractmethod
    def lay_out(self, program: Program, input: T, garbage: str) -> Layout[T]:
        """Plan where the input goes."""

    @abstractmethod
    def cases(self, program: Program) -> Cases[T]:
        """How `check` enumerates, mutates and shrinks such inputs."""
