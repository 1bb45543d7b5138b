"""Counts over all permutations, as the book gives them: (min, ave, max, dev), and closed forms.

A closed form is a sum of a few terms such as n², n and H(n). As many sizes as it has terms fix
the coefficients, and at least two more must confirm them exactly. It must also agree with random
permutations of larger sizes, to within sampling error. None is given for a program that treats
large arrays in another way, as a hybrid sort does, for the small ones then say nothing of them.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, compress, product
from typing import NamedTuple

from mmix.analysis.check.linear import as_number, solve
from mmix.analysis.check.sample import Sample
from mmix.analysis.check.trial_log import CheckedRun
from mmix.analysis.runner import Run
from mmix.program.formula import Number
from mmix.program.polynomial import Polynomial, evaluate

_TERMS = ("n^3", "n^2", "n*H", "n", "H", "H2", "1", "1/n")
_POLYNOMIAL = ("n^3", "n^2", "n", "1")
_CONFIRMATIONS = 2
_LARGER = (13, 40)  # the sizes of the random permutations
_DRAWS = 100
_STANDARD_ERRORS = 5


def _harmonic(n: int, power: int = 1) -> Fraction:
    return sum((Fraction(1, k**power) for k in range(1, n + 1)), Fraction())


def _at(formula: Polynomial, n: int) -> Number:
    """The value of a closed form for the size n."""
    values: dict[str, Number] = {"n": n, "1/n": Fraction(1, n)}
    if formula.keys() - set(_POLYNOMIAL):  # harmonic numbers are slow to work out for large n
        values |= {"H": _harmonic(n), "H2": _harmonic(n, 2)}
    return evaluate(formula, values)


class Statistics(NamedTuple):
    """One count, over all permutations of one size."""

    min: Number
    ave: Number
    max: Number
    variance: Number

    @classmethod
    def of(cls, values: Sequence[Number]) -> Statistics:
        mean = Fraction(sum(values), len(values))
        variance = Fraction(sum(x * x for x in values), len(values)) - mean**2
        return cls(min(values), as_number(mean), max(values), as_number(variance))


class Fit(NamedTuple):
    """A formula that holds from the size `first` on. It was fitted on the sizes before `unused`."""

    formula: Polynomial
    first: int
    unused: int


def closed_form(values: Mapping[int, Number], terms: Sequence[str], firsts: range) -> Fit | None:
    """The formula that needs the fewest sizes. It may leave out the smallest."""
    columns = {(term, n): _at({term: 1}, n) for term in terms for n in values}
    for count, first in sorted(product(range(len(terms) + 1), firsts), key=sum):
        sizes = [n for n in values if n >= first]
        if count + _CONFIRMATIONS <= len(sizes):
            for chosen in combinations(terms, count):
                rows = [[*(columns[term, n] for term in chosen), values[n]] for n in sizes]
                if (solution := solve(rows, count)) is not None:
                    formula = dict(zip(chosen, map(as_number, solution), strict=True))
                    return Fit(formula, sizes[0], sizes[count])
    return None


@dataclass(frozen=True)
class Distribution:
    """One count: its statistics for each size, and those of them that have a closed form."""

    sizes: Mapping[int, Statistics]
    forms: Mapping[str, Fit]
    """By the names of the fields of Statistics."""
    drawn: Sequence[int] = ()
    """The larger sizes whose random permutations agree with the forms."""
    unseen: Sequence[int] = ()
    """The instructions that only larger permutations reach. If there are any, there is no form."""

    @property
    def average(self) -> Polynomial | None:
        return self.forms["ave"].formula if "ave" in self.forms else None


def _average(values: Mapping[int, Number], drawn: Mapping[int, Statistics]) -> Fit | None:
    form = closed_form(values, _TERMS, range(1, 5))
    for n, found in drawn.items():
        # An event of probability 1/n may not have been drawn at all.
        error = _STANDARD_ERRORS * math.sqrt(found.variance / _DRAWS) + 0.1
        if form and abs(float(_at(form.formula, n) - found.ave)) > error:
            return None
    return form


def _variance(values: Mapping[int, Number], drawn: Mapping[int, Statistics]) -> Fit | None:
    form = closed_form(values, _TERMS, range(1, 3))
    pairs = [
        (float(_at(form.formula, n)), float(found.variance)) for n, found in drawn.items() if form
    ]
    return form if all(abs(x - y) <= 0.1 + 0.6 * max(x, y) for x, y in pairs) else None


def _extreme(
    values: Mapping[int, Number], larger: Sequence[tuple[int, Number]], sign: int
) -> Fit | None:
    """The maximum, or with sign -1 the minimum. Larger permutations must just reach it."""
    form = closed_form(values, _POLYNOMIAL, range(1, 3))
    excess = [sign * (count - _at(form.formula, n)) for n, count in larger if form]
    return form if max(excess, default=None) == 0 else None


def _distribution(
    exact: Mapping[int, Statistics],
    drawn: Mapping[int, Statistics],
    larger: Sequence[tuple[int, Number]],
) -> Distribution:
    least, mean, most, variance = (
        dict(zip(exact, column, strict=True)) for column in zip(*exact.values(), strict=True)
    )
    forms = {
        "min": _extreme(least, larger, -1),
        "ave": _average(mean, drawn),
        "max": _extreme(most, larger, 1),
        "variance": _variance(variance, drawn),
    }
    average, spread = forms["ave"], forms["variance"]
    # A count that never varies is its own average, on any permutation of any size.
    never_varies = spread is not None and not spread.formula
    if average and never_varies and any(x != _at(average.formula, n) for n, x in larger):
        return Distribution(exact, {})
    return Distribution(exact, {name: form for name, form in forms.items() if form}, list(drawn))


def _reached(trials: Iterable[CheckedRun]) -> set[int]:
    return {at for t in trials if t.run for at in compress(t.run.program.code, t.frequencies)}


def _counts(run: Run) -> dict[str, Number]:
    named = {name: run.value(name) for name in run.program.counts}
    return {**named, "mems": run.counts.mems, "oops": run.counts.oops}


def _statistics(runs: Sequence[Run]) -> dict[str, Statistics]:
    rows = list(map(_counts, runs))
    return {name: Statistics.of([row[name] for row in rows]) for name in rows[0]}


def distributions(sample: Sample) -> dict[str, Distribution]:
    """Of each named count, `mems` and `oops`; none unless all small permutations were run."""
    log, cases = sample.log, sample.cases
    exact: dict[int, dict[str, Statistics]] = {}
    for n in range(1, sample.exhaustive_size + 1):
        trials = [log.find(case) for case in cases.permutations(n)]
        if trials and all(trials):
            exact[n] = _statistics([trial.run for trial in trials if trial and trial.run])
        elif exact:  # a problem may ask for two keys at least, but must admit all from there on
            break
    if len(exact) <= _CONFIRMATIONS:
        return {}
    drawn: dict[int, dict[str, Statistics]] = {}
    for n in _LARGER:
        trials = [log.add(cases.permutation(n, sample.rng), "random") for _ in range(_DRAWS)]
        if runs := [trial.run for trial in trials if trial and trial.run]:
            drawn[n] = _statistics(runs)
    # The costliest and the cheapest are more likely among the inputs that the check chose.
    kept = [
        *log.short,
        *(trial for by_size in sample.large_runs.values() for trial in by_size.values()),
    ]
    permutations = [t for t in kept if t.run and t.size[0] and cases.is_permutation(t.input)]
    chosen = [t for t in permutations if t.size[0] > max(exact)]
    small = (t for t in permutations if t.size[0] <= max(exact))
    sizes = {count: {n: found[count] for n, found in exact.items()} for count in exact[max(exact)]}
    if unseen := sorted(_reached(chosen) - _reached(small)):
        return {count: Distribution(sizes[count], {}, unseen=unseen) for count in sizes}
    larger = [(trial.size[0], _counts(trial.run)) for trial in chosen if trial.run]
    return {
        count: _distribution(
            sizes[count],
            {n: found[count] for n, found in drawn.items()},
            [(n, counts[count]) for n, counts in larger],
        )
        for count in sizes
    }
