"""Resuming an experiment, and keeping the workers busy until it is done."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager, closing, contextmanager
from itertools import islice
from pathlib import Path

from mmix.analysis.experiments import pools
from mmix.analysis.experiments.plan import Plan
from mmix.analysis.experiments.results import Experiment
from mmix.analysis.experiments.series import Series
from mmix.analysis.experiments.trial_file import TrialFile, scratch_file
from mmix.analysis.experiments.trials import Batch, BatchResult
from mmix.errors import Diagnostic, InputError, MmixError
from mmix.files import refuse_overwriting
from mmix.progress import Progress

_TICK = 0.2  # seconds between calls of `progress`


def _with_command(series: Series, number: int, error: MmixError) -> MmixError:
    input = series.point.spec(number)
    hint = f"repeat it with: {series.program.command(input)}"
    return type(error)(*error.diagnostics, Diagnostic(f"a trial on {input} stopped", hint=hint))


class TrialScheduler:
    """Carries out a plan once, and saves the trials in `trial_file` if there is one."""

    def __init__(self, plan: Plan, trial_file: TrialFile | None) -> None:
        self.model = plan.model
        self.trial_file = trial_file
        self.series = [Series(s, p, plan.tallied) for s in plan.programs for p in plan.model.points]
        self.total = sum(series.point.trials for series in self.series)
        self.finished = 0
        self.others = 0
        """The number of saved trials that this plan has no use for."""

    def run(self, workers: int | None, scheduler: str | None, progress: Progress) -> Experiment:
        """Take the trials that are saved, and run the rest."""
        if workers is not None and not 1 <= workers <= pools.MAX_WORKERS:
            raise InputError(f"the number of workers must be from 1 to {pools.MAX_WORKERS}")
        self._resume(progress)
        resumed = self.finished
        if resumed < self.total:
            with self._pool(workers, scheduler, progress) as pool:
                self._dispatch(pool, progress)
        first = self.series[0]
        if first.stopped and all(series.stopped for series in self.series):
            raise _with_command(first, *first.stopped)
        rows, kind = [series.row() for series in self.series], first.program.loaded.kind
        cache, size = first.program.options.levels, kind.sizes if kind.records else ()
        return Experiment(self.model.text, self.model.seed, rows, resumed, cache, size)

    def _resume(self, progress: Progress) -> None:
        by_key: dict[str, list[Series]] = {}
        for series in self.series:
            by_key.setdefault(series.key, []).append(series)
        for key, trial in self.trial_file.read() if self.trial_file else ():
            progress("Reading saved trials", None)
            owners = [s for s in by_key.get(key, ()) if trial.number < s.point.trials]
            self.finished += sum(series.restore(trial) for series in owners)
            self.others += not owners

    def _pool(
        self, workers: int | None, scheduler: str | None, progress: Progress
    ) -> AbstractContextManager[pools.Pool]:
        if scheduler is not None:
            return pools.cluster(scheduler, progress)
        workers = min(workers or pools.cores(), self.total - self.finished)
        if workers == 1:
            return pools.this_process(lambda activity, fraction: progress(*self._status))
        return pools.processes(workers)

    @property
    def _status(self) -> tuple[str, float]:
        return f"{self.finished:,} of {self.total:,} trials", self.finished / self.total

    def _dispatch(self, pool: pools.Pool, progress: Progress) -> None:
        """Run the batches that are left. Of several bad inputs, the earliest is reported."""
        batches = enumerate((series, batch) for series in self.series for batch in series.batches())
        running: dict[Future[BatchResult], tuple[int, Series, Batch]] = {}
        errors: dict[int, MmixError] = {}
        while True:
            room = 0 if errors else pool.room - len(running)
            for place, (series, batch) in islice(batches, room):
                running[pool.submit(batch)] = place, series, batch
            if errors and all(place > min(errors) for place, _, _ in running.values()):
                raise errors[min(errors)]
            if not running:
                return
            progress(*self._status)
            done = wait(running, _TICK, FIRST_COMPLETED).done
            # What has finished is saved before the death of a worker is told.
            for future in sorted(done, key=lambda f: f.cancelled() or bool(f.exception())):
                place, series, batch = running.pop(future)
                result = future.result()
                self._receive(series, result)
                if isinstance(result.error, InputError):
                    errors[place] = result.error
                elif result.error:
                    series.stop(batch.numbers[len(result.trials)], result.error)

    def _receive(self, series: Series, result: BatchResult) -> None:
        if self.trial_file:
            self.trial_file.append(series.key, result.trials)
        self.finished += len(result.trials)
        series.receive(result)


@contextmanager
def saving_in(path: str | Path | None, plan: Plan) -> Iterator[TrialScheduler]:
    """A scheduler that keeps its trials in the user's file, or nowhere."""
    if path is None:
        yield TrialScheduler(plan, None)
        return
    refuse_overwriting(path, *plan.files)
    with closing(TrialFile(Path(path))) as trial_file:
        yield TrialScheduler(plan, trial_file)


@contextmanager
def saving_until_done(plan: Plan, warn: Callable[[str], None]) -> Iterator[TrialScheduler]:
    """A scheduler that keeps its trials in the cache folder until all of them are done."""
    try:
        trial_file = scratch_file(plan.name)
    except InputError as error:
        cause = error.diagnostics[0]
        hint = "this run cannot be resumed, unless --save names a file"
        warn(str(Diagnostic(cause.message, cause.file, hint=hint, severity="warning")))
        yield TrialScheduler(plan, None)
        return
    with closing(trial_file):
        scheduler, done = TrialScheduler(plan, trial_file), False
        try:
            yield scheduler
            done = scheduler.finished == scheduler.total
        finally:
            if (done and not scheduler.others) or trial_file.is_empty():
                trial_file.remove()
