"""Exact linear fits: is a column of counts a rational combination of some named columns?

A few rows, one for each independent variable, decide the coefficients.
All the other rows can only confirm them.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations, islice
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mmix.program.formula import Number
from mmix.program.polynomial import Polynomial

Column: TypeAlias = NDArray[Any]

_MOST_SUBSETS = 500
_FEWEST_MISMATCHES = 3  # a variable that matters in fewer runs could explain anything about them


def as_number(x: Fraction) -> Number:
    return x.numerator if x.denominator == 1 else x


def as_column(values: Iterable[Number]) -> Column:
    """A column of machine integers if they will do, else of Python's numbers."""
    column = np.array(list(values), object)
    fits = all(type(x) is int and abs(x) < 1 << 62 for x in column)
    return column.astype(np.int64) if fits else column


def _magnitude(column: Column) -> int:
    return 1 + int(np.abs(column).max(initial=0))


def _dot(xs: Iterable[Number], ys: Iterable[Number]) -> Fraction:
    return Fraction(sum(x * y for x, y in zip(xs, ys, strict=True) if x and y))


def solve(rows: Sequence[Sequence[Number]], width: int) -> list[Fraction] | None:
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
    """Variables observed on many runs, to which counts from the same runs can be fitted.

    A model that is not `sparse` drops each variable that those before it already give.
    """

    def __init__(self, variables: Mapping[str, Column], runs: int, sparse: bool = True) -> None:
        self._sparse = sparse
        self._columns: dict[str, Column] = {}
        self._largest: dict[str, int] = {}
        self._independent: list[str] = []
        self._deciding: list[int] = []  # rows on which the independent columns are independent
        self._inverse: list[list[Fraction]] = []  # of the matrix that these make
        self._relations: list[dict[str, Fraction]] = []  # combinations that are always zero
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
        if len(mismatches) or self._sparse:
            self._columns[name] = column
        if self._sparse and not len(mismatches):
            given = zip(self._independent, self._solution(column), strict=True)
            self._relations.append({name: Fraction(-1)} | {v: x for v, x in given if x})
        if len(mismatches):
            self._border(column, row := int(mismatches[0]))
            self._largest[name] = _magnitude(column)
            self._independent.append(name)
            self._deciding.append(row)

    def _border(self, column: Column, row: int) -> None:
        """Extend the inverse by one row and one column."""
        known = [self._columns[name].item(row) for name in self._independent]
        right = self._solution(column)
        below = [_dot(known, entries) for entries in zip(*self._inverse, strict=True)]
        corner = 1 / (column.item(row) - _dot(known, right))
        self._inverse = [
            [*(x + u * v * corner for x, v in zip(entries, below, strict=True)), -u * corner]
            for entries, u in zip(self._inverse, right, strict=True)
        ]
        self._inverse.append([*(-v * corner for v in below), corner])

    def _solution(self, target: Column) -> list[Fraction]:
        """The coefficients of the independent variables that the deciding runs ask for."""
        values = target[self._deciding].tolist()
        return [_dot(row, values) for row in self._inverse]

    def _mismatches(self, target: Column) -> Column:
        """The runs that contradict the only formula which the deciding runs allow."""
        solution = self._solution(target)
        scale = math.lcm(*(x.denominator for x in solution))
        used = {v: int(x * scale) for x, v in zip(solution, self._independent, strict=True) if x}
        largest = sum(abs(x) * self._largest[v] for v, x in used.items())
        largest += scale * _magnitude(target)
        terms = [(-scale, target), *((x, self._columns[v]) for v, x in used.items())]
        residue = sum(
            x * (column if largest < 1 << 62 else column.astype(object)) for x, column in terms
        )
        return np.flatnonzero(residue)

    def _alternatives(self, found: dict[str, Fraction]) -> Iterator[dict[str, Fraction]]:
        """The same formula, with as many variables eliminated as there are relations."""
        relations = self._relations
        related = [
            v for v in reversed(self._columns) if v != "1" and any(v in r for r in relations)
        ]
        yield found
        if any(found.get(name) for name in related):
            for gone in islice(combinations(related, len(relations)), _MOST_SUBSETS):
                rows = [[*(r.get(v, 0) for r in relations), found.get(v, 0)] for v in gone]
                if (weights := solve(rows, len(relations))) is not None:
                    changes = {
                        v: _dot(weights, (r.get(v, 0) for r in relations)) for v in ("1", *related)
                    }
                    yield found | {v: found.get(v, 0) - x for v, x in changes.items()}

    def fit(self, target: Column) -> Polynomial | None:
        """The formula with the fewest variables that gives `target` on every run, if any does."""
        if len(self._mismatches(target)):
            return None
        found = dict(zip(self._independent, self._solution(target), strict=True))
        names = (*list(self._columns)[1:], "1")

        def length(formula: dict[str, Fraction]) -> tuple[int, list[int]]:
            used = [k for k, name in enumerate(names[:-1]) if formula.get(name)]
            return len(used), used

        best = min(self._alternatives(found), key=length)
        return {name: as_number(x) for name in names if (x := best.get(name))}
