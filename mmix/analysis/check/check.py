"""`mmix check`: hunt for a failure, shrink it, and solve for formulas."""

from __future__ import annotations

from pathlib import Path
from random import Random

from mmix.analysis.check.findings import Findings
from mmix.analysis.check.frequencies import analyse
from mmix.analysis.check.shrink import shrink
from mmix.analysis.check.stages import UNITS, Stages
from mmix.analysis.check.trial_log import TrialLog
from mmix.analysis.convention import load_graph_program, with_bound
from mmix.analysis.runner import Runner
from mmix.errors import Diagnostic, InputError
from mmix.files import refuse_overwriting, require_folder
from mmix.graphbase.sources import format_of, write_graph
from mmix.program.program import Program
from mmix.progress import Progress, silent

MAX_EFFORT = 100


def _check_witness_name(witness: str | Path, program: Program) -> None:
    """Refuse a useless name now, and not when the work is done."""
    refuse_overwriting(witness, program.image.name)
    require_folder(witness)
    if format_of(witness) not in ("txt", "gb"):
        message = "`mmix count` could not read a witness in this format"
        raise InputError(Diagnostic(message, str(witness), hint="end the name with .txt or .gb"))


def check(
    program: str | Path,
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
    loaded = with_bound(load_graph_program(program), bound)
    if witness is not None:
        _check_witness_name(witness, loaded)
    log = TrialLog(Runner(loaded, engine, max_instructions))
    stages = Stages(log, rng := Random(seed), effort, progress)
    stages.run()
    failed = log.failed
    if failed is not None:
        progress("Shrinking the failing graph", None)
        failed = shrink(log, failed, rng, UNITS * max(effort / 2, 1 / 3))
        if witness is not None:
            write_graph(failed.graph, Path(witness))
    progress("Solving for formulas", None)
    general, special = analyse(log) if log.sound else (None, None)
    tried = {kind: log.tried[kind] for kind in ("small", "families", "random", "search")}
    return Findings(
        loaded,
        tried,
        stages.exhaustive_size,
        seed,
        log.tightest,
        failed,
        log.broke_bound,
        general,
        special,
    )
