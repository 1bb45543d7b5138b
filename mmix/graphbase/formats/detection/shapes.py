"""Tells edge lists, adjacency lists and matrices apart, by the shapes of their lines.

Lines that may be arcs are arcs, unless something else fits too well for chance.
"""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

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
    return is_sized and len(lists) > 2 and first.fields[1:] not in ([], [str(len(lists))])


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
    is_pair = lines == 1 and m is not None
    cannot_be_arc = is_pair and bool(body) and len(body[0].fields) > 2
    arcs_follow = m in (None, arcs) and all(len(row.fields) > 1 for row in body)
    if not (cannot_be_arc or arcs_follow) or table.size == 1:
        return None
    names = table.names(lines)
    fits, fills = span(names, n)
    if m is None and n == arcs > 2 and not fills:  # so it may count the arcs instead
        return "counts" if fits and str(n - 1) in names else "header"
    if m is None:
        return "counts" if fills else None
    may_be_arc = is_pair and not cannot_be_arc and _may_be_arc(table, n, m)
    return "counts" if fits and not may_be_arc else None


def _format_by_shape(table: Table) -> str | None:
    """The format, if it is one in which the first line is neither title nor header."""
    if table.rows and not table.bulk and table.file.options.columns is None:
        if _is_matrix(table.rows):
            return "matrix"
        if not table.bracketed and _are_lists(table):
            return "adjacency"
    if table.bracketed:
        return "pairs"
    sizes = leading_counts(table.rows)
    return _counted_format(table, sizes) if sizes else None


def _format_under_titles(table: Table) -> str | None:
    """The format, once any titles are gone. The last of them may be a header in unknown words."""
    file, rows = table.file, table.rows
    header = find_header(rows, table.separator)
    count = header or 0
    if header is None and file.options.skip is None:
        ends = (replace(row, fields=table.columns.ends(row) or row.fields) for row in rows)
        count = count_titles(list(ends) if file.options.columns else rows)
    table.rows = rows[count:]
    format = _format_by_shape(table) if count else None
    if not format and header is not None:
        table.rows = rows  # its reader takes off what is above a header in known words
        return "header"
    if not format and count and _may_be_header(rows[count - 1], rows[count]):
        format, count = "header", count - 1
        table.rows = rows[count:]
    _tell_titles(table, rows[:count])
    return format


def _tell_titles(table: Table, titles: list[SplitLine]) -> None:
    """Say that these rows were taken off the table, and warn if they might be data."""
    if titles:
        clause = f"what is above line {table.rows[0].line} is taken for a title"
        table.file.assume(clause)
        if any(row.whole is None for row in titles) or not is_numeric(table.rows[-1]):
            remedies = as_format("edges"), ReadOptions(skip=titles[-1].line)
            table.file.warn(clause, titles[0].line, *remedies)


def _may_be_header(title: SplitLine, below: SplitLine) -> bool:
    return title.whole is None and len(title.fields) == len(below.fields) > 1


def _refuse_ragged(table: Table) -> None:
    """Refuse arcs whose further fields might as well be further tips, or parts of names."""
    arcs = [row for row in table.rows if len(row.fields) > 1 and row.whole is None]
    for first, row in pairwise(arcs):
        if len(row.fields) != len(first.fields):
            message = (
                f"this line has {len(row.fields)} fields and line {first.line} has "
                f"{len(first.fields)}, so a field may be a weight, another tip or part of a name"
            )
            raise table.refusal(message, row.line, None if is_numeric(arcs[-1]) else QUOTE_HINT)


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
    format = _format_by_shape(table) or _format_under_titles(table)
    if not format and not columns:
        _refuse_ragged(table)
    return format or "edges"
