"""The report of `mmix count`: the answer, where the mems went, and the verdicts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from rich.console import RenderableType
from rich.text import Text

from mmix.analysis.count import Report
from mmix.program.program import Program
from mmix.report.answers import AnswerText
from mmix.report.text import number, plural, prints, styled, table

_MOST_LINES = 8
_STYLES = {True: "green", False: "bold red", None: "dim"}


def source_lines(program: Program, addresses: Iterable[int]) -> str:
    """Such as "lines 7, 9", where these instructions are."""
    lines = sorted({program.code[address].place.line for address in addresses})
    more = f" and {len(lines) - _MOST_LINES:,} more" if len(lines) > _MOST_LINES else ""
    return (
        f"{'lines' if len(lines) > 1 else 'line'} {', '.join(map(str, lines[:_MOST_LINES]))}{more}"
    )


def _answer(report: Report, everything: bool) -> str:
    text = AnswerText(report.input, everything)
    lines = [line for part in report.answer_parts.values() for line in text.lines(part)]
    if text.shortened:
        lines.append("(--all shows the whole answer)")
    return "\n".join(lines)


def _steps(report: Report) -> RenderableType:
    titles = {step.label: step.title for step in report.program.steps}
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


def _parameter(program: Program, name: str, value: int | float) -> str:
    if name in program.kind.properties and name not in program.counts:
        return f"{name} = {plural(int(value), program.kind.properties[name])}"
    return f"{name} = {number(value)}"


def _totals(report: Report) -> Iterator[Text]:
    if report.unwatched:
        where = source_lines(report.program, report.unwatched)
        yield styled(f"In so long a run, accesses that name no field are `other`: {where}.", "dim")
    costs = ((report.instructions, "instruction"), (report.mems, "mem"), (report.oops, "oop"))
    yield styled(", ".join(plural(*cost) for cost in costs))
    if report.spills:
        spills = f"{report.spills_out:,} octabytes out and {report.spills_in:,} back"
        yield styled(f"Register-stack spills, not among the mems: {spills}")
    yield styled(", ".join(_parameter(report.program, *p) for p in report.parameters.items()))
    if "tree_arcs" in report.figures:
        yield styled(", ".join(f"{k.replace('_', ' ')} {v:,}" for k, v in report.figures.items()))
    yield styled(report.verdict.answer_line, _STYLES[report.verified])
    yield styled(report.verdict.bound_line, _STYLES[report.holds])


def _heading(report: Report) -> Iterator[Text]:
    program, input = report.program, report.input
    yield styled(f"{program.name} on {input.id}: {program.kind.describe(input)}", "bold")
    if program.title:
        yield styled(program.title, "dim")


@prints(Report)
def report_blocks(report: Report, everything: bool = False) -> Iterator[RenderableType]:
    """A long answer is cut short unless `everything`."""
    yield Text("\n").join(_heading(report))
    if answer := _answer(report, everything):
        yield answer
    yield _steps(report)
    yield _fields(report)
    yield Text("\n").join(_totals(report))
