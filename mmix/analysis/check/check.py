"""`mmix check`: search for a failure, shrink it, and solve for formulas."""

from __future__ import annotations

from pathlib import Path
from random import Random

from mmix.analysis.check.findings import Findings
from mmix.analysis.check.frequencies import analyse
from mmix.analysis.check.shrink import shrink
from mmix.analysis.check.stages import UNITS, Stages
from mmix.analysis.check.trial_log import TrialLog
from mmix.analysis.loading import ProgramSpec, load
from mmix.analysis.runner import Runner
from mmix.errors import InputError
from mmix.files import refuse_overwriting, require_folder
from mmix.progress import Progress, silent

MAX_EFFORT = 100


def check(
    program: ProgramSpec,
    *,
    bound: str | None = None,
    witness: str | Path | None = None,
    effort: float = 1,
    seed: int = 0,
    engine: str = "auto",
    max_instructions: int | None = None,
    progress: Progress = silent,
) -> Findings:
    """Try to break a graph program's bound and answer, and find formulas for its counts.

    Effort 1 takes about ten seconds. A failing graph is shrunk, and written to `witness`.
    """
    if not 0 < effort <= MAX_EFFORT:
        raise InputError(f"the effort must be more than 0 and at most {MAX_EFFORT}")
    loaded = load(program, bound=bound)
    cases = loaded.kind.cases(loaded)
    if witness is not None:  # a useless name is refused now, and not when the work is done
        refuse_overwriting(witness, loaded.image.name)
        require_folder(witness)
        cases.check_file_name(witness)
    log = TrialLog(Runner(loaded, engine, max_instructions), cases)
    stages = Stages(log, rng := Random(seed), effort, progress)
    stages.run()
    failed = log.failed
    if failed is not None:
        progress("Shrinking the failing input", None)
        failed = shrink(log, failed, rng, UNITS * max(effort / 2, 1 / 3))
        if witness is not None:
            loaded.kind.write(failed.input, witness)
    progress("Solving for formulas", None)
    general, special = analyse(log) if log.sound else (None, None)
    tried = {stage: log.tried[stage] for stage in ("small", "families", "random", "search")}
    return Findings(
        cases,
        tried,
        stages.exhaustive_size,
        seed,
        log.tightest,
        failed,
        log.broke_bound,
        general,
        special,
        None if witness is None else Path(witness),
    )
