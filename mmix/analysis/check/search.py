"""A seeded search for inputs that break a program. It knows nothing of any algorithm.

It mutates the inputs with the best score for their size; a tie goes to the newer one, so that
the search can cross a plateau. It also mutates those that made some instruction run a new number
of times, for they lead to rare paths, and the costliest ones.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from random import Random
from typing import Any, TypeAlias

from mmix.analysis.check.trial_log import CheckedRun, TrialLog
from mmix.errors import InputError
from mmix.program.formula import Formula, Number

Score: TypeAlias = Callable[[CheckedRun], float]


def constant_term(bound: Formula | None) -> Number:
    """The part of a bound that a large enough input outweighs."""
    with suppress(InputError):
        return bound(dict.fromkeys(bound.variables, 0)) if bound else 0
    return 0


def closeness(log: TrialLog) -> Score:
    """How close a run comes to its bound, less the constant, for its size; or what it costs."""
    constant = constant_term(log.program.bound)

    def score(trial: CheckedRun) -> float:
        if trial.bound is None or log.measure != "mems":
            return log.cost(trial) / max(sum(trial.size), 1)
        return float(max(constant - trial.bound.slack, -(1 << 999)) / max(trial.size[0], 1))

    return score


@dataclass
class _Best:
    """The best input of its size. The longer it stays so, the less often it is mutated."""

    score: float
    input: Any
    tries: int = 0


class CaseSearch:
    """The inputs worth mutating, and one step of the search."""

    def __init__(self, log: TrialLog, rng: Random, score: Score) -> None:
        self._log, self._cases = log, log.cases
        self._rng = rng
        self._score = score
        self._best: dict[int, _Best] = {}
        self._novel: list[Any] = []
        self._behaviours: set[tuple[int, int]] = set()

    def consider(self, trial: CheckedRun) -> None:
        """Keep an input for mutation, if it is the best of its size or shows something new."""
        if trial.run is None or not self._cases.mutable(trial.input):
            return
        score, size = self._score(trial), max(trial.size[0].bit_length(), 3)
        best = self._best.get(size)
        if best is None or score > best.score:
            self._best[size] = _Best(score, trial.input)
        elif score == best.score:
            best.input = trial.input
        behaviours = {(k, times.bit_length()) for k, times in enumerate(trial.frequencies) if times}
        if not behaviours <= self._behaviours:
            self._behaviours |= behaviours
            self._novel.append(trial.input)

    def _parent(self) -> Any:
        rng, bests = self._rng, list(self._best.values())
        if self._log.costliest and rng.random() < 0.3:
            return rng.choice(list(self._log.costliest.values())).input
        if bests and rng.random() < 0.75:
            [best] = rng.choices(bests, [1 / (50 + b.tries) for b in bests])
            best.tries += 1
            return best.input
        recent = self._novel[-5:] if rng.randrange(2) else self._novel
        return rng.choice(recent or [next(self._cases.random(rng))])

    def step(self) -> None:
        """Try one mutant."""
        if trial := self._log.add(self._cases.mutated(self._parent(), self._rng), "search"):
            self.consider(trial)
