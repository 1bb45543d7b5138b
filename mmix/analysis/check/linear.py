"""Exact linear fits: is a column of counts a rational combination of some named columns?

A few rows, one for each independent variable, decide the coefficients.
All the other rows can only confirm them.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import chain, combinations, islice
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mmix.program.formula import Number

Column: TypeAlias = NDArray[Any]
Linear: TypeAlias = dict[str, Number]
"""The nonzero coefficients by variable; the constant's key is "1"."""

_MOST_SUBSETS = 2000
_FEWEST_MISMATCHES = 3  # a variable that matters in fewer runs could explain anything about them


def _solve(rows: Sequence[Sequence[Number]], width: int) -> list[Fraction] | None:
    """A solution of equations given as `width` coefficients and a right side, if there is one."""
    pivots: dict[int, list[Fraction]] = {}
    for given in rows:
        row = list(map(Fraction, given))
        for j, pivot in pivots.items():
            if row[j]:
                row = [x - row[j] * y for x, y in zip(row, pivot, strict=True)]
        lead = next((j for j, x in enumerate(row) if x), None)
        if lead == width:
            return None
        if lead is not None:
            row = [x / row[lead] for x in row]
            for j, pivot in pivots.items():
                if pivot[lead]:
                    pivots[j] = [x - pivot[lead] * y for x, y in zip(pivot, row, strict=True)]
            pivots[lead] = row
    return [pivots[j][width] if j in pivots else Fraction(0) for j in range(width)]


class LinearModel:
    """Variables observed on many runs, to which counts from the same runs can be fitted."""

    def __init__(self, variables: Mapping[str, Column], runs: int) -> None:
        self._columns: dict[str, Column] = {}
        self._independent: list[str] = []
        self._deciding: list[int] = []  # rows on which the independent columns are independent
        self.add("1", np.ones(runs, np.int64))
        for name, column in variables.items():
            if not 0 < len(self._mismatches(column)) < _FEWEST_MISMATCHES:
                self.add(name, column)

    @property
    def rank(self) -> int:
        """The number of independent variables, and so of the runs that decide a fit."""
        return len(self._independent)

    def add(self, name: str, column: Column) -> None:
        """Let later fits use one more variable."""
        mismatches = self._mismatches(column)
        self._columns[name] = column
        if len(mismatches):
            self._independent.append(name)
            self._deciding.append(int(mismatches[0]))

    def _solve(self, names: Sequence[str], target: Column) -> list[Fraction] | None:
        columns = [self._columns[name] for name in names] + [target]
        rows = zip(*(column[self._deciding].tolist() for column in columns), strict=True)
        return _solve(list(rows), len(names))

    def _mismatches(self, target: Column) -> Column:
        """The runs that contradict the only formula which the deciding runs allow."""
        solution = self._solve(self._independent, target)
        assert solution is not None
        scale = math.lcm(*(x.denominator for x in solution))
        terms = [(-scale, target)]
        terms += [
            (int(x * scale), self._columns[v])
            for x, v in zip(solution, self._independent, strict=True)
            if x
        ]
        largest = sum(abs(x) * (1 + int(np.abs(column).max(initial=0))) for x, column in terms)
        residue = sum(
            x * (column if largest < 1 << 62 else column.astype(object)) for x, column in terms
        )
        return np.flatnonzero(residue)

    def fit(self, target: Column) -> Linear | None:
        """The formula with the fewest variables that gives `target` on every run, if any does."""
        if len(self._mismatches(target)):
            return None
        variables = list(self._columns)[1:]
        subsets: list[Sequence[str]] = []
        if self.rank < len(self._columns):  # there is more than one formula
            by_size = (combinations(variables, size) for size in range(self.rank))
            subsets += (("1", *s) for s in islice(chain.from_iterable(by_size), _MOST_SUBSETS))
        for names in (*subsets, self._independent):
            if (solution := self._solve(names, target)) is not None:
                found = dict(zip(names, solution, strict=True))
                return {
                    name: x.numerator if x.denominator == 1 else x
                    for name in (*variables, "1")
                    if (x := found.get(name))
                }
        raise AssertionError("the independent variables always give a solution")
