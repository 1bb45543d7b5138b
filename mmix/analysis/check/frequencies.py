"""Formulas for a program's counts, in total, by field and by line, from the runs of a check.

A formula is linear if it can be, and else has products such as mn. As in TAOCP, a line whose
frequency no formula gives is assigned a letter, which later lines may use. Where the total has
no formula, we look for a line such that most runs avoid it, and those do have one.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations_with_replacement, count, product
from string import ascii_uppercase

import numpy as np

from mmix.analysis.breakdown import OTHER, opcodes, reads_and_writes, watch
from mmix.analysis.check.linear import Column, LinearModel, as_column
from mmix.analysis.check.trial_log import TrialLog
from mmix.image import IO_FILE
from mmix.program.polynomial import Polynomial, factors
from mmix.program.program import Program

_FEWEST_RUNS = 50
_MOST_LETTERS = 26
_GUARDS = {0: "n = 0", 1: "n ≤ 1"}


@dataclass(frozen=True)
class Analysis:
    """Formulas that held on all of `runs` runs; `deciding` of them fixed the coefficients."""

    runs: int
    deciding: int
    mems: Polynomial | None
    oops: Polynomial | None
    spills: Polynomial | None
    counts: Mapping[str, Polynomial]
    """The named counts that the input's parameters give."""
    fields: Mapping[str, tuple[Polynomial | None, Polynomial | None]]
    """Reads and writes."""
    lines: Mapping[int, Polynomial | None]
    """How often each instruction runs, by address."""
    letters: Mapping[str, int]
    """The instruction whose frequency each letter stands for."""
    exception: str | None = None
    """The inputs that were left out, such as "n = 0", since the program treats them apart."""
    avoiding: int | None = None
    """The address of an instruction that none of these runs reached, if they were so chosen."""

    def exact(self, formula: Polynomial | None) -> Polynomial | None:
        """The formula, unless it needs a letter."""
        return None if formula is None or self.letters.keys() & formula else formula


def _field_at(log: TrialLog) -> dict[int, str]:
    """The field of each load and store: the one it names, else the only one it is seen to touch."""
    program = log.program
    accesses = {at: opcode for at, opcode in opcodes(program).items() if opcode.mems}
    named = {at: field for at in accesses if (field := program.field_named_at(at))}
    unnamed = {at: opcode for at, opcode in accesses.items() if at not in named}
    seen: dict[int, set[str]] = {at: set() for at in unnamed}
    for trial in log.covering if unnamed else ():
        assert trial.run is not None
        for at, field in watch(log.runner, trial.run, unnamed):
            seen[at].add(field)
    return named | {at: fields.pop() if len(fields) == 1 else OTHER for at, fields in seen.items()}


def _letters(program: Program) -> Iterator[str]:
    """A, B, C, ..., but for those that mean something in the program or in formulas."""
    symbols = (name.rpartition(":")[2] for name in program.image.symbols)
    taken = {*symbols, *program.variables, *program.fields, "H", "H2", "M", "N"}
    names = (f"{letter}{k or ''}" for k in count() for letter in ascii_uppercase)
    return (name for name in names if name not in taken)


def _products(program: Program) -> dict[str, tuple[str, ...]]:
    """The factors of each product that a formula may have, by keys such as "m*n^2"."""
    sizes = program.kind.sizes
    degrees = (2, 3) if len(sizes) <= 2 else (2,)
    found = [f for degree in degrees for f in combinations_with_replacement(sizes, degree)]
    found += product(sizes, (*program.kind.properties, *program.own_parameters))
    return {
        "*".join(name if k == 1 else f"{name}^{k}" for name, k in Counter(f).items()): f
        for f in found
    }


def _by_degree(formula: Polynomial) -> Polynomial:
    return {key: formula[key] for key in sorted(formula, key=lambda k: -max(factors(k).total(), 1))}


class _Table:
    """The variables and the counts of some runs, as columns."""

    def __init__(self, program: Program, values: Mapping[str, Column], costs: Column) -> None:
        self.program = program
        self.values, self.costs = values, costs
        self.runs = len(costs)
        self.lines = dict(zip(program.code, costs.T[3:], strict=True))
        self.linear = LinearModel(values, self.runs)

    @cached_property
    def _with_products(self) -> dict[str, Column]:
        """The columns of the parameters, their products and the named counts, best first."""
        exact = {name: column.astype(object) for name, column in self.values.items()}
        products = {
            key: as_column(math.prod((exact[name] for name in names), start=np.array(1, object)))
            for key, names in _products(self.program).items()
        }
        counts = {name: self.values[name] for name in self.program.counts}
        parameters = {name: x for name, x in self.values.items() if name not in counts}
        return parameters | products | counts

    def where(self, chosen: Column) -> _Table:
        values = {name: column[chosen] for name, column in self.values.items()}
        return _Table(self.program, values, self.costs[chosen])

    def distinct_lines(self) -> list[list[int]]:
        """The instructions, in groups that always ran equally often."""
        groups: dict[bytes, list[int]] = {}
        for address, column in self.lines.items():
            groups.setdefault(column.tobytes(), []).append(address)
        return list(groups.values())

    def analyse(self, field_at: Mapping[int, str]) -> Analysis:
        polynomial = LinearModel(self._with_products, self.runs, sparse=False)
        lettered = (deepcopy(self.linear), deepcopy(polynomial))

        def fit(column: Column) -> Polynomial | None:
            fits = (model.fit(column) for model in (self.linear, polynomial, *lettered))
            return next((_by_degree(formula) for formula in fits if formula is not None), None)

        fresh = _letters(self.program)
        letters: dict[str, int] = {}
        lines: dict[int, Polynomial | None] = {}
        for addresses in self.distinct_lines():
            formula = fit(column := self.lines[addresses[0]])
            if formula is None and len(letters) < _MOST_LETTERS:
                letter = next(fresh)
                for model in lettered:
                    model.add(letter, column)
                letters[letter], formula = addresses[0], {letter: 1}
            lines.update(dict.fromkeys(addresses, formula))
        fields = {name: (fit(r), fit(w)) for name, (r, w) in self._fields(field_at).items()}
        counts = {
            name: _by_degree(formula)
            for name in self.program.counts
            if (formula := polynomial.fit(self.values[name])) is not None
            and formula.keys().isdisjoint(self.program.counts)
        }
        mems, oops, spills = map(fit, self.costs.T[:3])
        deciding = (polynomial if self.linear.fit(self.costs[:, 0]) is None else self.linear).rank
        return Analysis(self.runs, deciding, mems, oops, spills, counts, fields, lines, letters)

    def _fields(self, field_at: Mapping[int, str]) -> dict[str, Column]:
        """Two rows for each field: its reads and its writes on every run."""
        names = dict.fromkeys((*self.program.fields, *field_at.values()))
        totals = {name: np.zeros((2, self.runs), np.int64) for name in names}
        for at, opcode in opcodes(self.program).items():
            if at in field_at:
                totals[field_at[at]] += np.outer(reads_and_writes(opcode), self.lines[at])
        return totals

    def rare_line(self) -> int | None:
        """An instruction such that the runs which avoid it, being most of all, have a formula."""
        firsts = [addresses[0] for addresses in self.distinct_lines()]
        for address in sorted(firsts, key=lambda at: np.count_nonzero(self.lines[at])):
            avoiding = self.lines[address] == 0
            if max(_FEWEST_RUNS, self.runs / 2) <= np.count_nonzero(avoiding) < self.runs:
                rest = self.where(avoiding)
                varied = rest.linear.rank == self.linear.rank
                if varied and rest.linear.fit(rest.costs[:, 0]) is not None:
                    return address
        return None


def analyse(log: TrialLog) -> tuple[Analysis | None, Analysis | None]:
    """The formulas for all runs; and for those that avoid one line, if only they have a total."""
    if len(log.costs) < _FEWEST_RUNS:
        return None, None
    values = dict(zip(log.variables, map(as_column, zip(*log.values, strict=True)), strict=True))
    table = whole = _Table(log.program, values, np.array(log.costs))
    field_at = _field_at(log)
    general = whole.analyse(field_at)
    for least, exception in _GUARDS.items() if "n" in log.program.kind.sizes else ():
        if general.letters and np.count_nonzero(values["n"] > least) >= _FEWEST_RUNS:
            rest = whole.where(values["n"] > least)
            if len((found := rest.analyse(field_at)).letters) < len(general.letters):
                table, general = rest, replace(found, exception=exception)
    if general.exact(general.mems) is not None or (address := table.rare_line()) is None:
        return general, None
    special = table.where(table.lines[address] == 0).analyse(field_at)
    return general, replace(special, exception=general.exception, avoiding=address)


def bounds_all_runs(log: TrialLog, bound: Polynomial) -> bool:
    """Whether no run made more mems than this polynomial in the log's variables allows."""
    terms = [(x, list(factors(key).elements())) for key, x in bound.items()]
    if not all(name in log.variables for _, names in terms for name in names):
        return False
    for row, (mems, *_) in zip(log.values, log.costs, strict=True):
        values = dict(zip(log.variables, row, strict=True))
        if mems > sum(x * math.prod(values[name] for name in names) for x, names in terms):
            return False
    return True


def unreached(log: TrialLog) -> list[int]:
    """The instructions that never ran, other than those of the library."""
    reached = [any(times) for times in zip(*log.costs, strict=True)][3:]
    lines = zip(log.program.code.items(), reached, strict=False)
    return [at for (at, line), ran in lines if not ran and line.place.file != IO_FILE]
