"""Tells edge lists, adjacency lists and matrices apart, by the shapes of their lines.

The likeliest reading is taken. If another is about as likely, the file is refused, and the message
offers both.
"""

from __future__ import annotations

import re
from collections import Counter
from functools import partial

from mmix.graphbase.formats import adjacency, matrix
from mmix.graphbase.formats.detection.rivals import all_options
from mmix.graphbase.formats.detection.sizes import sized_format
from mmix.graphbase.formats.edges.counts import leading_counts
from mmix.graphbase.formats.edges.header import count_titles, find_header, is_header
from mmix.graphbase.formats.edges.splitting import QUOTE_HINT, SplitLine
from mmix.graphbase.formats.edges.table import Table
from mmix.graphbase.formats.notes import note, options
from mmix.graphbase.formats.weights import INTEGER, NUMBER, whole_number

_JOINED_INTEGERS = re.compile(r"\(?\d++[-:,;/\s]++\d++\)?")
_HALVES = re.compile(r"[(\[][^\s)\]]++\s++[^\s()\[\]]++[)\]]")
_ONLY_A_SPACE = f"separate tail and tip by a space, and by nothing else; or {options('edges')}"


def _is_matrix(table: Table) -> bool:
    """A square of numbers is one if they are 0 and 1, or its diagonal is 0."""
    rows = table.rows
    if table.bulk or len(rows) < 2 or (rows[0].fields[0] and is_header(rows[0])):
        return False
    square = matrix.divide(rows)
    n, cells = len(square.rows), [row.fields for row in square.rows]
    if not all(matrix.is_entry(x) for row in cells for x in row):
        return False
    binary = all(whole_number(x) in (0, 1) for row in cells for x in row)
    plain = binary or all(
        matrix.is_no_arc(x) for v, row in enumerate(cells) for x in row[v : v + 1]
    )
    if square.labelled and not NUMBER.fullmatch(square.corner):
        return plain or n > 3 or not all(map(INTEGER.fullmatch, square.names or ()))
    if n < 3 or any(len(row) != n for row in cells):
        return binary and min(map(len, cells)) > 3  # so that the reader says what is wrong with it
    if plain and (n > 3 or n < len(rows)):
        return True
    if plain or (n > 3 and square.names is None):
        message = f"this may be the matrix of {n} vertices, or a list of {n} arcs with weights"
        other = "pairs" if table.bracketed else "counts" if n < len(rows) else "edges"
        raise table.file.error(message, square.rows[0].line, all_options(table, "matrix", other))
    return False


def _is_labelled_matrix(header: SplitLine, rows: list[SplitLine]) -> bool:
    """Whether it is meant as one, though it may be damaged or not square.

    The words of its header begin its rows too, or else its many columns hold only 0 and 1.
    """
    words = {name.lower() for name in header.fields[1:] if not NUMBER.fullmatch(name)} - {""}
    if len(words) < (3 if header.fields[0] else 2):
        return False
    firsts = {row.fields[0].lower() for row in rows if row.fields != header.fields}
    cells = Counter(cell for row in rows for cell in row.fields[1:])
    numbers = sum(cells[x] for x in cells if matrix.is_entry(x))
    binary = len(words) > 4 and {x for x in cells if not matrix.is_no_arc(x)} == {"1"}
    return binary or (len(words & firsts) > 1 and 3 * numbers > 2 * cells.total())


def _fits_adjacency(table: Table, rows: list[SplitLine]) -> bool:
    """Whether each vertex begins just one line."""
    tails = {row.fields[0] for row in rows}
    closed = (tails.issuperset(row.fields) and row.whole is None for row in rows)
    return not table.bulk and len(tails) == len(rows) and all(closed)


def _check_columns(table: Table, rows: list[SplitLine], format: str) -> None:
    """Refuse arcs whose further fields might as well be further tips, or parts of names."""
    arcs = [row for row in rows if len(row.fields) > 1]
    if any(row.whole is not None for row in rows) or not arcs:
        return  # the reader has more to say
    first, width = arcs[0], len(arcs[0].fields)
    offered = partial(all_options, table, format, "adjacency")
    if odd := next((row for row in arcs if len(row.fields) != width), None):
        message = (
            f"this line has {len(odd.fields)} fields and line {first.line} has {width}, so a third "
            "field may be a weight, another tip or part of a name"
        )
        raise table.file.error(message, odd.line, f"{offered()}; {QUOTE_HINT}")
    tails, tips = {row.fields[0] for row in rows}, {row.fields[1] for row in arcs}
    if table.separator == "->":
        for row in arcs:
            if (tip := row.fields[1]) and tip not in tails and tails.issuperset(tip.split()):
                message = f"`{tip[:40]}` may be one name, or several tips"
                raise table.file.error(message, row.line, offered())
    if width == 2:
        return
    names, thirds = tails | tips, {row.fields[2] for row in arcs}
    sign = first.fields[1]
    always = tips == {sign} and sign not in tails and not NUMBER.fullmatch(sign)
    if always and (tails & thirds or not any(map(str.isalnum, sign))):
        message = f"`{sign[:40]}` seems to stand between tail and tip, and to be no vertex"
        raise table.file.error(message, first.line, _ONLY_A_SPACE)
    fits = width > 3 and len(thirds) > 1 and _fits_adjacency(table, rows)
    words = not any(map(NUMBER.fullmatch, thirds))
    spaced = table.separator == " " and not all(map(INTEGER.fullmatch, names))
    if fits or (words and (spaced or not names.isdisjoint(thirds))):
        message = "the fields after the second may be further tips, parts of names, or other data"
        hint = f"{offered()}; or name the columns, as in `id,from,to`"
        raise table.file.error(message, first.line, hint)


def _check_lone_names(table: Table) -> None:
    """Refuse a file whose arcs, such as 1-2 or (1,2), have not come apart into two names."""
    mentioned = {name for row in table.rows if row.fields[1:] for name in row.fields}
    lone = (row for row in table.rows if row.fields[0] not in mentioned)
    joined = [row for row in lone if _JOINED_INTEGERS.fullmatch(row.fields[0])]
    if 2 * len(joined) > table.size:
        message = "this line is one name, but looks like an arc"
        raise table.file.error(message, joined[0].line, _ONLY_A_SPACE)
    if all(_HALVES.fullmatch(" ".join(row.fields)) for row in table.rows):
        message = "this seems to be a pair in brackets, cut in two"
        raise table.file.error(message, table.rows[0].line, _ONLY_A_SPACE)
    if not mentioned and table.size > 1:
        hint = "an arc is a tail and a tip, with a space or a comma between them"
        table.file.doubt("no line is an arc", table.rows[0].line, hint)


def _untitled_format(table: Table) -> str | None:
    """The format, if it is one in which the first line is neither title nor header."""
    if _is_matrix(table):
        return "matrix"
    if table.bracketed:
        return "pairs"
    sized = adjacency.has_sizes(table.rows)
    rows = table.rows[1:] if sized else table.rows
    ragged = len({len(row.fields) for row in rows} - {1}) > 1
    counts_tips = sized and len(rows) > 2 and table.rows[0].fields[1:] not in ([], [str(len(rows))])
    if (ragged or counts_tips) and _fits_adjacency(table, rows):
        return "adjacency"
    if (format := sized_format(table)) and (counts := leading_counts(table.rows)):
        _check_columns(table, table.rows[counts.lines :][: counts.m], format)
    return format


def table_format(table: Table) -> str:
    """The format of a table. Any title is taken off it, and told of."""
    if format := _untitled_format(table):
        return format
    place = find_header(table.rows, table.separator)
    for k, row in enumerate(table.rows[: (place or 0) + 2]):
        if _is_labelled_matrix(row, table.rows[k + 1 :]):
            if k:
                table.file.assume(f"what is above line {row.line} is a title")
            table.rows = table.rows[k:]
            return "matrix"
    if place is not None:
        return "header"
    if titles := table.rows[: count_titles(table.rows)]:
        table.rows = table.rows[len(titles) :]
        format, last = _untitled_format(table), titles[-1]
        if not format and last.whole is None and len(last.fields) == len(table.rows[0].fields) > 1:
            table.rows.insert(0, titles.pop())
            format = "header"
            clause = f"`{' '.join(last.fields)[:60]}` is taken for a header"
            note(clause, table.file.name, last.line, options("edges"))
        for title in titles:
            shown = (title.whole or " ".join(title.fields))[:60]
            hint = f"if it is one, begin it with #; or {options('edges')}"
            table.file.assume(clause := f"`{shown}` is taken for a title")
            if title.whole is None or not all(map(INTEGER.fullmatch, table.rows[-1].fields[:2])):
                note(clause, table.file.name, title.line, hint)
        if format:
            return format
    if rows := table.rows:
        _check_lone_names(table)
        _check_columns(table, rows, "edges")
    return "edges"
