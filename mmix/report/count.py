"""The report of `mmix count`: the answer, where the mems went, and the verdicts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from rich.console import RenderableType
from rich.text import Text

from mmix.analysis.count import Report
from mmix.errors import printable
from mmix.program.program import Program
from mmix.program.wording import number, plural
from mmix.report.answers import AnswerText
from mmix.report.cache import cache_table, miss_headings
from mmix.report.text import caveat_lines, prints, styled, table

_MOST_LINES = 8
_MOST_OUTPUT = 20  # lines
_WIDEST_OUTPUT = 200
_STYLES = {True: "green", False: "bold red", None: "dim"}


def source_lines(program: Program, addresses: Iterable[int]) -> str:
    """Such as "lines 7, 9", where these instructions are."""
    main = program.image.name
    places = sorted({program.code[at].place for at in addresses}, key=lambda p: (p.file != main, p))
    lines = [f"{line}" if file == main else f"{line} of {file}" for file, line in places]
    more = f" and {len(lines) - _MOST_LINES:,} more" if len(lines) > _MOST_LINES else ""
    return f"{'lines' if len(lines) > 1 else 'line'} {', '.join(lines[:_MOST_LINES])}{more}"


def _output(report: Report, everything: bool) -> Iterator[str]:
    lines = report.output.removesuffix("\n").split("\n")
    shown = lines if everything else [line[:_WIDEST_OUTPUT] for line in lines[:_MOST_OUTPUT]]
    yield "The program printed:"
    yield from (f"  {printable(line.expandtabs())}".rstrip() for line in shown)
    if shown != lines:
        yield "(--all shows all that it printed)"


def _answer(report: Report, everything: bool) -> str:
    text = AnswerText(report.input, everything)
    parts = (*report.answer_parts.values(), *report.final_parts.values())
    lines = [line for part in parts for line in text.lines(part)]
    if text.shortened:
        lines.append("(--all shows the whole answer)")
    if report.output:
        lines += _output(report, everything)
    return "\n".join(lines)


def _all_misses(report: Report) -> tuple[int, ...]:
    return report.cache.program.misses if report.cache else ()


def _steps(report: Report) -> RenderableType:
    titles = {step.label: step.title for step in report.program.steps}
    rows = [
        (
            f"{name}  {titles.get(name, '')}",
            *map(number, (*cost, *report.step_misses.get(name, ()))),
        )
        for name, cost in report.steps.items()
    ]
    total = ("total", "", *map(number, (report.mems, report.oops, *_all_misses(report))))
    return table(("step", ">entries", ">mems", ">oops", *miss_headings(report.cache)), rows, total)


def _fields(report: Report) -> RenderableType:
    rows = [
        (name, *map(number, (*use, sum(use), *report.field_misses.get(name, ()))))
        for name, use in report.fields.items()
    ]
    reads = sum(use.reads for use in report.fields.values())
    total = ("total", *map(number, (reads, report.mems - reads, report.mems, *_all_misses(report))))
    return table(("field", ">reads", ">writes", ">mems", *miss_headings(report.cache)), rows, total)


def _parameter(program: Program, name: str, value: int | float) -> str:
    if name in program.kind.properties and name not in program.counts:
        return f"{name} = {plural(int(value), program.kind.properties[name])}"
    return f"{name} = {number(value)}"


def _totals(report: Report) -> Iterator[Text]:
    if report.sampled:
        where = source_lines(report.program, report.sampled)
        yield styled(f"In so long a run, a sample decides the field charged at {where}.", "dim")
    costs = ((report.instructions, "instruction"), (report.mems, "mem"), (report.oops, "oop"))
    yield styled(", ".join(plural(*cost) for cost in costs))
    if report.spills:
        spills = f"{report.spills_out:,} octabytes out and {report.spills_in:,} back"
        yield styled(f"Register-stack spills, not among the mems: {spills}")
    if report.parameters:
        yield styled(", ".join(_parameter(report.program, *p) for p in report.parameters.items()))
    if "tree_arcs" in report.figures:
        yield styled(", ".join(f"{k.replace('_', ' ')} {v:,}" for k, v in report.figures.items()))
    yield styled(report.verdict.answer_line, _STYLES[report.verified])
    yield from map(styled, report.diagnosis)
    yield styled(report.verdict.bound_line, _STYLES[report.holds])
    yield from caveat_lines(report.verdict.further_caveats)


def _heading(report: Report) -> Iterator[Text]:
    program, input = report.program, report.input
    yield styled(f"{program.name} on {input.id}: {program.kind.describe(input)}", "bold")
    if program.title:
        yield styled(program.title, "dim")
    if note := program.kind.note(input):
        yield styled(note)


@prints(Report)
def report_blocks(report: Report, everything: bool = False) -> Iterator[RenderableType]:
    """A long answer is cut short unless `everything`."""
    yield Text("\n").join(_heading(report))
    if answer := _answer(report, everything):
        yield answer
    yield _steps(report)
    if report.fields:
        yield _fields(report)
    if report.cache:
        yield cache_table(report.cache)
    yield Text("\n").join(_totals(report))
