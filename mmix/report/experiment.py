"""The report of `mmix experiment`: tables for a terminal, and CSV."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence

from rich.console import RenderableType
from rich.text import Text

from mmix.analysis.experiments.results import Experiment, ResultRow, Statistic
from mmix.errors import printable
from mmix.program.wording import number, plural
from mmix.report.csv import Cell, csv_text
from mmix.report.text import caveat_lines, page_width, prints, styled, table

_UNASKED = re.compile(r"instructions|slack|(spill_)?accesses\d")

Column = list[str]
"""A heading and its cells."""


def _rounded(statistic: Statistic) -> tuple[str, str]:
    """The mean and the deviation, to two figures of the deviation or else to units."""
    mean, deviation = statistic.mean, statistic.deviation
    if not deviation:
        return number(statistic.min), "" if deviation is None else "0"
    places = min(max(0, 1 - math.floor(math.log10(deviation))), 6)
    return f"{mean:,.{places}f}", f"{deviation:,.{places}f}"


def _column(heading: str, rows: Sequence[ResultRow], name: str) -> Column:
    """Each mean ± deviation, with the signs in line."""
    pairs = [
        _rounded(row.measures[name])
        if name in row.measures
        else ("stopped" if row.stopped else "", "")
        for row in rows
    ]
    spreads = ["" if spread in ("", "0") else f" ± {spread}" for _, spread in pairs]
    width = max(map(len, spreads))
    cells = (mean + spread.ljust(width) for (mean, _), spread in zip(pairs, spreads, strict=True))
    return [heading, *cells]


def _keys(rows: Sequence[ResultRow]) -> list[Column]:
    """The columns that tell the rows apart."""
    keys = [[name, *(number(row.variables[name]) for row in rows)] for name in rows[0].variables]
    if len({row.trials for row in rows if not row.stopped}) > 1:
        keys.append(["trials", *(number(row.trials) for row in rows)])
    return [column for column in keys if len(set(column[1:])) > 1] or keys[:1]


def _grids(keys: Sequence[Column], columns: Sequence[Column]) -> Iterator[RenderableType]:
    """As many tables as the page's width asks for, each beginning with the keys."""
    pages: list[list[Column]] = []
    for column in columns:
        if not pages or sum(max(map(len, c)) + 2 for c in (*pages[-1], column)) > page_width():
            pages.append([*keys])
        pages[-1].append(column)
    for page in pages:
        flush = ([cell.rjust(max(map(len, column))) for cell in column] for column in page)
        headings, *rows = zip(*flush, strict=True)
        yield table(headings, rows)


def _measured(rows: Sequence[ResultRow], shown: Sequence[str]) -> list[str]:
    """The measures asked for that these rows have; all of them if none was."""
    names = dict.fromkeys(name for row in rows for name in row.measures)
    return [name for name in shown or names if name in names]


def _worth_showing(rows: Sequence[ResultRow]) -> list[str]:
    """Not what the keys already say, nor the spills of a program that has none."""

    def is_plain(name: str, row: ResultRow) -> bool:
        found = row.measures.get(name)
        expected = 0 if name.startswith(("spills", "spill_")) else row.variables.get(name)
        return found is None or found.min == found.max == expected

    names = (name for name in _measured(rows, ()) if not _UNASKED.fullmatch(name))
    return [name for name in names if not all(is_plain(name, row) for row in rows)]


def _one_row(row: ResultRow, names: Sequence[str]) -> RenderableType:
    found = [(name, row.measures[name]) for name in names]
    lines = [(name, *_rounded(s), number(s.min), number(s.max)) for name, s in found]
    return table(("measure", ">mean", ">deviation", ">min", ">max"), lines)


def _tallies(rows: Sequence[ResultRow], name: str) -> Iterator[RenderableType]:
    tallies = [row.measures[name].tally or {} if name in row.measures else {} for row in rows]
    if values := sorted({value for tally in tallies for value in tally}):
        yield styled(f"Trials by their value of {name}:")
        columns = [[number(x), *(number(t[x]) if x in t else "" for t in tallies)] for x in values]
        yield from _grids(_keys(rows), columns)


def _program(rows: Sequence[ResultRow], names: Sequence[str]) -> Iterator[RenderableType]:
    if len(rows) > 1:
        yield from _grids(_keys(rows), [_column(name, rows, name) for name in names])
    elif names:
        yield _one_row(rows[0], names)
    for name in _measured(rows, ()):
        yield from _tallies(rows, name)


def compared_measures(experiment: Experiment) -> list[str]:
    """The mems, and the misses at each level of the cache."""
    return ["mems", *(f"misses{k}" for k in range(1, len(experiment.cache) + 1))]


def _tables(experiment: Experiment, shown: Sequence[str]) -> Iterator[RenderableType]:
    """Several programs stand side by side in mems and misses, or in the first measure shown."""
    programs = experiment.by_program()
    several = len(programs) > 1
    for compared in (shown[:1] or compared_measures(experiment)) if several else ():
        yield styled(compared, "bold")
        columns = [_column(label, rows, compared) for label, rows in programs.items()]
        yield from _grids(_keys(next(iter(programs.values()))), columns)
    for label, rows in programs.items():
        names = _measured(rows, shown) if shown else _worth_showing(rows)
        blocks = list(_program(rows, [] if several and len(shown) == 1 else names))
        if several and blocks:
            yield styled(label, "bold")
        yield from blocks


def _heading(experiment: Experiment) -> Text:
    programs = experiment.by_program()
    rows = next(iter(programs.values()))
    graphs = rows[0].graphs if len(rows) == 1 else experiment.model
    settings = [{row.variables[name] for row in rows} for name in rows[0].variables]
    fixed = [
        f", {name} = {number(value)}"
        for (name, value), values in zip(rows[0].variables.items(), settings, strict=True)
        if len(values) == 1 < len(rows)
    ]
    title = f"{', '.join(programs)} on {graphs}{''.join(fixed)}"
    if experiment.seed is not None:
        title += f": {plural(max(row.trials for row in experiment.rows), 'trial')}"
        title += " each" if len(experiment.rows) > 1 else ""
        title += f", seed {experiment.seed}"
    if experiment.cache:
        title += f", cache {','.join(map(str, experiment.cache))}"
    return styled(title, "bold")


def _answers(rows: Sequence[ResultRow], trials: int) -> str:
    verified = trials - sum(row.unverified for row in rows)
    if verified == trials:
        return "every answer verified"
    return f"only {plural(verified, 'answer')} verified" if verified else "no answer verified"


def _verdict(label: str, rows: Sequence[ResultRow]) -> Iterator[Text]:
    halted = [row for row in rows if not row.stopped]
    trials, failed = sum(row.trials for row in halted), sum(row.failures for row in halted)
    if stopped := [row for row in rows if row.stopped]:
        where = ", ".join(row.graphs for row in stopped[:3])
        where += f" and {len(stopped) - 3:,} more" if stopped[3:] else ""
        yield styled(f"{label}: STOPPED by a fault or a limit on {where}.", "bold red")
        label += ", in the other rows"
    if failed:
        yield styled(f"{label}: FAILED in {failed:,} of {plural(trials, 'trial')}.", "bold red")
    elif halted:
        bound = f"mems ≤ {rows[0].bound} held" if rows[0].bound else "no bound claimed"
        said = f"{label}: {plural(trials, 'trial')}, {_answers(halted, trials)}, {bound}."
        yield styled(said, "" if stopped else "green")
    yield from caveat_lines(dict.fromkeys(caveat for row in rows for caveat in row.caveats))


def failures(experiment: Experiment) -> list[str]:
    """The first failure and the first stop of each program, with commands that repeat them."""
    lines = []
    for label, rows in experiment.by_program().items():
        for stopped in (False, True):
            found = (row.first_failure for row in rows if row.stopped == stopped)
            if first := next(filter(None, found), None):
                lines += [f"{label} on {first.graph}: {first.reason}", f"  {first.command}"]
    return list(map(printable, lines))


@prints(Experiment)
def experiment_report(experiment: Experiment, shown: Sequence[str] = ()) -> list[RenderableType]:
    """The report, with the measures `shown` or the usual ones."""
    verdicts = [line for item in experiment.by_program().items() for line in _verdict(*item)]
    return [_heading(experiment), *_tables(experiment, shown), Text("\n").join(verdicts)]


def _csv_cells(row: ResultRow, names: Sequence[str]) -> dict[str, Cell]:
    cells: dict[str, Cell] = {}
    for name in _measured([row], names):
        found = row.measures[name]
        for part in ("mean", "deviation", "min", "max"):
            cells[f"{name}_{part}"] = getattr(found, part)
        cells.update((f"{name}={x}", times) for x, times in (found.tally or {}).items())
    return cells


def experiment_csv(experiment: Experiment, shown: Sequence[str] = ()) -> str:
    """A line for each row. A column such as `s=1` has the number of trials with that value."""
    rows = experiment.rows
    tallied = [name for row in rows for name, found in row.measures.items() if found.tally]
    measured = [_csv_cells(row, [*shown, *tallied] if shown else ()) for row in rows]
    columns = dict.fromkeys(column for cells in measured for column in cells)
    headings = ["program", "graphs", *rows[0].variables, "trials", "failures", "bound", *columns]
    lines = [
        [
            *(row.program, row.graphs, *row.variables.values()),
            *(row.trials, row.failures, row.bound),
            *(
                cells.get(column, 0 if "=" in column and not row.stopped else None)
                for column in columns
            ),
        ]
        for row, cells in zip(rows, measured, strict=True)
    ]
    return csv_text(headings, lines)
