"""Trying a program on one input after another, and keeping what the runs showed.

Effort is measured in units of one run on a tiny input, never by the clock, so that a check
gives the same result on every computer.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Any, Literal

from mmix.analysis.runner import Run, Runner
from mmix.analysis.verdict import BoundVerdict
from mmix.errors import Fault, LimitExceeded, MmixError
from mmix.inputs.garbage import NOISE, PLAUSIBLE
from mmix.program.cases import Cases
from mmix.program.formula import Number

_SHORT_RUN = 50_000  # instructions, in a run that is cheap to repeat


@dataclass(frozen=True)
class Trial:
    """What happened on one input: a run that halted, or the error that stopped it."""

    input: Any
    size: tuple[int, ...]
    garbage: str
    instructions: int
    run: Run | None
    error: MmixError | None = None

    @property
    def failure(self) -> Literal["wild", "answer", "bound"] | None:
        """The kind of failure as the JSON report names it; a "wild" run did not halt."""
        if self.run is None:
            return "wild"
        if self.run.flaw:
            return "answer"
        return None if self.run.verdict.ok else "bound"

    @property
    def bound(self) -> BoundVerdict | None:
        return self.run.verdict.bound if self.run else None

    @property
    def broke_bound(self) -> bool:
        return self.bound is not None and not self.bound.holds

    @property
    def tightness(self) -> float:
        """The share of its bound that the run used; with no bound, its mems per part."""
        assert self.run is not None
        allowed = self.bound.value if self.bound else sum(self.size)
        return float(self.run.counts.mems / allowed) if allowed > 0 else 0.0


class TrialLog:
    """Runs trials. It keeps the worst failure, the tightest run, and a row of counts per input."""

    def __init__(self, runner: Runner, cases: Cases[Any]) -> None:
        self.runner, self.cases = runner, cases
        self.program = runner.program
        self.spent = 0.0
        self.tried = Counter[str]()
        self.failed: Trial | None = None
        """A wrong answer or a run that did not halt; else the smallest that broke the bound."""
        self.broke_bound = False
        self.tightest: Trial | None = None
        self.values: list[list[Number]] = []
        """For each run, the values of `program.variables`."""
        self.costs: list[tuple[int, ...]] = []
        """For each run, mems, oops, and how often each instruction of `program.code` ran."""
        self.covering: list[Trial] = []
        """Short runs that between them reach every instruction that any short one did."""
        self.short: list[Trial] = []
        self.pace = 0.0
        """The most instructions, for each part of the input, of a run that halted."""
        self._unreached = set(self.program.code)
        self._seen: set[int] = set()

    @property
    def sound(self) -> bool:
        """Whether the program has halted with the right answer so far."""
        return self.failed is None or self.failed.failure == "bound"

    def attempt(self, case: Any, garbage: str = NOISE) -> Trial:
        """Run the program, and record nothing but the effort."""
        case = self.cases.adapted(case)
        size = self.cases.size(case)
        try:
            run = self.runner.run(case, garbage=garbage)
            trial = Trial(case, size, garbage, run.counts.instructions, run)
        except (Fault, LimitExceeded) as error:
            instructions = self.runner.machine.counts().instructions
            trial = Trial(case, size, garbage, instructions, None, error)
        self.spent += 1 + min(size[0] / 25, 6) + sum(size) / 500 + trial.instructions / 200_000
        return trial

    def add(self, case: Any, stage: str) -> Trial | None:
        """Try an input, and record the trial. The result is None for a repeat."""
        trial = self.attempt(case)
        key = hash(self.cases.key(trial.input))
        if key in self._seen:
            return None
        self._seen.add(key)
        self.tried[stage] += 1
        self._judge(trial)
        if trial.run:
            self._record(trial, trial.run)
            if trial.instructions < _SHORT_RUN:
                self.short.append(trial)
        return trial

    def vary_garbage(self, first: Trial) -> None:
        """Repeat a short run with other things in the work fields."""
        for garbage in PLAUSIBLE:
            self._judge(trial := self.attempt(first.input, garbage))
            if trial.run and first.run and self._costs(trial.run) != self._costs(first.run):
                self._record(trial, trial.run)

    def _judge(self, trial: Trial) -> None:
        if trial.failure and self.sound:
            self.broke_bound |= trial.broke_bound
            if not self.failed or trial.failure != "bound" or trial.size < self.failed.size:
                self.failed = trial

    def _costs(self, run: Run) -> tuple[int, ...]:
        counts, executed = run.counts, run.counts.executed.get
        return counts.mems, counts.oops, *[executed(a, 0) for a in self.program.code]

    def _record(self, trial: Trial, run: Run) -> None:
        self.values.append([run.value(name) for name in self.program.variables])
        self.costs.append(self._costs(run))
        self.pace = max(self.pace, trial.instructions / (sum(trial.size) + 1))
        if self.tightest is None or trial.tightness > self.tightest.tightness:
            self.tightest = trial
        if trial.instructions < _SHORT_RUN and not self._unreached.isdisjoint(run.counts.executed):
            self._unreached.difference_update(run.counts.executed)
            self.covering.append(trial)
