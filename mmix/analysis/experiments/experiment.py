"""`mmix experiment` as a function."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from mmix.analysis.experiments.plan import Values, make_plan
from mmix.analysis.experiments.results import Experiment
from mmix.analysis.experiments.scheduler import saving_in
from mmix.analysis.options import CLAIMS, Options, takes
from mmix.analysis.preparation import ProgramSpec
from mmix.progress import Progress, silent


@takes(*CLAIMS, "cache", "engine", "max_instructions", "undirected", "sgb_data")
def experiment(
    programs: ProgramSpec | Sequence[ProgramSpec],
    model: str,
    *,
    sizes: Values | None = None,
    vary: Mapping[str, Values] | None = None,
    trials: int | None = None,
    seed: int | None = None,
    counts: Mapping[str, str] | None = None,
    tally: str | Iterable[str] = (),
    save: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
    **keywords: Any,
) -> Experiment:
    """Run programs on the same seeded inputs of a model, such as "uniform(n,5n)".

    The arguments are the options of `mmix experiment`. Trials are saved only if `save` names a
    file. They use every core unless `workers` says otherwise; one worker is this process itself.

    A wrong answer or a broken bound shows in the result, and so does a row in which the program
    faults or never halts. If it does so in every row, Fault or LimitExceeded is raised.
    Bad input raises InputError.
    """
    plan = make_plan(
        programs,
        model,
        Options(**keywords),
        sizes=sizes,
        vary=vary or {},
        trials=trials,
        seed=seed,
        counts=counts or {},
        tally=[tally] if isinstance(tally, str) else list(tally),
    )
    with saving_in(save, plan) as work:
        return work.run(workers, scheduler, progress)
