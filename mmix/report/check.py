"""The report of `mmix check`: the program with its frequencies, the formulas, the verdict."""

from __future__ import annotations

from collections.abc import Iterator

from rich.console import RenderableType
from rich.text import Text

from mmix.analysis.check.findings import Findings
from mmix.analysis.check.frequencies import Analysis
from mmix.analysis.check.linear import Linear
from mmix.analysis.check.trial_log import Trial
from mmix.graphbase.graph import Graph
from mmix.inputs.garbage import NOISE
from mmix.program.formula import linear_text
from mmix.program.program import Program
from mmix.report.count import source_lines
from mmix.report.text import number, plural, prints, styled, table

_MOST_ARCS_SHOWN = 150


def _formula(formula: Linear | None) -> str:
    return "?" if formula is None else linear_text(formula)


def _lines(*lines: Text) -> Text:
    return Text("\n").join(lines)


def _listing(program: Program, analysis: Analysis) -> RenderableType:
    rows = [
        (
            str(statement.place.line),
            statement.label,
            statement.opcode,
            statement.operands,
            _formula(analysis.lines[address]),
            statement.comment.expandtabs(),
        )
        for address, statement in program.code.items()
    ]
    return table((">line", "label", "op", "operands", "times", "remarks"), rows)


def _fields(analysis: Analysis) -> RenderableType:
    rows = [(name, *map(_formula, formulas)) for name, formulas in analysis.fields.items()]
    return table(("field", "reads", "writes"), rows)


def _line_name(program: Program, address: int) -> str:
    statement = program.code[address]
    line = f"line {statement.place.line}"
    return f"{line} ({statement.label})" if statement.label else line


def _totals(program: Program, general: Analysis, shown: Analysis) -> Iterator[Text]:
    exact = shown.exact(shown.mems)
    if shown is not general or exact is None:
        yield styled(
            f"No exact formula in {', '.join(program.variables)} gives the mems of all runs."
        )
    if shown.avoiding is not None:
        where = _line_name(program, shown.avoiding)
        yield styled(f"On the runs that never reach {where}, as in the tables above:")
    for name, formula in (("mems", shown.mems), ("oops", shown.oops)):
        if formula is not None:
            yield styled(f"{name} = {linear_text(formula)}", "bold" if formula is exact else "")
    if shown.letters:
        lines = (f"{k} of line {program.code[at].place.line}" for k, at in shown.letters.items())
        yield styled(f"Letters stand for frequencies that have no formula: {', '.join(lines)}.")
    if exact is not None:
        others = shown.runs - shown.deciding
        yield styled(
            f"Solved exactly from {shown.deciding} graphs, and confirmed on {others:,} others."
        )
    if general.unreached:
        where = source_lines(program, general.unreached)
        yield styled(f"No run reached {where}, so the formulas leave that code out.", "yellow")


def _arcs(graph: Graph) -> Iterator[Text]:
    if graph.m <= _MOST_ARCS_SHOWN:
        for v, tips in enumerate(graph.successors()):
            if tips or graph.n <= 10:
                arrow = " → " + " ".join(map(graph.name, tips)) if tips else ""
                yield styled(f"  {graph.name(v)}{arrow}")


def failure_lines(trial: Trial) -> list[str]:
    """What went wrong on a graph."""
    lines = trial.run.verdict.failures if trial.run else str(trial.error).splitlines()
    if trial.garbage != NOISE:
        lines.append(
            f"It reads a field that it has not set, and fails with --garbage {trial.garbage}."
        )
    return lines


def _failure(findings: Findings, trial: Trial) -> Iterator[Text]:
    graph, witness = trial.input, findings.witness_file
    size = f"{plural(graph.n, 'vertex')} and {plural(graph.m, 'arc')}"
    yield styled(f"FAILED. The smallest witness found has {size}.", "bold red")
    yield from _arcs(graph)
    yield from (styled(line, "bold red") for line in failure_lines(trial))
    if findings.broke_bound and not trial.broke_bound:
        yield styled("The bound was broken too, on another graph.", "bold red")
    count = "mmix count" if trial.garbage == NOISE else f"mmix count --garbage {trial.garbage}"
    if witness is None:
        yield styled(f"--witness FILE saves this graph for `{count}`.")
    else:
        yield styled(f"The graph is in {witness}; `{count}` on it repeats the failure.")


def _tightest(trial: Trial) -> Text:
    graph, bound = trial.input, trial.bound
    where = f"{graph.id} (n = {graph.n:,}, m = {graph.m:,})"
    if bound is None:
        return styled(f"Costliest: {where}, {trial.tightness:.2f} mems for each vertex and arc.")
    claim = f"{plural(bound.mems, 'mem')} of {number(bound.value)}, slack {number(bound.slack)}"
    return styled(f"Tightest: {where}, {claim}.")


def _verdict(findings: Findings) -> Iterator[Text]:
    program, tried = findings.program, findings.tried
    every = f" (all with m+n ≤ {findings.exhaustive_size})" if tried["families"] else ""
    yield styled(
        f"Tried {plural(findings.graphs, 'graph')}: {tried['small']:,} small{every}, "
        f"{tried['families']:,} of families, {tried['random']:,} random, "
        f"{tried['search']:,} by search."
    )
    if findings.failure is not None:
        yield from _failure(findings, findings.failure)
        return
    if findings.tightest is not None:
        yield _tightest(findings.tightest)
    claims = ["the answer"] if program.computes else []
    claims += [f"the bound {program.bound.text}"] if program.bound else []
    graphs = plural(findings.graphs, "graph")
    if claims:
        yield styled(f"T{' and '.join(claims)[1:]} held on {graphs}.", "green")
    else:
        yield styled(f"The program halted on {graphs}; it claims no answer and no bound.")


@prints(Findings)
def findings_blocks(findings: Findings) -> Iterator[RenderableType]:
    """The verdict comes last, where it stays in sight."""
    program, general = findings.program, findings.analysis
    yield styled(f"{program.name}: {program.title}" if program.title else program.name, "bold")
    if general is not None:
        shown = findings.conditional or general
        yield _listing(program, shown)
        yield _fields(shown)
        yield _lines(*_totals(program, general, shown))
    yield _lines(*_verdict(findings))
