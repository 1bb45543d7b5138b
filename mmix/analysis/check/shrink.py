"""Making a failing input as small as it will go while it fails in the same way."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from random import Random
from typing import Any

from mmix.analysis.check.trial_log import CheckedRun, TrialLog, effort_of
from mmix.errors import LimitExceeded
from mmix.inputs.garbage import NOISE
from mmix.program.cases import Reduction


class _Shrinker:
    """The smallest failure so far, and the ways to improve on it."""

    def __init__(self, log: TrialLog, failed: CheckedRun, effort: float) -> None:
        self.log, self.cases = log, log.cases
        self.best = failed
        self.order = log.order(failed.input)
        self.deadline = log.spent + effort

    @property
    def exhausted(self) -> bool:
        """Whether too little effort is left for a dozen attempts at this size."""
        return self.log.spent + 12 * effort_of(self.best.size) >= self.deadline

    def _attempt(self, case: Any) -> CheckedRun | None:
        """Run a case. None if it takes far longer, for its size, than any run that halted."""
        ample = 20_000 + int(10 * self.log.rate * (sum(self.cases.size(case)) + 1))
        ample = min(ample, self.log.runner.instruction_limit(case))
        return self.log.attempt(case, self.best.garbage, ample)

    def offer(self, case: Any) -> CheckedRun | None:
        """Try the case if it is simpler than the best, and keep it if it fails in the same way."""
        self.log.spent += 0.05 + sum(self.best.size) / 1000  # the making of the case
        case = self.log.admitted(replace(case, id="witness"))
        if case is None or (order := self.log.order(case)) >= self.order:
            return None
        trial = self._attempt(case)
        if trial is None and isinstance(self.best.error, LimitExceeded):
            trial = replace(self.best, input=case, size=self.cases.size(case))
        if trial and trial.failure == self.best.failure:
            self.best, self.order = trial, order
        return trial

    def sweep(self, reduction: Reduction, stretches: int) -> None:
        """Cut the input's parts into so many stretches, and try the reduction on each."""
        total = reduction.count(self.best.input)
        if stretches >= 2 * total:  # they have been tried one by one
            return
        length = -(-total // stretches)
        for start in reversed(range(0, total, length)):
            if self.exhausted:
                return
            self.offer(reduction.apply(self.best.input, range(start, start + length)))

    def reduce(self, reductions: Sequence[Reduction]) -> bool:
        """Apply them to many parts at a time at first, until none helps. Say whether any did."""
        first, before = self.best, None
        while reductions and self.best is not before and not self.exhausted:
            before, stretches = self.best, 1
            while stretches < 2 * max(r.count(self.best.input) for r in reductions):
                for reduction in reductions:
                    self.sweep(reduction, stretches)
                stretches *= 2
        return self.best is not first

    def climb(self, rng: Random, most_mutants: float) -> bool:
        """Look for a shorter input that breaks the bound, by raising its mems."""
        parent = self.best.input
        if self.best.failure != "bound" or not (self.cases.removals and self.cases.mutable(parent)):
            return False
        count, without = self.cases.removals[0]
        n = count(parent)
        candidates = [without(parent, range(k, k + 1)) for k in range(n)]
        record, fruitless = None, 0
        while n > 1 and fruitless < most_mutants and not self.exhausted and self.best.size[0] == n:
            mutant = candidates.pop() if candidates else self.cases.mutated(parent, rng)
            fruitless += 1
            if count(mutant) < n and (trial := self.offer(mutant)) and (bound := trial.bound):
                if record is None or bound.slack < record:
                    record, fruitless = bound.slack, 0
                if bound.slack == record:
                    parent = mutant
        return self.best.size[0] < n


def shrink(
    log: TrialLog, failed: CheckedRun, rng: Random, effort: float, most_mutants: float
) -> CheckedRun:
    """The smallest input found, within `effort`, that fails as `failed` does.

    A search for a smaller one gives up after `most_mutants` mutants that bring it no nearer.
    """
    shrinker = _Shrinker(log, failed, effort)
    shrinker.reduce(log.cases.removals)
    while shrinker.reduce(log.cases.simplifications) or shrinker.climb(rng, most_mutants):
        shrinker.reduce(log.cases.removals)
    best = shrinker.best
    if best is failed and failed.garbage == NOISE:
        return failed
    # As `mmix count` will run it: with the whole allowance, and the usual garbage if that will do.
    repeats = (log.attempt(best.input, g) for g in dict.fromkeys((NOISE, failed.garbage)))
    return next((trial for trial in repeats if trial and trial.failure == failed.failure), failed)
