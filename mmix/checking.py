"""`mmix check`: search for a failure, shrink it, solve for formulas, and derive a bound."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mmix.analysis.caveats import program_caveats
from mmix.analysis.check.averages import distributions
from mmix.analysis.check.findings import Findings
from mmix.analysis.check.frequencies import analyse, unreached
from mmix.analysis.check.growth import gaining, outgrow
from mmix.analysis.check.lines import line_ranges
from mmix.analysis.check.sample import Sample, require_effort
from mmix.analysis.check.search import constant_term
from mmix.analysis.check.spills import spill_formulas
from mmix.analysis.options import CLAIMS, Options, takes
from mmix.analysis.preparation import ProgramSpec, load
from mmix.analysis.runner import Runner
from mmix.errors import Diagnostic, InputError
from mmix.files import refuse_overwriting, require_folder
from mmix.program.wording import plural
from mmix.progress import Progress, silent
from mmix.proof.derived import derived_bound


def _caveats(sample: Sample, never_reached: Sequence[int], held: bool) -> Iterator[str]:
    log = sample.log
    yield from dict.fromkeys((*program_caveats(log.program), *log.caveats, *log.cases.caveats()))
    if never_reached:
        where = line_ranges(log.program, never_reached)
        yield f"No run reached {where}, so that code is untested, and the formulas leave it out."
    if held and (trials := gaining(sample)):
        shares = ", ".join(f"{float(share):.1%}" for _, share in trials)
        first, last = trials[0][0].input.id, trials[-1][0].input.id
        whole = "it, less its constant" if constant_term(log.program.bound) else "it"
        yield (
            f"The mems grow faster than the bound, which a larger {log.cases.noun} may break: "
            f"from {first} to {last} they use {shares} of {whole}."
        )
    if held and sample.large_runs and log.spent_idle > log.spent / 2:
        yield (
            "The program runs so many instructions between its mems that far fewer "
            f"{log.cases.noun}s were tried than usual."
        )
    if log.abandoned:
        least, limit = min(log.abandoned, key=lambda entry: log.order(entry[0]))
        yield (
            f"On {plural(len(log.abandoned), f'large {log.cases.noun}')}, such as {least.id}, the "
            f"program had not halted after {limit:,} instructions; these are not counted."
        )


@takes(*CLAIMS, "engine", "max_instructions")
def check(
    program: ProgramSpec,
    *,
    witness: str | Path | None = None,
    effort: float = 1,
    seed: int = 0,
    progress: Progress = silent,
    **keywords: Any,
) -> Findings:
    """Try to break a program's bound and answer, and find formulas for its counts.

    Effort 1 takes about ten seconds. A failing input is shrunk, and written to `witness`.
    """
    require_effort(effort)
    options = Options(**keywords)
    loaded = load(program, **options.claims)
    sample = Sample(Runner.of(loaded, options), effort, seed, progress)
    log = sample.log
    if witness is not None:  # a useless name is refused now, and not when the work is done
        refuse_overwriting(witness, *loaded.image.sources, *options.files)
        require_folder(witness)
        sample.cases.check_file_name(witness)
    sample.gather()
    if not log.tried:
        message = f"the problem admits none of the {log.inadmissible:,} inputs that were made"
        raise InputError(Diagnostic(message, ", ".join(loaded.computes)))
    averages = distributions(sample) if log.sound else {}
    spills = spill_formulas(log) if log.sound else None
    contradiction = outgrow(sample)
    failure = sample.shrunk()
    findings = Findings.of_failure(sample, witness)
    progress("Solving for formulas", None)
    general, conditional = analyse(log) if log.sound else (None, None)
    never_reached = unreached(log) if log.sound else []
    return replace(
        findings,
        seed=seed,
        derive=derived_bound,
        contradiction=contradiction,
        caveats=list(_caveats(sample, never_reached, not (failure or contradiction))),
        unreached=never_reached,
        analysis=general,
        conditional=conditional,
        spills=spills if log.sound else None,
        distributions=averages if log.sound else {},
    )
