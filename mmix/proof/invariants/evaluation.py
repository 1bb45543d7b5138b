"""The values of terms in many rows at once. A row is a state, with a record for each variable."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mmix.proof.trusted.terms import FALSE, TRUE, Term

Column = NDArray[Any]

_FOLDS: dict[str, Callable[[Any, Any], Any]] = {
    "and": operator.and_,
    "or": operator.or_,
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "div": operator.floordiv,
    "mod": operator.mod,
}


def is_predicate(function: str) -> bool:
    return function in ("vertex", "arc") or function.rstrip("0123456789") == "ran"


def value_of(term: Term, values: Mapping[str, int]) -> int:
    """The value in one state of a term that applies no function."""
    if isinstance(term, tuple):
        return reduce(_FOLDS[term[0]], (value_of(operand, values) for operand in term[1:]))
    return term if isinstance(term, int) else values[term]


class Rows(ABC):
    def __init__(self, count: int, variables: Mapping[str, Column]) -> None:
        self.count = count
        self._columns: dict[Term, Column] = dict(variables.items())
        self._columns |= {TRUE: np.ones(count, bool), FALSE: np.zeros(count, bool)}
        self._bits: dict[Term, int] = {}

    @abstractmethod
    def _leaf(self, term: int | str) -> Column: ...

    @abstractmethod
    def _applied(self, function: str, argument: Term) -> Column: ...

    def column(self, term: Term) -> Column:
        found = self._columns.get(term)
        if found is not None:
            return found
        if not isinstance(term, tuple):
            found = self._leaf(term)
        elif term[0] in _FOLDS:
            found = reduce(_FOLDS[term[0]], map(self.column, term[1:]))
        elif term[0] == "not":
            found = ~self.column(term[1])
        elif term[0] == "ite":
            found = np.where(*map(self.column, term[1:]))
        else:
            found = self._applied(*term)
        self._columns[term] = found
        return found

    def bits(self, term: Term) -> int:
        """Bit k says whether the term is true in row k."""
        found = self._bits.get(term)
        if found is None:
            packed = np.packbits(self.column(term), bitorder="little").tobytes()
            found = self._bits[term] = int.from_bytes(packed, "little")
        return found


class Valuation(NamedTuple):
    """One state, such as a solver has imagined. Each function is a table, and a default."""

    values: Mapping[str, int]
    functions: Mapping[str, tuple[Mapping[Any, int], int]]


class ValuationRows(Rows):
    """The rows all have the same state, and their integers are exact."""

    def __init__(self, state: Valuation, variables: Mapping[str, Sequence[int]]) -> None:
        count = min(map(len, variables.values()), default=1)
        super().__init__(count, {name: np.array(xs, object) for name, xs in variables.items()})
        self._state = state

    def _leaf(self, term: int | str) -> Column:
        value = term if isinstance(term, int) else self._state.values.get(term, 0)
        return np.array([value] * self.count, object)

    def _applied(self, function: str, argument: Term) -> Column:
        table, default = self._state.functions.get(function, ({}, 0))
        values = [table.get(x, default) for x in self.column(argument)]
        return np.array(values, bool if is_predicate(function) else object)
