"""The trials of one program at one point of a model: which are left, and what the rest showed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from itertools import islice

from mmix.analysis.caveats import program_caveats, run_caveats
from mmix.analysis.experiments.point import Point, digest
from mmix.analysis.experiments.programs import TrialProgram
from mmix.analysis.experiments.results import Failure, ResultRow, Sums
from mmix.analysis.experiments.trials import LARGEST_MEASURE, Batch, BatchResult, Trial, cost_names
from mmix.analysis.runner import default_limit
from mmix.analysis.verdict import BoundVerdict
from mmix.errors import MmixError
from mmix.program.formula import Number, plain_number
from mmix.version import __version__

_BATCH_SECONDS = 0.1
_LARGEST_BATCH = 100  # its result then goes through a pipe in one piece, even from a dying worker


class Series:
    """Trials may be added in any order; each number counts once."""

    def __init__(self, program: TrialProgram, point: Point, tallied: Collection[str]) -> None:
        self.program = program
        self.point = point
        self.key = digest(program.fingerprint, program.options.undirected, point.key)
        self._done = bytearray(point.trials)
        self._needed = {*cost_names(program.options), *program.loaded.variables}
        self._tallied = tallied
        self._sums: dict[str, Sums] = {}
        self._batch_size = 1
        self._wrong = self._over = self._unverified = self._failures = 0
        self._objections: set[str] = set()
        self._changed: set[str] = set()
        self.stopped: tuple[int, MmixError] | None = None
        self._first_failure: tuple[int, Failure] | None = None

    def batches(self) -> Iterator[Batch]:
        """The trials that are left, in batches that grow as the trials prove to be short."""
        options = self.program.options.without_claims()  # the packed program has those
        left = (number for number, done in enumerate(self._done) if not done)
        while not self.stopped and (numbers := list(islice(left, self._batch_size))):
            yield Batch(self.program.packed, self.point, numbers, options, __version__)

    def receive(self, result: BatchResult) -> None:
        for trial in result.trials:
            self._add(trial)
        fitting = int(_BATCH_SECONDS * len(result.trials) / max(result.seconds, 1e-6))
        self._batch_size = max(1, min(fitting, _LARGEST_BATCH))

    def restore(self, trial: Trial) -> bool:
        """Take a saved trial, if it is a whole one that a fresh run would give too."""
        wanted = (
            0 <= trial.number < self.point.trials
            and not self._done[trial.number]
            and trial.input == self.point.spec(trial.number)
            and self._needed <= trial.measures.keys()
            and self._is_within_limit(trial)
        )
        if wanted:
            self._add(trial)
        return wanted

    def _is_within_limit(self, trial: Trial) -> bool:
        """Whether a saved trial took no more instructions than are now allowed."""
        program, measures = self.program.loaded, trial.measures
        limit = self.program.options.max_instructions
        if not limit:
            size = sum(measures[name] for name in program.kind.sizes) if program.kind.records else 0
            limit = default_limit(program, int(size), measures.__getitem__)
        return measures["instructions"] <= limit

    def _add(self, trial: Trial) -> None:
        self._done[trial.number] = True
        measures, reasons = dict(trial.measures), []
        self._changed.update(trial.changed)
        if trial.objection:
            self._objections.add(trial.objection)
        if trial.objection or not self.program.loaded.problems:
            self._unverified += 1
        if trial.flaw:
            self._wrong += 1
            reasons.append(f"wrong answer: {trial.flaw}")
        if bound := self.program.loaded.bound:
            allowed = max(-LARGEST_MEASURE, min(bound(measures), LARGEST_MEASURE))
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
            self._first_failure = trial.number, self._failure(trial.number, reason)

    def _failure(self, number: int, reason: str) -> Failure:
        input = self.point.spec(number)
        return Failure(input, reason, self.program.command(input))

    def stop(self, number: int, error: MmixError) -> None:
        """Note a trial that faulted or never halted. Only the earliest is kept."""
        if self.stopped is None or number < self.stopped[0]:
            self.stopped = number, error

    def _caveats(self) -> list[str]:
        inputs = "on some inputs" if self._unverified < self.point.trials else "on these inputs"
        return [
            *(f"No answer is verified {inputs}: {why}." for why in sorted(self._objections)),
            *program_caveats(self.program.loaded),
            *run_caveats(
                self.program.loaded, int(self._sums["spills"].most), sorted(self._changed)
            ),
        ]

    def row(self) -> ResultRow:
        program, point = self.program.loaded, self.point
        variables = {name: plain_number(value) for name, value in point.variables.items()}
        heading = self.program.label, point.label, variables
        bound = program.bound.text if program.bound else None
        if self.stopped:
            # The trials that did halt are no fair sample, so the row has none.
            number, error = self.stopped
            cause = error.diagnostics[0]
            where = f"{cause.file}:{cause.line}: " if cause.line else ""
            failure = self._failure(number, f"{where}{cause.message}")
            return ResultRow(*heading, 0, {}, bound, None, 1, failure, None, stopped=True)
        usual = ["mems", "bound", "slack", *cost_names(self.program.options), *program.variables]
        names = [
            name for name in dict.fromkeys([*usual, *sorted(self._sums)]) if name in self._sums
        ]
        return ResultRow(
            *heading,
            point.trials,
            {name: self._sums[name].statistic(sample=point.seed is not None) for name in names},
            bound,
            False if self._wrong else None if self._unverified else True,
            self._failures,
            self._first_failure[1] if self._first_failure else None,
            self._over == 0 if bound else None,
            self._unverified,
            self._caveats(),
        )
