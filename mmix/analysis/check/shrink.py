"""Making a failing input as small as it will go while it fails in the same way."""

from __future__ import annotations

from random import Random
from typing import Any

from mmix.analysis.check.trial_log import Trial, TrialLog
from mmix.inputs.garbage import NOISE
from mmix.program.cases import Reduction


class _Shrinker:
    """The smallest failure so far, and the ways to improve on it."""

    def __init__(self, log: TrialLog, failed: Trial, effort: float) -> None:
        self.log, self.cases = log, log.cases
        self.best = failed
        self.deadline = log.spent + effort

    @property
    def exhausted(self) -> bool:
        return self.log.spent >= self.deadline

    def _attempt(self, case: Any) -> Trial:
        """A run that takes far longer than any that halted is not waited for."""
        runner = self.log.runner
        given = runner.max_instructions
        ample = 20_000 + int(10 * self.log.pace * (sum(self.cases.size(case)) + 1))
        runner.max_instructions = min(ample, runner.instruction_limit(case))
        try:
            return self.log.attempt(case, self.best.garbage)
        finally:
            runner.max_instructions = given

    def offer(self, case: Any) -> Trial:
        trial = self._attempt(self.cases.as_witness(case))
        self.log.spent += sum(trial.size) / 1000  # the making of the case
        if trial.failure == self.best.failure and trial.size < self.best.size:
            self.best = trial
        return trial

    def sweep(self, reduction: Reduction, stretches: int) -> None:
        """Cut the input's parts into so many stretches, and try to do without each."""
        total = reduction.count(self.best.input)
        if stretches >= 2 * total:  # they have been tried one by one
            return
        length = -(-total // stretches)
        for start in reversed(range(0, total, length)):
            if self.exhausted:
                return
            self.offer(reduction.without(self.best.input, range(start, start + length)))

    def reduce(self) -> None:
        """Take out parts, many at a time at first, until none can go."""
        before = None
        while self.best is not before and not self.exhausted:
            before, stretches = self.best, 1
            while stretches < 2 * max(self.best.size):
                for reduction in self.cases.reductions:
                    self.sweep(reduction, stretches)
                stretches *= 2

    def climb(self, rng: Random, patience: int = 1200) -> bool:
        """Look for a shorter input that breaks the bound, by raising its mems."""
        parent, (count, without) = self.best.input, self.cases.reductions[0]
        if not self.cases.mutable(parent):
            return False
        n = count(parent)
        candidates = [without(parent, range(k, k + 1)) for k in range(n)]
        record, idle = None, 0
        while n > 1 and idle < patience and not self.exhausted and self.best.size[0] == n:
            mutant = candidates.pop() if candidates else self.cases.mutated(parent, rng)
            idle += 1
            if count(mutant) < n and (bound := self.offer(mutant).bound):
                if record is None or bound.slack < record:
                    record, idle = bound.slack, 0
                if bound.slack == record:
                    parent = mutant
        return self.best.size[0] < n


def shrink(log: TrialLog, failed: Trial, rng: Random, effort: float) -> Trial:
    """The smallest input found, within `effort`, that fails as `failed` does."""
    shrinker = _Shrinker(log, failed, effort)
    shrinker.reduce()
    while failed.failure == "bound" and shrinker.climb(rng):
        shrinker.reduce()
    best = shrinker.best
    if best is failed and failed.garbage == NOISE:
        return failed
    # As `mmix count` will run it: with the whole allowance, and the usual garbage if that will do.
    repeats = (log.attempt(best.input, g) for g in dict.fromkeys((NOISE, failed.garbage)))
    return next((trial for trial in repeats if trial.failure == failed.failure), failed)
