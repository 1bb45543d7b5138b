"""The stages of a check: which inputs are tried, and in what order.

A wrong answer or a run that does not halt ends the check. A broken bound only skips the search,
for the formulas need varied runs all the same.
"""

from __future__ import annotations

import math
from random import Random
from typing import Any

from mmix.analysis.check.search import Search
from mmix.analysis.check.trial_log import Trial, TrialLog
from mmix.progress import Progress

UNITS = 28_000
"""The work of a check at effort 1; see TrialLog."""

_LONG_RUN = 2_000_000  # instructions, past which a family stops growing
_LARGE = 70_000  # the size at effort 1: more than a wyde can count
_LARGEST = 1_000_000
_AFFORDABLE = 500  # instructions that a large run may be expected to take, per unit of _LARGE


def _ladder(top: int) -> list[int]:
    """Sizes up to `top`, each four times the last."""
    return [top >> k for k in range(top.bit_length() // 2 * 2, -1, -2) if top >> k >= 4]


class Stages:
    """Each stage stops at its share of the effort."""

    def __init__(self, log: TrialLog, rng: Random, effort: float, progress: Progress) -> None:
        self._log, self._cases = log, log.cases
        self._rng = rng
        self._search = Search(log, rng)
        self._effort = effort
        self._budget = effort * UNITS
        self._progress = progress
        self.exhaustive_size = 2
        while log.cases.count_small(self.exhaustive_size + 1) <= self._budget / 5:
            self.exhaustive_size += 1

    def run(self) -> None:
        self._small()
        self._families()
        self._random()
        self._garbage()
        self._large()
        self._mutants()

    def _deadline(self, share: float) -> float:
        return self._log.spent + share * self._budget

    def _go_on(self, activity: str, until: float = math.inf) -> bool:
        log = self._log
        done = min(log.spent / (1.15 * self._budget), 1)  # the shares add up to about that
        self._progress(f"{activity}: {log.tried.total():,} tried", done)
        return log.spent < until and log.sound

    def _try(self, case: Any, stage: str) -> Trial | None:
        if (trial := self._log.add(case, stage)) and not trial.failure:
            self._search.consider(trial)
        return trial

    def _small(self) -> None:
        for case in self._cases.small(self.exhaustive_size):
            if not self._go_on("Every small input"):
                break
            self._try(case, "small")

    def _families(self) -> None:
        for case in self._cases.examples():
            if self._go_on("Families"):
                self._try(case, "families")
        for family in self._cases.families():
            until = self._deadline(1 / 80)
            for case in family:
                if not self._go_on("Families", until):
                    break
                trial = self._try(case, "families")
                if trial and trial.instructions > _LONG_RUN:
                    break

    def _random(self) -> None:
        cases, until = self._cases.random(self._rng), self._deadline(1 / 8)
        while self._go_on("Random models", until):
            self._try(next(cases), "random")

    def _garbage(self) -> None:
        log, until = self._log, self._deadline(1 / 25)
        others = self._rng.sample(log.short, len(log.short))
        for trial in log.covering + others:
            if not self._go_on("Other garbage", until):
                break
            log.vary_garbage(trial)

    def _large(self) -> None:
        """A family grows only while its next run promises to be short; n² steps are no fault."""
        top = min(int(self._effort * _LARGE), _LARGEST)
        for family in self._cases.large:
            last, expected = math.inf, 0.0
            for size in _ladder(top):
                if expected > _AFFORDABLE * top or not self._go_on("Large inputs"):
                    break
                if trial := self._log.add(family(size), "families"):
                    taken = trial.instructions
                    last, expected = taken, taken * max(taken / last, 4)

    def _mutants(self) -> None:
        until = self._deadline(1 / 2)
        while self._go_on("Searching", until) and self._log.failed is None:
            self._search.step()
