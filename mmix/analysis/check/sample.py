"""The runs of a check: which inputs are tried, and in what order.

A wrong answer or a run that does not halt ends the check. A broken bound only skips the search,
for the formulas need varied runs all the same.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

from mmix.analysis.check.search import CaseSearch, closeness
from mmix.analysis.check.shrink import shrink
from mmix.analysis.check.trial_log import CheckedRun, TrialLog
from mmix.analysis.runner import Run, Runner
from mmix.errors import InputError
from mmix.program.program import Program
from mmix.progress import Progress, silent

MAX_EFFORT = 100

UNITS = 28_000
"""The work of a check at effort 1; see TrialLog."""

_LONG_RUN = 2_000_000  # instructions, past which a family stops growing
_LARGE = 70_000  # the size at effort 1: more than a wyde can count
_LARGEST = 1_000_000
_AFFORDABLE = 500  # instructions that a large run may be expected to take, per unit of _LARGE
_USUAL_RATE = 10  # instructions for each mem and each part of the input, that most programs keep to
_LINEAR_RATE = 1000  # instructions for each part, past which a program may well be quadratic
_EXTENDING = 4000  # units, at any effort: a worst case is grown from end to end


def _growing_sizes(top: int) -> list[int]:
    """Sizes up to `top`, each four times the last."""
    return [top >> k for k in range(top.bit_length() // 2 * 2, -1, -2) if top >> k >= 4]


def _near_powers_of_two(top: int) -> list[int]:
    """The powers of two from 8 up to `top`, with their neighbours."""
    return [(1 << k) + step for k in range(3, top.bit_length()) for step in (-1, 0, 1)]


def require_effort(effort: float) -> None:
    """Refuse an effort that is out of range."""
    if not 0 < effort <= MAX_EFFORT:
        raise InputError(f"the effort must be more than 0 and at most {MAX_EFFORT}")


class Sample:
    """One program's runs, and the stages that add to them. Each stops at its share of `effort`."""

    def __init__(self, runner: Runner, effort: float, seed: int, progress: Progress) -> None:
        self.runner = runner
        self.cases = runner.program.kind.cases(runner.program)
        self.log = TrialLog(runner, self.cases)
        self.rng = Random(seed)
        self.effort = effort
        self.progress = progress
        self._budget = effort * UNITS
        self._top = min(int(effort * _LARGE), _LARGEST)
        self.exhaustive_size = self.cases.exhaustive_size(self._budget / 5)
        self.large_runs: dict[Callable[[int], Any], dict[int, CheckedRun]] = {}
        """For each large family, its trials by size, each four times the last."""
        self.foreseen: CheckedRun | None = None
        """The least member of a family that breaks the bound; it needs no shrinking."""
        self._search = CaseSearch(self.log, self.rng, closeness(self.log))

    @property
    def runs(self) -> list[Run]:
        """The short runs that halted."""
        return [trial.run for trial in self.log.short if trial.run]

    @property
    def failure(self) -> CheckedRun | None:
        return self.log.failed

    def gather(self, large: bool = True) -> None:
        """Go through the stages."""
        self._small()
        costliest = sorted(self.log.costliest.values(), key=self.log.cost)[-2:]
        self._families()
        self._random()
        self._garbage()
        if large:
            self._large()
            self._powers_of_two()
        for trial in costliest:
            self._extended(trial)
        self._mutants(self._search, self._deadline(1 / 2))
        self.log.retry_abandoned()

    def steer(self, score: Callable[[Run], float], effort: float = 0.2) -> CheckedRun | None:
        """Search for inputs with a high score for their size. The result is a failure, shrunk."""
        search = CaseSearch(self.log, self.rng, lambda trial: score(trial.run) if trial.run else 0)
        for trial in self.log.short:
            search.consider(trial)
        self._mutants(search, self.log.spent + effort * UNITS)
        return self.shrunk()

    def shrunk(self) -> CheckedRun | None:
        """Make the failure, if there is one, as small as it will go."""
        if self.log.failed is not None and self.log.failed is not self.foreseen:
            self.progress(f"Shrinking the failing {self.cases.noun}", None)
            effort = UNITS * max(self.effort / 2, 1 / 3)
            most_mutants = min(max(12_000 * self.effort, 100), 1200)
            self.log.failed = shrink(self.log, self.log.failed, self.rng, effort, most_mutants)
        return self.log.failed

    def save(self, trial: CheckedRun, path: str | Path) -> None:
        """Write the input of a trial as a file that `mmix count` reads."""
        self.cases.kind.write(trial.input, path)

    def _deadline(self, share: float) -> float:
        return self.log.spent + share * self._budget

    def _go_on(self, activity: str, until: float = math.inf) -> bool:
        log = self.log
        done = min(log.spent / (1.15 * self._budget), 1)  # the shares add up to about that
        self.progress(f"{activity}: {log.tried.total():,} tried", done)
        return log.spent < until and log.sound

    def _try(self, case: Any, stage: str) -> CheckedRun | None:
        if (trial := self.log.add(case, stage)) and not trial.failure:
            self._search.consider(trial)
        return trial

    def _small(self) -> None:
        for case in self.cases.small(self.exhaustive_size, self.rng):
            if not self._go_on("Every small input"):
                break
            self._try(case, "small")

    def _families(self) -> None:
        for case in self.cases.examples(self.rng):
            if self._go_on("Families"):
                self._try(case, "families")
        for family in self.cases.families(self.rng):
            until = self._deadline(1 / 80)
            for case in family:
                if not self._go_on("Families", until):
                    break
                trial = self._try(case, "families")
                if trial and trial.instructions > _LONG_RUN:
                    break

    def _random(self) -> None:
        cases, until = self.cases.random(self.rng), self._deadline(1 / 8)
        while self._go_on("Random models", until):
            self._try(next(cases), "random")

    def _garbage(self) -> None:
        log, until, short = self.log, self._deadline(1 / 25), self.log.short
        for trial in log.covering + self.rng.sample(short, len(short)):
            if not self._go_on("Other garbage", until):
                break
            log.vary_garbage(trial)

    def _large(self) -> None:
        """Try each large family at growing sizes, while its next run promises to be short.

        Under --computes idle instructions do not count, or a program could avoid large inputs.
        """
        graded = "computes" in self.log.program.imposed
        for family in self.cases.large():
            last, expected = math.inf, 0.0
            self.large_runs[family] = {}
            for size in _growing_sizes(self._top):
                if expected > _AFFORDABLE * self._top or not self._go_on("Large inputs"):
                    break
                if trial := self.log.add(family(size), "families"):
                    self.large_runs[family][size] = trial
                    taken = trial.instructions
                    if graded and trial.run:
                        taken = min(taken, _USUAL_RATE * (trial.run.counts.mems + sum(trial.size)))
                    last, expected = taken, taken * max(taken / last, 4)

    def _powers_of_two(self) -> None:
        """Try the sizes at which halving goes wrong, and narrow counters wrap to zero."""
        for family in self.cases.exact():
            last, rate = 1, 0.0
            for size in _near_powers_of_two(self._top):
                is_slow = rate > _LINEAR_RATE and rate * size**2 / last > _LONG_RUN
                if is_slow or not self._go_on("Sizes near powers of two"):
                    break
                if trial := self.log.add(family(size), "families"):
                    last, rate = size, trial.instructions / size

    def _extended(self, best: CheckedRun) -> None:
        """Extend an input, again and again, in the way that costs most."""
        log, until = self.log, self.log.spent + _EXTENDING
        while best.instructions < _LONG_RUN:
            parent = best
            for case in self.cases.extended(parent.input):
                if not self._go_on("Extending the worst case", until):
                    return
                if (trial := self._try(case, "search")) and trial.run and log.costlier(trial, best):
                    best = trial
            if best is parent:
                return

    def _mutants(self, search: CaseSearch, until: float) -> None:
        while self._go_on("Searching", until) and self.log.failed is None:
            search.step()


def sample(
    program: Program,
    *,
    effort: float = 0.1,
    seed: int = 0,
    engine: str = "auto",
    progress: Progress = silent,
) -> Sample:
    """The runs of a check, without its large inputs. A failure is not yet shrunk."""
    found = Sample(Runner(program, engine), effort, seed, progress)
    found.gather(large=False)
    return found
