"""The report of `mmix compare`: a row for each program."""

from __future__ import annotations

from collections.abc import Iterator

from rich.console import RenderableType
from rich.text import Text

from mmix.analysis.compare import Comparison, Cost
from mmix.errors import printable
from mmix.report.csv import csv_text
from mmix.report.text import number, plural, prints, styled, table

_HEADINGS = ("program", ">mems", ">oops", ">spills", ">words", "bound", ">slack", "answer")
_ANSWERS = {True: "verified", False: "WRONG", None: "-"}
_COLUMNS = (
    *("program", "instructions", "mems", "oops", "spills", "words_per_vertex", "words_per_arc"),
    *("bound", "bound_value", "slack", "holds", "verified"),
)


def _failures(cost: Cost) -> Iterator[str]:
    if cost.flaw:
        yield f"{cost.program}: WRONG ANSWER: {cost.flaw}"
    if (bound := cost.verdict.bound) and not bound.holds:
        over = f"{plural(cost.mems, 'mem')} > {cost.bound}, over by {number(-bound.slack)}"
        yield f"{cost.program}: BOUND BROKEN: {over}"


def failures(comparison: Comparison) -> list[str]:
    """What does not hold, a line for each."""
    return [printable(line) for cost in comparison.costs for line in _failures(cost)]


def _row(cost: Cost) -> tuple[str, ...]:
    return (
        cost.program,
        *map(number, (cost.mems, cost.oops, cost.spills, cost.words_per_vertex or 0)),
        cost.bound or "-",
        "-" if cost.slack is None else number(cost.slack),
        _ANSWERS[cost.verified],
    )


@prints(Comparison)
def comparison_blocks(comparison: Comparison) -> list[RenderableType]:
    """The table, and under it whatever fails."""
    heading = f"{comparison.graph.id}: {comparison.kind.describe(comparison.graph)}"
    key = "words: octabytes per vertex; spills: register-stack traffic, not among the mems"
    notes = [styled(key, "dim"), *(styled(line, "bold red") for line in failures(comparison))]
    rows = map(_row, comparison.costs)
    return [styled(heading, "bold"), table(_HEADINGS, rows), Text("\n").join(notes)]


def comparison_csv(comparison: Comparison) -> str:
    """Each row names the input too, so that the rows of several comparisons can be pooled."""
    summary = comparison.kind.summary(comparison.graph)
    rows = (
        (*(getattr(cost, column) for column in _COLUMNS), *summary.values())
        for cost in comparison.costs
    )
    return csv_text((*_COLUMNS, comparison.kind.noun, *list(summary)[1:]), rows)
