"""What `mmix check` needs from a kind of input: cases to try, and ways to change and shrink one."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from pathlib import Path
from random import Random
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from mmix.program.program import Program

Case = TypeVar("Case")


class Reduction(NamedTuple):
    """A way to simplify a case: `apply(case, parts)` changes some of its `count(case)` parts."""

    count: Callable[[Any], int]
    apply: Callable[[Any, range], Any]


class Family(NamedTuple):
    """A case for each k > 0, so regular that its counts are likely to be polynomials in k."""

    name: str
    """Such as "cycle(k)"."""
    make: Callable[[int], Any]
    largest: int | None = None
    """The last k, if k is a number in the case and not its size."""


class Cases(ABC, Generic[Case]):
    """The inputs on which one program is tried."""

    noun: ClassVar[str]
    """What the report calls one case."""
    part: ClassVar[str]
    """What `size` counts, such as "vertex and arc"."""
    size_name: ClassVar[str] = "n"
    """The heading of the size classes."""
    garbage: ClassVar[Sequence[str]] = ()
    """The other things that the work fields may hold at the start."""
    removals: Sequence[Reduction] = ()
    """The first takes out the parts that `size` counts first, such as vertices."""
    simplifications: Sequence[Reduction] = ()
    """These leave the size of a graph or an array alone, and lower its `weight`."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.kind: Any = program.kind

    # Measuring

    @abstractmethod
    def size(self, case: Case) -> tuple[int, ...]:
        """How many parts of each sort it has, such as (n, m)."""

    @abstractmethod
    def weight(self, case: Case) -> tuple[int, ...]:
        """Of two cases of one size, the simpler has the lower weight."""

    @abstractmethod
    def key(self, case: Case) -> Hashable:
        """Equal only for cases that the program cannot tell apart."""

    def size_class(self, case: Case) -> int | None:
        """The report shows the costliest case of each class."""
        return None

    def cutoff(self, case: Case) -> int | None:
        """If a right program may take for ever on this case, the instructions to wait for."""
        return None

    # Enumerating

    @abstractmethod
    def exhaustive_size(self, runs: float) -> int:
        """The size up to which `small` yields about so many cases."""

    @abstractmethod
    def small(self, size: int, rng: Random) -> Iterator[Case]:
        """Every case up to this size, smallest first."""

    def permutations(self, n: int) -> Iterable[Case]:
        """The small cases over which averages are taken, if this kind has any."""
        return ()

    def permutation(self, n: int, rng: Random) -> Case:
        """A random one of those, of any size."""
        raise NotImplementedError

    def is_permutation(self, case: Case) -> bool:
        return False

    def examples(self, rng: Random) -> Iterable[Case]:
        """Single cases that are always worth a try."""
        return ()

    @abstractmethod
    def families(self, rng: Random) -> Iterator[Iterator[Case]]:
        """Structured families, each in order of size."""

    def large(self) -> Iterable[Callable[[int], Case]]:
        """Families that are quick to make with about so many parts."""
        return ()

    def exact(self) -> Iterable[Callable[[int], Case]]:
        """Families with just so many parts, to be tried at sizes near the powers of two."""
        return ()

    @abstractmethod
    def scalable(self, seeds: Sequence[Case]) -> Iterator[Family]:
        """Families to extrapolate along; some may be made of copies of the `seeds`."""

    @abstractmethod
    def random(self, rng: Random) -> Iterator[Case]:
        """Random cases without end."""

    # Changing

    def adapted(self, case: Case) -> Case:
        """The case in the form that the program's directives ask for."""
        return case

    @abstractmethod
    def repaired(self, case: Case) -> Iterator[Case]:
        """Similar cases, with properties that problems often ask for."""

    @abstractmethod
    def mutable(self, case: Case) -> bool:
        """Whether the case is of a size to be worth mutating."""

    @abstractmethod
    def mutated(self, case: Case, rng: Random) -> Case:
        """A copy with a small random change."""

    def extended(self, case: Case) -> Iterable[Case]:
        """Cases one step larger, among which a worst case is likely to have its successor."""
        return ()

    # Reporting

    def caveats(self) -> list[str]:
        """Which inputs of the program's problem are left out."""
        return []

    @abstractmethod
    def describe_small(self, size: int) -> str:
        """Such as "all with m+n ≤ 7"."""

    @abstractmethod
    def describe_size(self, case: Case) -> str:
        """Such as "3 vertices and 2 arcs"."""

    @abstractmethod
    def lines(self, case: Case) -> list[str]:
        """The case written out; nothing if it is too large to show."""

    @abstractmethod
    def contents(self, case: Case) -> dict[str, Any]:
        """The whole case, for the JSON report."""

    def check_file_name(self, path: str | Path) -> None:
        """Raise InputError unless a case saved under this name can be read again."""
        return
