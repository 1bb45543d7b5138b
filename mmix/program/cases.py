"""What `mmix check` needs from a kind of input: cases to try, and ways to change and shrink one."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from pathlib import Path
from random import Random
from typing import Any, Generic, NamedTuple, TypeVar

from mmix.program.program import Program

Case = TypeVar("Case")


class Reduction(NamedTuple):
    """A way to simplify a case: `without(case, parts)` takes out some of `count(case)` parts."""

    count: Callable[[Any], int]
    without: Callable[[Any, range], Any]


class Cases(ABC, Generic[Case]):
    """The inputs on which one program is tried."""

    reductions: Sequence[Reduction]
    """The first takes out the parts that `size` counts first, such as vertices."""
    large: Sequence[Callable[[int], Case]]
    """Families that are quick to make at any size."""

    def __init__(self, program: Program) -> None:
        self.program, self.kind = program, program.kind

    def adapted(self, case: Case) -> Case:
        """The case in the form that the program asks for."""
        return case

    @abstractmethod
    def size(self, case: Case) -> tuple[int, ...]:
        """How many parts of each sort it has, such as (n, m)."""

    @abstractmethod
    def key(self, case: Case) -> Hashable:
        """Equal only for cases that the program cannot tell apart."""

    @abstractmethod
    def count_small(self, size: int) -> int:
        """How many cases there are up to this size."""

    @abstractmethod
    def small(self, size: int) -> Iterator[Case]:
        """Every case up to this size, smallest first."""

    @abstractmethod
    def examples(self) -> Iterator[Case]:
        """Single cases that are always worth a try."""

    @abstractmethod
    def families(self) -> Iterator[Iterator[Case]]:
        """Structured families, each in order of size."""

    @abstractmethod
    def random(self, rng: Random) -> Iterator[Case]:
        """Random cases without end."""

    @abstractmethod
    def mutable(self, case: Case) -> bool:
        """Whether the case is of a size to be worth mutating."""

    @abstractmethod
    def mutated(self, case: Case, rng: Random) -> Case:
        """A copy with a small random change."""

    @abstractmethod
    def as_witness(self, case: Case) -> Case:
        """The case under the name "witness"."""

    @abstractmethod
    def contents(self, case: Case) -> dict[str, Any]:
        """The whole case, for the JSON report."""

    @abstractmethod
    def check_file_name(self, path: str | Path) -> None:
        """Raise InputError unless a case saved under this name can be read again."""
