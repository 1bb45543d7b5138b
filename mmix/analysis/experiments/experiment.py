"""`mmix experiment` as a function."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from mmix.analysis.experiments.plan import Values, make_plan
from mmix.analysis.experiments.programs import Claims
from mmix.analysis.experiments.results import Experiment
from mmix.analysis.experiments.scheduler import saving_in
from mmix.analysis.experiments.trials import TrialOptions
from mmix.analysis.own_problem import ProblemSpec
from mmix.analysis.preparation import Computes, ProgramSpec
from mmix.machine.cache import parse_cache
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
    computes: Computes | None = None,
    problem: ProblemSpec | None = None,
    with_files: Sequence[str | Path] = (),
    cache: str | None = None,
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
    """Run programs on the same seeded inputs of a model, such as "uniform(n,5n)".

    The arguments are the options of `mmix experiment`. Trials are saved only if `save` names a
    file. They use every core unless `workers` says otherwise; one worker is this process itself.

    A wrong answer or a broken bound shows in the result, and so does a row in which the program
    faults or never halts. If it does so in every row, Fault or LimitExceeded is raised.
    Bad input raises InputError.
    """
    levels = () if cache is None else parse_cache(cache)
    plan = make_plan(
        programs,
        model,
        Claims(bound, computes, problem, with_files),
        TrialOptions(undirected, engine, max_instructions, sgb_data, levels),
        sizes=sizes,
        vary=vary or {},
        trials=trials,
        seed=seed,
        counts=counts or {},
        tally=[tally] if isinstance(tally, str) else list(tally),
    )
    with saving_in(save, plan) as work:
        return work.run(workers, scheduler, progress)
