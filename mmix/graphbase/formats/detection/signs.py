"""Signs that a table was misread: what came out does not look like a list of arcs.

No sign changes the graph. The first that is found brings a warning and a caveat, unless the user
has given the option that settles it.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import filterfalse, pairwise

from mmix.graphbase.formats import adjacency, matrix
from mmix.graphbase.formats.arcs import are_consecutive, is_count
from mmix.graphbase.formats.edges import OWN
from mmix.graphbase.formats.edges.counts import leading_counts, span
from mmix.graphbase.formats.edges.header import (
    are_counted,
    is_default_header,
    is_header,
    is_numeric,
)
from mmix.graphbase.formats.edges.splitting import SplitLine
from mmix.graphbase.formats.edges.table import Table
from mmix.graphbase.formats.graph_file import Concern, arc_text
from mmix.graphbase.formats.weights import INTEGER, NUMBER
from mmix.graphbase.graph import Graph
from mmix.graphbase.read_options import ReadOptions, as_format

_BRACKET_OR_ARROW = re.compile(r"[\[\]{}<>→]")
_SEPARATOR = re.compile(r"[\t,;| ]")
_NO_ARC = "if the line is no arc, begin it with `# `"


def _columns(numbers: str) -> ReadOptions:
    return ReadOptions(columns=numbers)


def _fault_in(name: str) -> str | None:
    """What makes this unlike the name of a vertex."""
    if not any(map(str.isalnum, name)):
        return "is only punctuation"
    if _BRACKET_OR_ARROW.search(name) or name.count("(") != name.count(")"):
        return "holds a bracket or an arrow"
    return None


def _odd_names(table: Table, are_lists: bool = False) -> Iterator[Concern]:
    """A name has a fault. Under a header in known words, only a row of units is looked for."""
    rows = table.rows
    if table.columns.are_named:
        rows = rows[:1] if all(map(_fault_in, table.columns.ends(rows[0]))) else []
    for row in rows:
        for name in filter(None, row.fields if are_lists else table.columns.ends(row)):
            if fault := _fault_in(name):
                message = f"`{name[:40]}` is read as a vertex, but {fault}"
                same = as_format("adjacency") if are_lists else _columns(table.columns.numbers())
                others = [] if are_lists or row is not table.rows[0] else [_columns("1,3")]
                yield Concern(message, row.line, None, [*others, same])


def _other_separator(table: Table) -> Iterator[Concern]:
    """A name holds a separator, while its partner is a number or its parts begin other lines."""
    arcs = {row.line: table.columns.ends(row) for row in table.rows}
    tails = {ends[0] for ends in arcs.values() if ends}
    for line, ends in () if table.columns.are_named else arcs.items():
        for name, partner in zip(ends, reversed(ends), strict=True):
            found = _SEPARATOR.search(name)
            if (
                found
                and len(ends) == 2
                and (NUMBER.fullmatch(partner) or tails.issuperset(name.split()))
            ):
                message = (
                    f"this is read as {arc_text(*ends)}, but `{name[:40]}` may be several names"
                )
                other, same = (ReadOptions(separator=x) for x in (found[0], table.separator))
                lists = [as_format("adjacency")] if table.separator == "->" else []
                yield Concern(message, line, None, [*(lists or [other]), same])


def _may_count(table: Table) -> bool:
    """Whether the first row may give the sizes of the graph. Queries may follow the arcs."""
    fields, below = table.rows[0].fields, table.size - 1
    if not below or len(fields) > 3 or not all(map(is_count, fields)):
        return False
    n, *others = map(int, fields)
    start = len(sizes.lines) if (sizes := leading_counts(table.rows)) else 1
    names = {name.removeprefix("-") for name in table.row_names(start)}  # as 2-SAT has them
    fits = span(names, n)[0]
    if not any(map(is_count, names)):
        return True
    if fits and table.bulk:
        fits = span(table.names(start), n)[0]
    if len(others) != 1:
        return fits and (not others or below in others)
    m = others[0]
    has_few_queries = m >= 3 and below - 2 <= m <= below
    ends_in_count = any(len(row.fields) == 1 for row in table.rows[1 + m :][:1])
    return fits and (m == below or m > n + 1 or has_few_queries or (ends_in_count and m >= 3))


def _first_line_counts(table: Table) -> Iterator[Concern]:
    """The first line may count what follows: vertices and arcs, or several such graphs."""
    first = table.rows[0]
    is_lone = len(first.fields) == 1
    counts_graphs = is_lone and is_count(first.fields[0]) and _begins_graph(table.rows[1:])
    if _may_count(table) or counts_graphs:
        sizes = leading_counts(table.rows)
        skip = ReadOptions(skip=sizes.lines[-1] if sizes else first.line)
        message = f"this is read as {'a vertex' if is_lone else 'an arc'}, but may be a count"
        yield Concern(message, first.line, None, [as_format("counts"), skip, as_format("edges")])


def _begins_graph(rows: list[SplitLine]) -> bool:
    """Whether the rows begin with a line `n m`, and then m arcs that reach the last vertex."""
    sizes = leading_counts(rows)
    if not sizes or not sizes.m or sizes.m >= len(rows):
        return False
    return all(span({name for row in rows[1 : sizes.m + 1] for name in row.fields[:2]}, sizes.n))


def _first_line_header(table: Table) -> Iterator[Concern]:
    """The first line has the words of a header, or two names that no other line has."""
    first, ends = table.rows[0], table.columns.ends(table.rows[0])
    like_titles = not is_numeric(first) or are_consecutive(first.fields)  # as in pandas' `0,1`
    may_be_csv = like_titles and table.separator in ",;\t"
    others = table.names(1) if may_be_csv else set()
    others_recur = len(others) < 2 * (table.size - 1)
    is_apart = len(set(ends)) == 2 and others_recur and others.isdisjoint(ends)
    is_known = is_header(first) and bool(first.fields[0]) and not is_default_header(first)
    if is_known or (may_be_csv and is_apart):
        message = f"this is read as {arc_text(*ends)}, but may be a header"
        yield Concern(message, first.line, None, [as_format("header"), as_format("edges")])


def _row_numbers(table: Table) -> Iterator[Concern]:
    """The tails count the lines. That is no surprise if the arcs form a path."""
    rows = [row.fields for row in table.rows]
    width = min(map(len, rows))
    is_path = width > 1 and all(row[1] == below[0] for row, below in pairwise(rows))
    if table.columns.tail or table.columns.are_named or is_path:
        return
    if width > 2 and len(rows) > 3 and are_counted(table.rows):
        message = "column 1 is read as the tails, but may number the lines"
        shifted = _columns("2,3,4" if width > 3 else "2,3")
        yield Concern(
            message, table.rows[0].line, None, [shifted, _columns(table.columns.numbers())]
        )


def _further_columns(table: Table) -> Iterator[Concern]:
    """Columns chosen by their places leave others out, or all may be tips or entries."""
    columns, rows = table.columns, table.rows
    wide = max(rows, key=lambda row: len(row.fields))
    width = len(wide.fields)
    if columns.are_named or width < 3:
        return
    square = matrix.divide(rows)
    is_square = square.is_full()
    has_lists = len({row.fields[0] for row in rows}) == table.size and not columns.header
    remedies = [as_format("matrix")] if is_square or columns.header else []
    remedies += [as_format("adjacency")] if has_lists else []
    index_has_words = columns.tail > 0 and not all(is_count(row.fields[0]) for row in rows)
    if index_has_words or width > max(columns.tip, columns.weight or 0) + 1:
        message = f"arcs are read from columns {columns.tail + 1} and {columns.tip + 1}, of {width}"
        message += ", and some columns are ignored"
        remedies += [_columns("1,2" if columns.tail else "2,3")]
        remedies += [_columns("1,3")] if width == 3 else []
    elif (is_square and square.is_plain()) or (has_lists and adjacency.is_closed(rows)):
        message = "the third field is read as a length, but may be a tip or an entry of a matrix"
    else:
        return
    yield Concern(message, wide.line, None, [*remedies, _columns(table.columns.numbers())])


def _words_among_integers(table: Table) -> Iterator[Concern]:
    """At least half the names are integers, and the others are one or share a column with them."""
    names = table.row_names() - {""}
    words = set(filterfalse(INTEGER.fullmatch, names))
    if not words or 2 * len(words) > len(names):
        return
    arcs = [ends for ends in map(table.columns.ends, table.rows) if len(ends) == 2]
    is_mixed = any(len({ends[k] in words for ends in arcs}) > 1 for k in (0, 1))
    if is_mixed or (len(words) == 1 and len(names) > 2):
        row = next(row for row in table.rows if words.intersection(table.columns.ends(row)))
        word = next(filter(words.__contains__, table.columns.ends(row)))
        message = f"`{word[:40]}` is read as a vertex, though most are integers"
        others = [ReadOptions(skip=row.line), _columns("1,3")] if row is table.rows[0] else []
        yield Concern(message, row.line, _NO_ARC, [*others, _columns(table.columns.numbers())])


def _names_in_comments(table: Table) -> Iterator[Concern]:
    """A comment among the data is just a name, and the lines below it do not begin with that."""
    lines = table.file.text.split("\n") if table.comments else []
    tails = {row.line: row.fields[0] for row in table.rows}
    names = set(tails.values())
    for line in table.comments:
        name = lines[line - 1].lstrip("#%/ ").rstrip()
        if name in names and tails.get(line + 1, name) != name:
            message = f"this is read as a comment, but `{name[:40]}` is a vertex"
            yield Concern(message, line, None, [_columns(table.columns.numbers())])


_SIGNS = (  # each with the option that settles it
    (_odd_names, "columns"),
    (_other_separator, "separator"),
    (_first_line_counts, "skip"),
    (_first_line_header, "skip"),
    (_row_numbers, "columns"),
    (_words_among_integers, "columns"),
    (_further_columns, "columns"),
    (_names_in_comments, "columns"),
)


def _signs(table: Table, format: str, graph: Graph) -> Iterator[Concern]:
    first = table.rows[0]
    if not graph.m and format != "counts":
        message = "every line is read as a vertex, and none as an arc"
        marks = (mark for mark in "\t,;|:/- " if mark in first.fields[0])
        yield Concern(message, first.line, None, [ReadOptions(separator=mark) for mark in marks])
    if format == "adjacency":
        yield from _odd_names(table, are_lists=True)
    elif format != "matrix":
        for sign, option in _SIGNS:
            is_settled = getattr(table.file.options, option) is not None
            knows_first_arc = option == "skip" and format != "edges"
            if not (is_settled or knows_first_arc):
                yield from sign(table)


def look_for_misreading(table: Table, format: str, graph: Graph) -> None:
    """Give the file a caveat, if its format was guessed and there is a sign against the guess."""
    file = table.file
    if not table.rows or file.options.input_format or OWN.match(file.text):
        return
    if sign := next(_signs(table, format, graph), None):
        file.concerns.append(sign._replace(is_caveat=True))
