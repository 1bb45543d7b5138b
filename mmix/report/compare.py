"""The report of `mmix compare`: a row for each program."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from rich.console import RenderableType
from rich.text import Text

from mmix.analysis.compare import Comparison, Cost
from mmix.errors import printable
from mmix.program.wording import number, plural
from mmix.report.cache import miss_headings
from mmix.report.csv import csv_text
from mmix.report.text import caveat_lines, prints, styled, table

_ANSWERS = {True: "verified", False: "WRONG", None: "-"}
_COLUMNS = (
    *("program", "instructions", "mems", "oops", "spills", "words_per_vertex", "words_per_arc"),
    *("bound", "bound_value", "slack", "holds", "verified"),
)


def _failures(cost: Cost) -> Iterator[str]:
    if cost.flaw:
        yield f"{cost.program}: WRONG ANSWER: {cost.flaw}"
        yield from (f"{cost.program}: {sentence}" for sentence in cost.diagnosis)
    if (bound := cost.verdict.bound) and not bound.holds:
        over = f"{plural(cost.mems, 'mem')} > {cost.bound}, over by {number(-bound.slack)}"
        yield f"{cost.program}: BOUND BROKEN: {over}"


def failures(comparison: Comparison) -> list[str]:
    """What does not hold, a line for each."""
    return [printable(line) for cost in comparison.costs for line in _failures(cost)]


def _numbers(cost: Cost, any_spills: bool) -> dict[str, int | None]:
    """The numeric columns before the bound, by their headings."""
    numbers: dict[str, int | None] = {
        ">mems": cost.mems,
        ">oops": cost.oops,
        ">spills": cost.spills,
    }
    if cost.cache:
        numbers |= zip(miss_headings(cost.cache), cost.cache.program.misses, strict=True)
        for k, misses in enumerate(cost.cache.spills.misses if any_spills else (), 1):
            numbers[f">L{k} spill misses"] = misses
    if cost.words_per_vertex is not None:
        numbers |= {">words/vertex": cost.words_per_vertex, ">words/arc": cost.words_per_arc}
    return numbers


def _table(costs: Sequence[Cost]) -> RenderableType:
    any_spills = any(cost.spills for cost in costs)
    rows = [
        (
            cost.program,
            *(number(value or 0) for value in _numbers(cost, any_spills).values()),
            cost.bound or "-",
            "-" if cost.slack is None else number(cost.slack),
            _ANSWERS[cost.verified],
        )
        for cost in costs
    ]
    return table(("program", *_numbers(costs[0], any_spills), "bound", ">slack", "answer"), rows)


def _notes(comparison: Comparison) -> Iterator[Text]:
    first, key = comparison.costs[0], "spills: register-stack traffic, not among the mems"
    yield styled(key if first.words_per_vertex is None else f"words: octabytes; {key}", "dim")
    if first.cache:
        levels = (f"L{k}: {level}" for k, level in enumerate(first.cache.levels, 1))
        yield styled("; ".join(levels), "dim")
    yield from (styled(line, "bold red") for line in failures(comparison))
    yield from caveat_lines(comparison.caveats)


@prints(Comparison)
def comparison_blocks(comparison: Comparison) -> list[RenderableType]:
    """The table, and under it whatever fails or is qualified."""
    kind, input = comparison.kind, comparison.graph
    heading = [styled(f"{input.id}: {kind.describe(input)}", "bold")]
    if note := kind.note(input):
        heading.append(styled(note))
    return [Text("\n").join(heading), _table(comparison.costs), Text("\n").join(_notes(comparison))]


def _csv_row(cost: Cost, comparison: Comparison) -> dict[str, Any]:
    summary = comparison.kind.summary(comparison.graph)
    row = {column: getattr(cost, column) for column in _COLUMNS}
    row[comparison.kind.noun] = summary.pop("id")
    row |= {name: value for name, value in summary.items() if name not in (*row, "read_as")}
    for k, level in enumerate(cost.cache.as_json() if cost.cache else (), 1):
        row |= {f"misses{k}": level["misses"], f"spill_misses{k}": level["spill_misses"]}
    return row


def comparison_csv(comparison: Comparison) -> str:
    """Each row names the input too, so that the rows of several comparisons can be pooled."""
    rows = [_csv_row(cost, comparison) for cost in comparison.costs]
    return csv_text(list(rows[0]), (list(row.values()) for row in rows))


def remarks(comparison: Comparison) -> list[str]:
    """What CSV has no place for: how the file was read, and the caveats."""
    note = comparison.kind.note(comparison.graph)
    return [*([printable(note)] if note else []), *map(str, caveat_lines(comparison.caveats))]
