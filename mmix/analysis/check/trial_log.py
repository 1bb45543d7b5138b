"""Trying a program on one input after another, and keeping what the runs showed.

Effort is measured in units of one run on a tiny input, never by the clock, so that a check
gives the same result on every computer.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress
from typing import Any, Literal

from mmix.analysis.breakdown import opcodes
from mmix.analysis.runner import Run, Runner
from mmix.analysis.verdict import BoundVerdict
from mmix.errors import Fault, LimitExceeded, MmixError
from mmix.inputs.garbage import NOISE
from mmix.program.cases import Cases
from mmix.program.formula import Number
from mmix.program.program import SPILLS

_SHORT_RUN = 50_000  # instructions, in a run that is cheap to repeat
_LINEAR_RATE = 1000  # instructions for each part of the input, that no linear program needs
_HIGHEST_DEGREE = 4
_CUTOFF = 50_000_000  # instructions
_INSTRUCTIONS_PER_UNIT = 200_000
_INSTRUCTIONS_PER_ACCESS = 100  # that no program needs, unless it works in registers alone
_NEAR_CUTOFF = 20  # a run that takes a twentieth of the cutoff leads one to expect longer ones


@dataclass(frozen=True, eq=False)
class CheckedRun:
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
        return "bound" if self.broke_bound else None

    @property
    def bound(self) -> BoundVerdict | None:
        return self.run.verdict.bound if self.run else None

    @property
    def broke_bound(self) -> bool:
        return self.bound is not None and not self.bound.holds

    @cached_property
    def frequencies(self) -> tuple[int, ...]:
        """How often each instruction of `program.code` ran."""
        assert self.run is not None
        executed = self.run.counts.executed.get
        return tuple(executed(address, 0) for address in self.run.program.code)

    @property
    def idle(self) -> int:
        """Its instructions, beyond all that its accesses and the size of its input explain."""
        accesses = self.run.counts.mems + self.run.spills if self.run else 0
        explained = _SHORT_RUN + _INSTRUCTIONS_PER_ACCESS * (accesses + sum(self.size))
        return max(self.instructions - explained, 0)

    @property
    def tightness(self) -> float:
        """The share of its bound that the run used; with no bound, its mems per part."""
        assert self.run is not None
        allowed = self.bound.value if self.bound else sum(self.size)
        return float(self.run.counts.mems / allowed) if allowed > 0 else 0.0


def effort_of(size: tuple[int, ...]) -> float:
    """What it takes to lay out an input of this size, and to verify the answer."""
    return 1 + min(size[0] / 25, 6) + sum(size) / 500


class TrialLog:
    """Runs trials. It keeps the worst failure, the costliest runs, and the counts of all."""

    def __init__(self, runner: Runner, cases: Cases[Any]) -> None:
        self.runner, self.cases = runner, cases
        self.program = program = runner.program
        self.measure = "mems" if any(op.mems for op in opcodes(program).values()) else "oops"
        """What makes one run costlier than another."""
        self.variables = [name for name in program.variables if name != SPILLS]
        """Those that formulas are fitted to."""
        self.spent = 0.0
        self.spent_idle = 0.0
        """The part of `spent` that went on idle instructions."""
        self.tried = Counter[str]()
        self.inadmissible = 0
        """How many inputs were changed or left out, because the problem does not admit them."""
        self.abandoned: list[tuple[Any, int]] = []
        """The inputs on which the program was cut off, each with its limit."""
        self.failed: CheckedRun | None = None
        """A wrong answer or a run that did not halt; else the smallest that broke the bound."""
        self.broke_bound = False
        self.caveats: dict[str, None] = {}
        self.tightest: CheckedRun | None = None
        self.largest: CheckedRun | None = None
        self.costliest: dict[int, CheckedRun] = {}
        """For each size class."""
        self.values: list[list[Number]] = []
        """For each run, the values of `variables`."""
        self.costs: list[tuple[int, ...]] = []
        """For each run: mems, oops, spills, and how often each line of `program.code` ran."""
        self.covering: list[CheckedRun] = []
        """Short runs that between them reach every instruction that any short one did."""
        self.rate = 0.0
        """The most instructions, for each part of the input, of a run that halted."""
        self._slowness = 0.0  # the c of c·parts⁴, on the long runs that are plainly not linear
        self._uncovered = set(program.code)
        self._seen: set[int] = set()
        self._short: dict[int, CheckedRun] = {}

    @property
    def sound(self) -> bool:
        """Whether the program has halted with the right answer so far."""
        return self.failed is None or self.failed.failure == "bound"

    @property
    def short(self) -> list[CheckedRun]:
        """The trials that halted soon."""
        return list(self._short.values())

    def find(self, case: Any) -> CheckedRun | None:
        """The short trial of this input, if there was one."""
        return self._short.get(hash(self.cases.key(case)))

    def order(self, case: Any) -> tuple[int, ...]:
        """Simpler inputs come first."""
        return *self.cases.size(case), *self.cases.weight(case)

    def cost(self, trial: CheckedRun) -> int:
        assert trial.run is not None
        return trial.run.counts.mems if self.measure == "mems" else trial.run.counts.oops

    def costlier(self, trial: CheckedRun, other: CheckedRun | None) -> bool:
        """Whether `trial` costs more. A tie goes by oops, to a permutation, or to the simpler."""

        def rank(trial: CheckedRun) -> tuple[int, ...]:
            assert trial.run is not None
            simplicity = (-x for x in self.order(trial.input))
            return trial.run.counts.oops, self.cases.is_permutation(trial.input), *simplicity

        if other is None or self.cost(trial) != self.cost(other):
            return other is None or self.cost(trial) > self.cost(other)
        return rank(trial) > rank(other)

    def admitted(self, case: Any) -> Any:
        """The input, or one like it, in a form that the program and its problem take; or None."""
        forms = map(self.cases.adapted, chain([case], self.cases.repaired(case)))
        for k, form in enumerate(forms):
            if self.program.admits(form):
                return form
            self.inadmissible += k == 0
            self.spent += effort_of(self.cases.size(form)) / 4
        return None

    @contextmanager
    def _limited(self, instructions: int | None) -> Iterator[None]:
        given = self.runner.max_instructions
        self.runner.max_instructions = min(filter(None, (given, instructions)), default=None)
        try:
            yield
        finally:
            self.runner.max_instructions = given

    def attempt(
        self, case: Any, garbage: str = NOISE, limit: int | None = None
    ) -> CheckedRun | None:
        """Run an admitted input, and record nothing but the effort. None if it outlasts `limit`."""
        size = self.cases.size(case)
        try:
            with self._limited(limit):
                run = self.runner.run(case, garbage=garbage)
            trial = CheckedRun(case, size, garbage, run.counts.instructions, run)
        except (Fault, LimitExceeded) as error:
            instructions = self.runner.machine.counts().instructions
            trial = CheckedRun(case, size, garbage, instructions, None, error)
        self.spent += effort_of(size) + trial.instructions / _INSTRUCTIONS_PER_UNIT
        self.spent_idle += trial.idle / _INSTRUCTIONS_PER_UNIT
        if limit and isinstance(trial.error, LimitExceeded) and trial.instructions >= limit:
            self.spent += 10
            return None
        return trial

    def _cutoff(self, case: Any) -> int | None:
        """The instructions after which a run is given up, and not counted as a failure.

        There is a cutoff only if the times on smaller inputs lead one to expect a long run.
        A program cannot so excuse itself from an assignment.
        """
        imposed = self.program.imposed
        if self.runner.max_instructions or {"computes", "bound"} <= imposed:
            return None
        if cutoff := self.cases.cutoff(case):
            return None if "computes" in imposed else cutoff
        parts = sum(self.cases.size(case))
        expected = self._slowness * parts**_HIGHEST_DEGREE >= _CUTOFF / 10
        return _CUTOFF + _LINEAR_RATE * parts if expected else None

    def add(self, case: Any, stage: str, limit: int | None = None) -> CheckedRun | None:
        """Try an input, and record the trial. None if it is not admitted or not waited for."""
        if (case := self.admitted(case)) is None:
            return None
        key = hash(self.cases.key(case))
        if key in self._short:
            self.spent += effort_of(self._short[key].size)
            return self._short[key]
        cutoff = self._cutoff(case)
        trial = self.attempt(case, limit=limit or cutoff)
        if key not in self._seen:
            self._seen.add(key)
            if trial is not None:
                self.tried[stage] += 1
                self._judge(trial)
                self._record(trial)
                if trial.run and trial.instructions < _SHORT_RUN:
                    self._short[key] = trial
            elif cutoff and not limit:
                self.abandoned.append((case, cutoff))
        return trial

    def retry_abandoned(self) -> None:
        """If no smaller input took long, wait for the least abandoned one as `mmix count` would."""
        if not self.abandoned or not self.sound:
            return
        entry = case, cutoff = min(self.abandoned, key=lambda entry: self.order(entry[0]))
        size = self.cases.size(case)
        smaller = (t.instructions for t in self.costliest.values() if t.size < size)
        if self.cases.cutoff(case) and max(smaller, default=0) < cutoff / _NEAR_CUTOFF:
            trial = self.attempt(case)
            assert trial is not None
            self.abandoned.remove(entry)
            self.tried["families"] += 1
            self._judge(trial)
            self._record(trial)

    def vary_garbage(self, first: CheckedRun) -> None:
        """Repeat a short run with other things in the work fields."""
        for garbage in self.cases.garbage:
            trial = self.attempt(first.input, garbage)
            assert trial is not None
            self._judge(trial)
            if trial.run and trial.frequencies != first.frequencies:
                self._record(trial)

    def _judge(self, trial: CheckedRun) -> None:
        if trial.failure and self.sound:
            self.broke_bound |= trial.broke_bound
            if not self.failed or trial.failure != "bound" or trial.size < self.failed.size:
                self.failed = trial

    def _record(self, trial: CheckedRun) -> None:
        if (run := trial.run) is None:
            return
        self.values.append([run.value(name) for name in self.variables])
        self.costs.append((run.counts.mems, run.counts.oops, run.spills, *trial.frequencies))
        self.caveats.update(dict.fromkeys(run.verdict.caveats))
        parts = sum(trial.size) + 1
        self.rate = max(self.rate, trial.instructions / parts)
        if trial.instructions > max(_LINEAR_RATE * parts, _CUTOFF / 100):
            self._slowness = max(self._slowness, trial.instructions / parts**_HIGHEST_DEGREE)
        if self._tighter(trial):
            self.tightest = trial
        if self.largest is None or trial.size > self.largest.size:
            self.largest = trial
        size = self.cases.size_class(trial.input)
        if size is not None and self.costlier(trial, self.costliest.get(size)):
            self.costliest[size] = trial
        reached = set(compress(self.program.code, trial.frequencies))
        if trial.instructions < _SHORT_RUN and not self._uncovered.isdisjoint(reached):
            self._uncovered -= reached
            self.covering.append(trial)

    def _tighter(self, trial: CheckedRun) -> bool:
        if self.measure == "oops" or self.tightest is None:
            return self.costlier(trial, self.tightest)
        # The empty input says nothing of a bound but its constant.
        return not any(self.tightest.size) or trial.tightness > self.tightest.tightness
