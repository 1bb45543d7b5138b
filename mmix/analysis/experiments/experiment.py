"""`mmix experiment` as a function."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from mmix.analysis.experiments.plan import Values, make_plan
from mmix.analysis.experiments.results import Experiment
from mmix.analysis.experiments.scheduler import saving_in
from mmix.analysis.experiments.trials import Settings
from mmix.analysis.loading import ProgramSpec
from mmix.progress import Progress, silent


def experiment(
    programs: ProgramSpec | Sequence[ProgramSpec],
    model: str,
    *,
    sizes: Values | None = None,
    vary: Mapping[str, Values] | None = None,
    trials: int | None = None,
    seed: int | None = None,
    bound: str | None = None,
    counts: Mapping[str, str] | None = None,
    tally: str | Iterable[str] = (),
    save: str | Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    undirected: bool = False,
    engine: str = "auto",
    max_instructions: int | None = None,
    sgb_data: Path | None = None,
    progress: Progress = silent,
) -> Experiment:
    """Run programs on the same seeded graphs of a model, such as "uniform(n,5n)".

    The arguments are the options of `mmix experiment`. Trials are saved only if `save` names a
    file. They use every core unless `workers` says otherwise; one worker is this process itself.

    A wrong answer or a broken bound shows in the result. Bad input raises InputError;
    a program that faults or never halts raises Fault or LimitExceeded.
    """
    plan = make_plan(
        programs,
        model,
        Settings(undirected, engine, max_instructions, sgb_data),
        sizes=sizes,
        vary=vary or {},
        trials=trials,
        seed=seed,
        bound=bound,
        counts=counts or {},
        tally=[tally] if isinstance(tally, str) else list(tally),
    )
    with saving_in(save, plan) as work:
        return work.run(workers, scheduler, progress)
