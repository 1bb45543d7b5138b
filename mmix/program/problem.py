"""What a program is told about a problem that it is to solve. `mmix.problems` has the problems."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Protocol


class Problem(Protocol):
    """A built-in problem or a user's own."""

    @property
    def name(self) -> str: ...

    @property
    def undirected(self) -> bool:
        """Whether it is a problem about undirected graphs."""

    @property
    def uses(self) -> tuple[str, ...] | None:
        """Which optional parts of an input it depends on: "LEN", "NAME", an array's "integers".

        None if that is not known.
        """

    @property
    def parameters(self) -> Mapping[str, Callable[[Any], Any]]:
        """Further variables for formulas, each a function of the input."""

    def objection(self, input: Any) -> str | None:
        """Why the input lies outside the problem, such as "the digraph has a cycle"."""

    def __call__(self, records: Any) -> Any:
        """Read the Answer from a FinalState."""
