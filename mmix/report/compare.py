"""The report of `mmix compare`: a row for each program."""

from __future__ import annotations

from collections.abc import Iterator

from rich.text import Text

from mmix.analysis.compare import Comparison, Cost
from mmix.errors import printable
from mmix.report.csv import csv_text
from mmix.report.text import number, plural, show, styled, table

_HEADINGS = ("program", ">mems", ">oops", ">spills", ">words", "bound", ">slack", "answer")
_ANSWERS = {True: "verified", False: "WRONG", None: "-"}
_COLUMNS = (
    *("program", "instructions", "mems", "oops", "spills", "words_per_vertex", "words_per_arc"),
    *("bound", "bound_value", "slack", "holds", "verified"),
)


def _failures(cost: Cost) -> Iterator[str]:
    if cost.flaw:
        yield f"{cost.program}: WRONG ANSWER: {cost.flaw}"
    if cost.slack is not None and cost.slack < 0:
        over = f"{plural(cost.mems, 'mem')} > {cost.bound}, over by {number(-cost.slack)}"
        yield f"{cost.program}: BOUND BROKEN: {over}"


def failures(comparison: Comparison) -> list[str]:
    """What does not hold, a line for each."""
    return [printable(line) for cost in comparison.costs for line in _failures(cost)]


def _row(cost: Cost) -> tuple[str, ...]:
    return (
        cost.program,
        *map(number, (cost.mems, cost.oops, cost.spills, cost.words_per_vertex)),
        cost.bound or "-",
        "-" if cost.slack is None else number(cost.slack),
        _ANSWERS[cost.verified],
    )


def print_comparison(comparison: Comparison) -> None:
    """Print the table on standard output, and under it whatever fails."""
    graph = comparison.graph
    heading = f"{graph.id}: n = {plural(graph.n, 'vertex')}, m = {plural(graph.m, 'arc')}"
    key = "words: octabytes per vertex; spills: register-stack traffic, not among the mems"
    notes = [styled(key, "dim"), *(styled(line, "bold red") for line in failures(comparison))]
    rows = map(_row, comparison.costs)
    show([styled(heading, "bold"), table(_HEADINGS, rows), Text("\n").join(notes)])


def comparison_csv(comparison: Comparison) -> str:
    """Each row names the graph too, so that the rows of several comparisons can be pooled."""
    graph = comparison.graph
    rows = (
        (*(getattr(cost, column) for column in _COLUMNS), graph.id, graph.n, graph.m)
        for cost in comparison.costs
    )
    return csv_text((*_COLUMNS, "graph", "n", "m"), rows)
