"""The report of `mmix check`: the program with its frequencies, the formulas, the verdict."""

from __future__ import annotations

from collections.abc import Iterator

from rich.console import RenderableType
from rich.text import Text

from mmix.analysis.check.findings import Derived, Findings
from mmix.analysis.check.frequencies import Analysis
from mmix.analysis.check.growth import Contradiction
from mmix.analysis.check.lines import line_number
from mmix.analysis.check.spills import Spills
from mmix.analysis.check.trial_log import CheckedRun
from mmix.image import IO_FILE
from mmix.inputs.garbage import NOISE
from mmix.program.program import Program
from mmix.program.wording import number, plural
from mmix.report.averages import average_blocks, worst_cases
from mmix.report.formulas import formula_text
from mmix.report.text import caveat_lines, prints, styled, table


def _lines(*lines: Text) -> Text:
    return Text("\n").join(lines)


def _listing(program: Program, analysis: Analysis) -> RenderableType:
    rows = [
        (
            line_number(program, address),
            statement.label,
            statement.opcode,
            statement.operands,
            formula_text(analysis.lines[address]),
            statement.comment.expandtabs(),
        )
        for address, statement in program.code.items()
        if statement.place.file != IO_FILE or analysis.lines[address] != {}
    ]
    return table((">line", "label", "op", "operands", "times", "remarks"), rows)


def _fields(analysis: Analysis) -> RenderableType:
    rows = [(name, *map(formula_text, formulas)) for name, formulas in analysis.fields.items()]
    return table(("field", "reads", "writes"), rows)


def _line_name(program: Program, address: int) -> str:
    statement = program.code[address]
    line = f"line {line_number(program, address)}"
    return f"{line} ({statement.label})" if statement.label else line


def _conditions(program: Program, general: Analysis, shown: Analysis) -> Iterator[Text]:
    """Which runs the tables are for, if not for all."""
    if shown.avoiding is not None:
        where = _line_name(program, shown.avoiding)
        share = f"{shown.runs / general.runs:.0%}"
        yield styled(f"The tables are for the runs that never reach {where}, {share} of all.")
    if shown.exception:
        yield styled(f"The formulas hold except when {shown.exception}.")


def _totals(findings: Findings, general: Analysis, shown: Analysis) -> Iterator[Text]:
    program, exact = findings.program, shown.exact(shown.mems)
    if shown is not general or exact is None:
        variables = ", ".join(findings.sample.log.variables)
        yield styled(f"No exact formula in {variables} gives the mems of all runs.")
    if shown.avoiding is not None:
        yield styled(f"On the runs that never reach {_line_name(program, shown.avoiding)}:")
    elif shown.exception:
        yield styled(f"Except when {shown.exception}:")
    for name, formula in {**shown.counts, "mems": shown.mems, "oops": shown.oops}.items():
        if formula is not None:
            yield styled(f"{name} = {formula_text(formula)}", "bold" if formula is exact else "")
    if shown.letters:
        lines = (f"{k} of line {line_number(program, at)}" for k, at in shown.letters.items())
        yield styled(f"Letters stand for frequencies that have no formula: {', '.join(lines)}.")
    if exact is not None:
        deciding = plural(shown.deciding, findings.sample.cases.noun)
        others = shown.runs - shown.deciding
        yield styled(f"Solved exactly from {deciding}, and confirmed on {others:,} others.")
    if findings.spills:
        yield _spills(findings.spills, general)
    if findings.derivation:
        yield from map(styled, _derived(findings.derivation))


def _derived(found: Derived) -> Iterator[str]:
    if found.bound is not None:
        yield (
            f"Kirchhoff's law and {plural(found.facts, 'tested fact')} give "
            f"mems ≤ {formula_text(found.bound)}; `mmix prove` tries to prove the facts."
        )
    if found.obstacle:
        start = "No bound is derived" if found.bound is None else "The claim does not follow"
        yield f"{start}: {found.obstacle}."


def _spills(spills: Spills, general: Analysis) -> Text:
    if (exact := general.exact(general.spills)) is not None:
        return styled(f"spills = {formula_text(exact)}")
    text = f"spills ≤ {formula_text(spills.at_most)} on every run"
    if spills.family:
        text += f"; spills = {formula_text(spills.on_family)} on {spills.family}, for large k"
    return styled(text)


def _contradicted(found: Contradiction) -> list[str]:
    return [
        f"BOUND CONTRADICTED: on {found.family}, mems = {formula_text(found.mems)}, "
        f"as runs up to k = {found.confirmed:,} confirm.",
        f"That outgrows the bound at k = {found.k:,}, which is too large to run: {found.bound}",
    ]


def failure_lines(findings: Findings) -> list[str]:
    """What went wrong, if anything did."""
    if (trial := findings.failure) is None:
        return _contradicted(findings.contradiction) if findings.contradiction else []
    lines = trial.run.verdict.failures if trial.run else str(trial.error).splitlines()
    lines += findings.diagnosis
    if trial.garbage != NOISE:
        lines.append(
            f"It reads a field that it has not set, and fails with --garbage {trial.garbage}."
        )
    return lines


def _count_command(trial: CheckedRun) -> str:
    return "mmix count" if trial.garbage == NOISE else f"mmix count --garbage {trial.garbage}"


def witness_hint(findings: Findings | None) -> str:
    """For the command line: a line on how to save the witness, if there is one that is unsaved."""
    if findings is None or findings.failure is None or findings.witness_file:
        return ""
    noun, count = findings.sample.cases.noun, _count_command(findings.failure)
    return f"--witness FILE saves this {noun} for `{count}`.\n"


def failure_report(findings: Findings, trial: CheckedRun) -> Iterator[Text]:
    cases, witness = findings.sample.cases, findings.witness_file
    size = cases.describe_size(trial.input)
    yield styled(f"FAILED. The smallest witness found has {size}.", "bold red")
    lines = cases.lines(trial.input)
    if not lines and any(trial.size) and trial.input.id != "witness":
        lines = [trial.input.id]
    yield from (styled(f"  {line}") for line in lines)
    yield from (styled(line, "bold red") for line in failure_lines(findings))
    if findings.holds is False and not trial.broke_bound:
        yield styled(f"The bound was broken too, on another {cases.noun}.", "bold red")
    if witness is not None:
        count = _count_command(trial)
        options = ", with the same options," if findings.program.imposed - {"bound"} else ""
        yield styled(
            f"The {cases.noun} is in {witness}; `{count}` on it{options} repeats the failure."
        )


def _tightest(findings: Findings, trial: CheckedRun) -> Text:
    log, bound = findings.sample.log, trial.bound
    kind = findings.program.kind
    if log.measure == "oops":
        return styled(f"Costliest: {trial.input.id}, {plural(log.cost(trial), 'oop')}.")
    where = trial.input.id
    summary = kind.summary(trial.input).items()
    if sizes := [f"{k} = {x:,}" for k, x in summary if k in kind.sizes and f"{k}={x}" not in where]:
        where += f" ({', '.join(sizes)})"
    if bound is None:
        return styled(f"Costliest: {where}, {trial.tightness:.2f} mems for each {log.cases.part}.")
    claim = f"{plural(bound.mems, 'mem')} of {number(bound.value)}, slack {number(bound.slack)}"
    return styled(f"Tightest: {where}, {claim}.")


def _tried(findings: Findings, inputs: str) -> Iterator[Text]:
    log, tried = findings.sample.log, findings.tried
    every = f" ({log.cases.describe_small(findings.exhaustive_size)})" if tried["families"] else ""
    yield styled(
        f"Tried {inputs}: {tried['small']:,} small{every}, {tried['families']:,} of families, "
        f"{tried['random']:,} random, {tried['search']:,} by search."
    )
    if log.largest and findings.ok and not log.abandoned:
        yield styled(f"The largest has {log.cases.describe_size(log.largest.input)}.")


def _verdict(findings: Findings) -> Iterator[Text]:
    noun = findings.sample.cases.noun
    inputs = plural(
        findings.graphs, f"admissible {noun}" if findings.sample.log.inadmissible else noun
    )
    yield from _tried(findings, inputs)
    if not findings.ok:
        yield from caveat_lines(findings.caveats)
        if findings.failure:
            yield from failure_report(findings, findings.failure)
        else:
            yield from (styled(line, "bold red") for line in failure_lines(findings))
        return
    if findings.tightest is not None:
        yield _tightest(findings, findings.tightest)
    claims = ["the answer"] if findings.program.computes else []
    claims += [f"the bound {findings.bound}"] if findings.bound else []
    if claims:
        yield styled(f"T{' and '.join(claims)[1:]} held on {inputs}.", "green")
    else:
        yield styled(f"The program halted on {inputs}; it claims no answer and no bound.")
    yield from caveat_lines(findings.caveats)


@prints(Findings)
def findings_blocks(findings: Findings) -> Iterator[RenderableType]:
    """The verdict comes last, where it stays in sight."""
    program, general = findings.program, findings.analysis
    yield styled(f"{program.name}: {program.title}" if program.title else program.name, "bold")
    if general is not None:
        shown = findings.conditional or general
        if conditions := list(_conditions(program, general, shown)):
            yield _lines(*conditions)
        yield _listing(program, shown)
        if shown.fields:
            yield _fields(shown)
        yield _lines(*_totals(findings, general, shown))
    if findings.distributions:
        yield from average_blocks(findings)
    if findings.worst:
        yield worst_cases(findings)
    yield _lines(*_verdict(findings))
