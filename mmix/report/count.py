"""The report of `mmix count`: the answer, where the mems went, and the verdicts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from rich.console import RenderableType
from rich.text import Text

from mmix.analysis.breakdown import unwatched
from mmix.analysis.count import Report, figures, listings
from mmix.analysis.runner import Run
from mmix.errors import printable
from mmix.program.program import Program
from mmix.report.answers import AnswerText
from mmix.report.text import number, plural, show, styled, table

_MEANINGS = {"r": "roots", "s": "strong components"}
_MOST_LINES = 8


def bound_line(run: Run) -> str:
    """Such as "Bound holds: 224 mems ≤ 5m+17n = 275, slack 51"."""
    bound, slack, mems = run.program.bound, run.slack, run.counts.mems
    if bound is None or slack is None:
        return "No bound is claimed; give one with `%! bound` or --bound."
    claim = f"{bound.text} = {number(mems + slack)}"
    if slack < 0:
        return f"BOUND BROKEN: {plural(mems, 'mem')} > {claim}, over by {number(-slack)}"
    return f"Bound holds: {plural(mems, 'mem')} ≤ {claim}, slack {number(slack)}"


def answer_line(run: Run) -> str:
    if not run.program.computes:
        return "No answer is verified; name the problem with `%! computes`."
    return f"WRONG ANSWER: {run.flaw}" if run.flaw else "Answer verified."


def failures(run: Run) -> list[str]:
    """What does not hold, a line for each."""
    lines = [answer_line(run)] * bool(run.flaw) + [bound_line(run)] * ((run.slack or 0) < 0)
    return list(map(printable, lines))


def source_lines(program: Program, addresses: Iterable[int]) -> str:
    """Such as "lines 7, 9", where these instructions are."""
    lines = sorted({program.code[address].place.line for address in addresses})
    more = f" and {len(lines) - _MOST_LINES:,} more" if len(lines) > _MOST_LINES else ""
    return f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:_MOST_LINES]))}{more}"


def _verdict(line: str, claimed: bool, holds: bool) -> Text:
    return styled(line, ("green" if holds else "bold red") if claimed else "dim")


def _answer(run: Run, everything: bool) -> list[str]:
    text = AnswerText(run.graph, everything)
    lines = [line for listing in listings(run).values() for line in text.lines(listing)]
    return lines + ["(--all shows the whole answer)"] * text.shortened


def _steps(report: Report, run: Run) -> RenderableType:
    titles = {step.label: step.title for step in run.program.steps}
    rows = [
        (f"{label}  {titles.get(label, '')}", *map(number, cost))
        for label, cost in report.steps.items()
    ]
    total = ("total", "", number(report.mems), number(report.oops))
    return table(("step", ">entries", ">mems", ">oops"), rows, total)


def _fields(report: Report) -> RenderableType:
    rows = [(name, *map(number, (*use, sum(use)))) for name, use in report.fields.items()]
    reads = sum(use.reads for use in report.fields.values())
    total = ("total", *map(number, (reads, report.mems - reads, report.mems)))
    return table(("field", ">reads", ">writes", ">mems"), rows, total)


def _totals(report: Report, run: Run) -> Iterator[Text]:
    counts = run.counts
    if unnamed := unwatched(run):
        where = source_lines(run.program, unnamed)
        yield styled(f"In so long a run, accesses that name no field are `other`: {where}.", "dim")
    costs = ((counts.instructions, "instruction"), (counts.mems, "mem"), (counts.oops, "oop"))
    yield styled(", ".join(plural(*cost) for cost in costs))
    if counts.spills_out or counts.spills_in:
        spills = f"{counts.spills_out:,} octabytes out and {counts.spills_in:,} back"
        yield styled(f"Register-stack spills, not among the mems: {spills}")
    meanings = {k: f" {v}" for k, v in _MEANINGS.items() if k not in run.program.counts}
    parameters = report.parameters.items()
    yield styled(
        ", ".join(
            f"{k} = {number(v)}{meanings.get(k, '')[: -1 if v == 1 else None]}"
            for k, v in parameters
        )
    )
    if "tree_arcs" in (found := figures(run)):
        yield styled(", ".join(f"{k.replace('_', ' ')} {v:,}" for k, v in found.items()))
    yield _verdict(answer_line(run), bool(run.program.computes), run.flaw is None)
    yield _verdict(bound_line(run), run.slack is not None, (run.slack or 0) >= 0)


def heading(run: Run) -> Text:
    program, graph = run.program, run.graph
    size = f"n = {plural(graph.n, 'vertex')}, m = {plural(graph.m, 'arc')}"
    lines = [styled(f"{program.name} on {graph.id}: {size}", "bold")]
    return Text("\n").join(lines + [styled(program.title, "dim")] * bool(program.title))


def print_report(report: Report, everything: bool = False) -> None:
    """Print the report on standard output; a long answer is cut short unless `everything`."""
    run = report._run
    show([heading(run)])
    if lines := _answer(run, everything):
        print("", *lines, sep="\n")
    print()
    show([_steps(report, run), _fields(report), Text("\n").join(_totals(report, run))])
