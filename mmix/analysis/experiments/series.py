"""The trials of one program at one point of a model: which are left, and what the rest showed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from itertools import islice

from mmix.analysis.experiments.point import Point, digest
from mmix.analysis.experiments.programs import TrialProgram
from mmix.analysis.experiments.results import Failure, ResultRow, Sums
from mmix.analysis.experiments.trials import COSTS, Batch, BatchResult, Trial
from mmix.analysis.verdict import BoundVerdict
from mmix.program.formula import Number, plain_number
from mmix.version import __version__

_BATCH_SECONDS = 0.1
_LARGEST_BATCH = 100  # its result then goes through a pipe in one piece, even from a dying worker
_LARGEST_BOUND = 10**100  # beyond this a deviation would overflow a float


class Series:
    """Trials may be added in any order; each number counts once."""

    def __init__(self, program: TrialProgram, point: Point, tallied: Collection[str]) -> None:
        self.program = program
        self.point = point
        self.key = digest(program.fingerprint, program.settings.undirected, point.key)
        self._done = bytearray(point.trials)
        self._needed = {*COSTS, *program.loaded.variables}
        self._tallied = tallied
        self._sums: dict[str, Sums] = {}
        self._batch_size = 1
        self._wrong = self._over = self._failures = 0
        self._first_failure: tuple[int, Failure] | None = None

    def batches(self) -> Iterator[Batch]:
        """The trials that are left, in batches that grow as the trials prove to be short."""
        left = (number for number, done in enumerate(self._done) if not done)
        while numbers := list(islice(left, self._batch_size)):
            yield Batch(
                self.program.packed, self.point, numbers, self.program.settings, __version__
            )

    def receive(self, result: BatchResult) -> None:
        for trial in result.trials:
            self._add(trial)
        fitting = int(_BATCH_SECONDS * len(result.trials) / max(result.seconds, 1e-6))
        self._batch_size = max(1, min(fitting, _LARGEST_BATCH))

    def restore(self, trial: Trial) -> bool:
        """Take a saved trial, if it is a whole one that is still wanted."""
        wanted = (
            0 <= trial.number < self.point.trials
            and not self._done[trial.number]
            and trial.graph == self.point.spec(trial.number)
            and self._needed <= trial.measures.keys()
        )
        if wanted:
            self._add(trial)
        return wanted

    def _add(self, trial: Trial) -> None:
        self._done[trial.number] = True
        measures, reasons = dict(trial.measures), []
        if trial.flaw:
            self._wrong += 1
            reasons.append(f"wrong answer: {trial.flaw}")
        if bound := self.program.loaded.bound:
            allowed = max(-_LARGEST_BOUND, min(bound(measures), _LARGEST_BOUND))
            verdict = BoundVerdict(bound.text, allowed, int(measures["mems"]))
            measures.update(bound=allowed, slack=verdict.slack)
            if not verdict.holds:
                self._over += 1
                reasons.append(str(verdict))
        for name, value in measures.items():
            if name not in self._sums:
                tally = Counter[Number]() if name in self._tallied else None
                self._sums[name] = Sums(value, value, tally)
            self._sums[name].add(value)
        if reasons:
            self._fail(trial, "; ".join(reasons))

    def _fail(self, trial: Trial, reason: str) -> None:
        self._failures += 1
        if self._first_failure is None or trial.number < self._first_failure[0]:
            failure = Failure(trial.graph, reason, self.program.command(trial.graph))
            self._first_failure = trial.number, failure

    def row(self) -> ResultRow:
        program, point = self.program.loaded, self.point
        usual = ["mems", "bound", "slack", *COSTS, *program.variables]
        names = [
            name for name in dict.fromkeys([*usual, *sorted(self._sums)]) if name in self._sums
        ]
        return ResultRow(
            self.program.label,
            point.label,
            {name: plain_number(value) for name, value in point.variables.items()},
            point.trials,
            {name: self._sums[name].statistic(sample=point.seed is not None) for name in names},
            program.bound.text if program.bound else None,
            self._wrong == 0 if program.computes else None,
            self._failures,
            self._first_failure[1] if self._first_failure else None,
            self._over == 0 if program.bound else None,
        )
