"""Breaking a bound that holds on every input tried, but is outgrown.

On a regular family, such as cycle(k), most programs' counts are polynomials in k. They are fitted
on a few small members, and tell where the mems will pass the bound. That member is then run.
If it is out of reach, the fit is confirmed on a large one, and the bound is called contradicted.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from mmix.analysis.check.linear import as_number, solve
from mmix.analysis.check.sample import Sample
from mmix.analysis.check.search import closeness, constant_term
from mmix.analysis.check.trial_log import CheckedRun, TrialLog
from mmix.analysis.verdict import BoundVerdict
from mmix.errors import InputError
from mmix.program.cases import Family
from mmix.program.formula import Formula, Number
from mmix.program.polynomial import Polynomial, evaluate
from mmix.program.program import SPILLS

_POWERS = ("k^3", "k^2", "k", "1")
_MEMBERS = 6  # two more than fix a polynomial
_STEP = 12  # between them, so that no count depends on k mod 2, 3 or 4
_WIDE_STEP = 600  # for spills, which begin only once the ring of registers is full
_QUICK = 5_000_000  # instructions
_FARTHEST = 1 << 200
_MOST_PARTS = 10_000_000  # of an input that is run; a graph of this size takes a gigabyte or two
_MOST_INSTRUCTIONS = 1_000_000_000  # at effort 1 and below


def _fit(
    members: Mapping[int, CheckedRun], count: Callable[[CheckedRun], Number]
) -> Polynomial | None:
    rows = [[k**3, k**2, k, 1, count(trial)] for k, trial in members.items()]
    solution = solve(rows, len(_POWERS))
    if solution is None:
        return None
    return {power: as_number(x) for power, x in zip(_POWERS, solution, strict=True) if x}


def _members(log: TrialLog, family: Family, step: int) -> dict[int, CheckedRun] | None:
    members = {}
    for k in range(step, step * _MEMBERS + 1, step):
        trial = log.add(family.make(k), "families", _QUICK)
        if trial is None or trial.failure:
            return None
        members[k] = trial
    return members


def _value(name: str) -> Callable[[CheckedRun], Number]:
    def value(trial: CheckedRun) -> Number:
        assert trial.run is not None
        return trial.run.counts.mems if name == "mems" else trial.run.value(name)

    return value


class Contradiction(NamedTuple):
    """The mems on a family, as a formula in k, pass the bound at a k that could not be run."""

    family: str
    mems: Polynomial
    k: int
    bound: BoundVerdict
    confirmed: int
    """The largest k on which the formula was confirmed."""


@dataclass(frozen=True)
class _Forecast:
    """What a program will do on each member of a family."""

    family: Family
    bound: Formula
    mems: Polynomial
    values: Mapping[str, Polynomial]
    parts: Polynomial
    rate: float
    """Instructions for each mem."""

    def verdict(self, k: int) -> BoundVerdict:
        value = self.bound({name: evaluate(count, {"k": k}) for name, count in self.values.items()})
        return BoundVerdict(self.bound.text, value, int(evaluate(self.mems, {"k": k})))

    def size(self, k: int) -> Number:
        return evaluate(self.parts, {"k": k})

    def within(self, k: int, parts: float, instructions: float) -> bool:
        return self.size(k) <= parts and evaluate(self.mems, {"k": k}) <= instructions / self.rate

    def crossing(self) -> int | None:
        """A k at which the bound breaks, while it holds at k-1."""
        low = high = _STEP * _MEMBERS
        last = self.family.largest or _FARTHEST
        try:
            while self.verdict(high).holds:
                if high == last:
                    return None
                low, high = high, min(2 * high, last)
        except InputError:  # the bound is too large to work out
            return None
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if self.verdict(middle).holds else (low, middle)
        return high


def _forecast(log: TrialLog, family: Family, bound: Formula) -> _Forecast | None:
    members = _members(log, family, _STEP)
    if members is None:
        return None
    parts = {"1": 1} if family.largest else _fit(members, lambda t: sum(t.size))
    if parts is None:
        return None
    if SPILLS in bound.variables and parts.keys() <= {"k", "1"}:
        members = _members(log, family, _WIDE_STEP) or members
    fits = {name: _fit(members, _value(name)) for name in (*bound.variables, "mems")}
    values = {name: fit for name, fit in fits.items() if fit is not None}
    if len(values) < len(fits):
        return None
    last = members[max(members)]
    rate = last.instructions / max(_value("mems")(last), 1)
    return _Forecast(family, bound, values.pop("mems"), values, parts, float(rate))


def _seeds(log: TrialLog) -> Iterable[CheckedRun]:
    """The small inputs that come closest to the bound."""
    score = closeness(log)
    for parts in (range(2, 8), range(8, 60)):
        if small := [t for t in log.short if sum(t.size) in parts]:
            yield max(small, key=score)


def _contradiction(log: TrialLog, forecast: _Forecast, k: int) -> Contradiction | None:
    large = _STEP * _MEMBERS
    while 2 * large < k and forecast.within(2 * large, 100_000, 10 * _QUICK):
        large *= 2
    trial = log.add(forecast.family.make(large), "families", 40 * _QUICK)
    if trial is None or trial.bound != forecast.verdict(large):
        return None
    return Contradiction(forecast.family.name, forecast.mems, k, forecast.verdict(k), large)


def _passing(trials: Iterable[CheckedRun], constant: Number) -> bool:
    """Whether only its constant term saves the bound, and ever less of that is left."""
    excess = [constant - trial.bound.slack for trial in trials if trial.bound][-3:]
    return len(excess) == 3 and all(0 < 2 * x < later for x, later in pairwise(excess))


def _try_larger_inputs(sample: Sample, instructions: float) -> None:
    """Where the counts are no polynomials, go on to larger inputs for as long as that promises."""
    log, constant = sample.log, constant_term(sample.log.program.bound)
    for family, by_size in sample.large_runs.items():
        while not log.failed and _passing(by_size.values(), constant):
            before, last = list(by_size.values())[-2:]
            size, expected = 4 * max(by_size), last.instructions**2 / before.instructions
            assert last.bound is not None
            # At this rate the excess must reach the constant while the input can still be run.
            scale = max(constant / (constant - last.bound.slack) / 2, 4)
            if scale * sum(last.size) > _MOST_PARTS or expected > instructions:
                break
            sample.progress(f"Running on an input of size {size:,}", None)
            if not (trial := log.add(family(size), "families", int(2 * instructions))):
                break
            by_size[size] = trial


def outgrow(sample: Sample) -> Contradiction | None:
    """Add to the sample an input that breaks the bound, if one is foreseen and within reach."""
    log, bound = sample.log, sample.log.program.bound
    if bound is None or log.failed:
        return None
    sample.progress("Extrapolating", None)
    families = log.cases.scalable([trial.input for trial in _seeds(log)])
    forecasts = filter(None, (_forecast(log, f, bound) for f in families if not log.failed))
    crossings = [(forecast, k) for forecast in forecasts if (k := forecast.crossing())]
    instructions = min(
        max(sample.effort, 1) * _MOST_INSTRUCTIONS, log.runner.max_instructions or 1 << 62
    )
    crossings.sort(key=lambda crossing: crossing[0].size(crossing[1]))
    too_far = []
    for forecast, k in crossings:
        # The second is in step with the members fitted, should the counts depend on k mod 12.
        members = (k, (k // _STEP + 1) * _STEP)
        if not forecast.within(members[1], _MOST_PARTS, instructions):
            too_far.append((forecast, k))
            continue
        for member in (member for member in members if not log.failed):
            sample.progress(f"Running on {forecast.family.name}, k = {member:,}", None)
            trial = log.add(forecast.family.make(member), "families", int(2 * instructions))
            if trial and trial.failure == "bound":
                sample.foreseen = trial
    _try_larger_inputs(sample, instructions)
    found = (_contradiction(log, *crossing) for crossing in too_far if not log.failed)
    return next(filter(None, found), None)


def _spills_as_mems(trial: CheckedRun) -> BoundVerdict:
    """The verdict, with what spills take off the bound added to the mems instead."""
    run, verdict = trial.run, trial.bound
    assert run and verdict and run.program.bound
    bound = run.program.bound
    with suppress(InputError):
        value = bound({name: 0 if name == SPILLS else run.value(name) for name in bound.variables})
        if value > verdict.value:
            return BoundVerdict(verdict.formula, value, int(value - verdict.slack))
    return verdict


def gaining(sample: Sample) -> list[tuple[CheckedRun, Fraction]]:
    """The last trials of a large family on which the mems gain steadily on the bound, if any.

    Each comes with the share that it used of the bound, less the constant term.
    So n lg n gains on n, although no polynomial shows it. Lower terms gain less at each step.
    """
    constant = constant_term(sample.log.program.bound)
    for trials in (list(by_size.values())[-4:] for by_size in sample.large_runs.values()):
        bounds = [_spills_as_mems(t) for t in trials if t.bound]
        bounds = [bound for bound in bounds if bound.value > constant]
        if len(bounds) == 4 and sum(trials[-1].size) >= 1000:
            shares = [Fraction(bound.mems) / (bound.value - constant) for bound in bounds]
            gains = [later - earlier for earlier, later in pairwise(shares)]
            steady = all(later >= earlier * Fraction(9, 10) for earlier, later in pairwise(gains))
            marked = gains[0] > 0 and gains[-1] > shares[-1] / 25
            if (steady and marked) or _passing(trials, constant):
                return list(zip(trials, shares, strict=True))
    return []


def fit_large(log: TrialLog, family: Family, name: str) -> Polynomial | None:
    """A variable on the large members of a family, if they are sparse enough to be quick."""
    sparse = sum(log.cases.size(family.make(_STEP))) <= 4 * _STEP
    members = _members(log, family, _WIDE_STEP) if sparse else None
    return _fit(members, _value(name)) if members else None
