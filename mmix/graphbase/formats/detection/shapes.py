"""Tells edge lists, adjacency lists and matrices apart, by the shapes of their lines.

Lines that may be arcs are arcs, unless something else fits too well for chance.
"""

from __future__ import annotations

from dataclasses import replace

from mmix.graphbase.formats import adjacency, matrix
from mmix.graphbase.formats.arcs import is_count
from mmix.graphbase.formats.edges.counts import Sizes, leading_counts, span
from mmix.graphbase.formats.edges.header import (
    Columns,
    column_places,
    count_titles,
    find_header,
    is_header,
    is_numeric,
)
from mmix.graphbase.formats.edges.splitting import QUOTE_HINT, SplitLine
from mmix.graphbase.formats.edges.table import Table
from mmix.graphbase.formats.weights import INTEGER, NUMBER
from mmix.graphbase.read_options import ReadOptions, as_format

_TINY = 3  # in a list of so few arcs, any first arc may fit as `n m` by chance
_SMALL = 19  # and in one of so few, an arc from the last vertex may
_FEWEST_SURE = 6  # arcs, under counts on two lines, that need no warning


def _is_matrix(rows: list[SplitLine]) -> bool:
    """A square of numbers is one if it has names, or is plain and cannot be arcs with weights."""
    square = matrix.divide(rows)
    n = len(square.rows)
    if n < 2 or not square.is_full():
        return False
    if square.labelled and not NUMBER.fullmatch(square.corner):
        return square.is_plain() or n > 3 or not all(map(INTEGER.fullmatch, square.names or ()))
    has_heading = n < len(rows)
    return square.is_plain() and not is_header(rows[0]) and (n > 3 or (n == 3 and has_heading))


def _are_lists(table: Table) -> bool:
    """Each vertex begins one line; and the lines differ in length, or `n m` counts their tips."""
    first, is_sized = table.rows[0], adjacency.has_sizes(table.rows)
    lists = table.rows[1:] if is_sized else table.rows
    if not adjacency.is_closed(lists):
        return False
    if len({len(row.fields) for row in lists} - {1}) > 1:
        return True
    counts_tips = is_sized and len(lists) > 2 and first.fields[1:] not in ([], [str(len(lists))])
    if counts_tips:
        others = as_format("edges"), as_format("adjacency")
        table.file.warn(f"line {first.line} gives the size", first.line, *others)
    return counts_tips


def _may_be_arc(table: Table, n: int, m: int) -> bool:
    """Whether a first line `n m`, which fits as the counts, may well do so by chance."""
    first, second = table.rows[:2]
    if table.file.options.skip is not None:
        return True
    if not any(map(is_count, table.names(1))):
        return False
    if m <= _SMALL and m <= n:
        return m <= _TINY or m < n or table.separator not in " \t"
    leads_on = second.fields[0] in first.fields  # as the next arc of a list often does
    return m <= _TINY or (m < n and leads_on)


def _counted_format(table: Table, sizes: Sizes) -> str | None:
    """The format that reads the first line or two as counts, if that is what they are."""
    lines, n, m = len(sizes.lines), sizes.n, sizes.m
    body, arcs = table.rows[lines:], table.size - lines
    widths = [len(row.fields) for row in body]
    is_pair = lines == 1 and m is not None
    cannot_be_arc = is_pair and bool(body) and widths[0] > 2
    arcs_follow = 1 not in widths and m in (None, arcs) and (bool(body) or lines == 2)
    if not (cannot_be_arc or arcs_follow):
        return None
    names = table.names(lines)
    fits, fills = span(names, n)
    if cannot_be_arc:
        return "counts" if fits else None
    if m is None:
        counts_arcs = n == arcs > 2
        counts_vertices = fills or (counts_arcs and fits and str(n - 1) in names)
        format = "counts" if counts_vertices else "header" if counts_arcs else None
    elif fits and not (is_pair and _may_be_arc(table, n, m)):
        format = "counts"
    else:
        format = None
    if format and not (lines == 2 and arcs >= _FEWEST_SURE):
        line = sizes.lines[0]
        clause = sizes if format == "counts" else f"line {line} is a title or the number of arcs"
        table.file.warn(str(clause), line, as_format(format), as_format("edges"))
    return format


def _format_by_shape(table: Table) -> str | None:
    """The format, if it is one in which the first line is neither title nor header."""
    file, rows = table.file, table.rows
    if rows and not table.bulk and file.options.columns is None:
        if _is_matrix(rows):
            if max(len(row.fields) for row in rows) == 3 and rows[0].fields[0]:
                others = map(as_format, ("edges", "header", "matrix"))
                file.warn("lines of three fields are taken for its rows", rows[0].line, *others)
            return "matrix"
        if not table.bracketed and _are_lists(table):
            return "adjacency"
    if table.bracketed:
        return "pairs"
    sizes = leading_counts(rows)
    return _counted_format(table, sizes) if sizes else None


def _tell_titles(table: Table, titles: list[SplitLine]) -> None:
    """Say that these rows were taken off the table, and warn if they might be data."""
    if titles:
        clause = f"what is above line {table.rows[0].line} is taken for a title"
        table.file.assume(clause)
        if any(row.whole is None for row in titles) or not is_numeric(table.rows[-1]):
            remedies = as_format("edges"), ReadOptions(skip=titles[-1].line)
            table.file.warn(clause, titles[0].line, *remedies)


def _format_under_titles(table: Table) -> str | None:
    """The format, once any titles are gone. The last of them may be a header in unknown words."""
    rows = table.rows
    if table.file.options.columns is not None:
        rows = [replace(row, fields=table.columns.ends(row) or row.fields) for row in rows]
    if not (count := count_titles(rows)):
        return None
    titles, table.rows = table.rows[:count], table.rows[count:]
    format, last = _format_by_shape(table), titles[-1]
    if not format and last.whole is None and len(last.fields) == len(table.rows[0].fields) > 1:
        format = "header"
        table.rows.insert(0, titles.pop())
        remedies = as_format("edges"), as_format(format)
        table.file.warn(f"line {last.line} is a header", last.line, *remedies)
    _tell_titles(table, titles)
    return format


def _refuse_ragged(table: Table) -> None:
    """Refuse arcs whose further fields might as well be further tips, or parts of names."""
    arcs = [row for row in table.rows if len(row.fields) > 1 and row.whole is None]
    if not (odd := next((row for row in arcs if len(row.fields) != len(arcs[0].fields)), None)):
        return
    first = arcs[0]
    message = (
        f"this line has {len(odd.fields)} fields and line {first.line} has {len(first.fields)}, "
        "so a third field may be a weight, another tip or part of a name"
    )
    if len(arcs) > 2 and len({len(row.fields) for row in arcs[1:]}) == 1:
        remedies = table.remedies("skip", first.line)
    else:
        separator = "/" if "/" in "".join(first.fields) else None  # as Sedgewick's lists have it
        lists = ReadOptions(input_format="adjacency", separator=separator)
        remedies = [as_format("counts"), lists, ReadOptions(columns="1,2")]
    advice = None if is_numeric(arcs[-1]) else QUOTE_HINT
    raise table.file.refusal(message, odd.line, *remedies, advice=advice)


def table_format(table: Table) -> str:
    """The format of a table, as far as the options leave it open. Any title is taken off it."""
    options = table.file.options
    columns = options.chosen_columns()
    if any(isinstance(column, str) for column in columns):
        return "header"
    if columns:
        table.columns = Columns.at(column_places(columns, []))
    if columns and options.skip is not None:
        return "edges"
    if format := _format_by_shape(table):
        return format
    may_have_title = options.skip is None
    if may_have_title and not columns and not table.bulk:
        for k in (1, 2):
            rows = table.rows[k:]
            if rows and matrix.divide(rows).labelled and _is_matrix(rows):
                titles, table.rows = table.rows[:k], rows
                _tell_titles(table, titles)
                return "matrix"
    if find_header(table.rows, table.separator) is not None:
        return "header"
    if may_have_title and (format := _format_under_titles(table)):
        return format
    if not columns:
        _refuse_ragged(table)
    return "edges"
