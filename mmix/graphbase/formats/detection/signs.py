"""Signs that a table was misread: what came out does not look like a list of arcs.

No sign changes the graph. The first that is found brings a warning and a caveat, unless the user
has given the option that settles it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import filterfalse, pairwise

from mmix.graphbase.formats import adjacency, matrix
from mmix.graphbase.formats.arcs import are_consecutive, is_count
from mmix.graphbase.formats.edges import header
from mmix.graphbase.formats.edges.counts import span
from mmix.graphbase.formats.edges.table import Table
from mmix.graphbase.formats.graph_file import arc_text
from mmix.graphbase.formats.weights import INTEGER, NUMBER
from mmix.graphbase.graph import Graph
from mmix.graphbase.read_options import as_format

_BRACKET_OR_ARROW = re.compile(r"[\[\]{}<>→]")
_SEPARATOR = re.compile(r"[\t,;| ]")

_Signs = Iterator[tuple[int, str]]  # each is a line, and what is odd about it


def _odd_name(line: int, names: list[str]) -> _Signs:
    for name in filter(None, names):
        if not any(map(str.isalnum, name)):
            yield line, f"`{name[:40]}` is read as a vertex, but is only punctuation"
        elif _BRACKET_OR_ARROW.search(name) or name.count("(") != name.count(")"):
            yield line, f"`{name[:40]}` is read as a vertex, but holds a bracket or an arrow"


def _of_separator(table: Table) -> _Signs:
    """A name holds a separator, while its partner is a number or its parts begin other lines."""
    tails = {row.fields[0] for row in table.rows}
    for line, ends in table.arcs():
        for name, partner in (ends, ends[::-1]):
            could_be_cut = NUMBER.fullmatch(partner) or tails.issuperset(name.split())
            if could_be_cut and _SEPARATOR.search(name):
                yield line, f"this is read as {arc_text(*ends)}, but a name holds a separator"


def _may_count(table: Table) -> bool:
    """Whether the numbers of the first line may count vertices, arcs or whole graphs."""
    n, *others = map(int, table.rows[0].fields)
    arcs = (ends for line, ends in table.arcs() if line > table.rows[0].line)
    names = {name.lstrip("-") for ends in arcs for name in ends}  # 2-SAT has negative ones
    is_bound = span(names, n)[0] or not any(map(is_count, names))
    if not others:
        lists_vertices = all(len(row.fields) == 1 for row in table.rows[:3])
        return not lists_vertices and (is_bound or str(n) in names)
    leaves_queries = len(others) == 1 and others[0] >= max(3, n - 1)
    return is_bound and (table.size - 1 in others or leaves_queries)


def _of_first_line(table: Table) -> _Signs:
    """The first line may count what follows, or has names that no other line has."""
    first, below = table.rows[0], table.size - 1
    ends = table.columns.ends(first)
    if below and len(first.fields) <= 3 and all(map(is_count, first.fields)) and _may_count(table):
        yield first.line, "this is read as data, but may be a count"
    like_titles = not header.is_numeric(first) or are_consecutive(first.fields)  # pandas' `0,1`
    is_odd = (
        header.is_header(first) and bool(first.fields[0]) and not header.is_default_header(first)
    )
    if like_titles and not is_odd and table.separator in ",;\t":
        others = table.names(1)
        is_odd = others.isdisjoint(ends) and len(others) < 2 * below  # though other names recur
    if is_odd and len(ends) == 2:
        yield first.line, f"this is read as {arc_text(*ends)}, but may be a header"


def _of_units(table: Table) -> _Signs:
    """Under a header, the first names begin with another kind of character than all the others."""

    def kinds(names: Iterable[str]) -> set[tuple[bool, bool]]:
        return {(name[:1].isalpha(), name[:1].isdigit()) for name in names}

    ends, others = table.columns.ends(table.rows[0]), table.row_names(1)
    if others and len(ends) == 2 and kinds(ends).isdisjoint(kinds(others)):
        yield table.rows[0].line, f"this is read as {arc_text(*ends)}, but may belong to the header"


def _of_names(table: Table) -> _Signs:
    """A name is odd, or is a word among integers, or stands alone in a comment."""
    arcs, names = list(table.arcs()), table.row_names()
    for row in table.rows:
        yield from _odd_name(row.line, table.columns.ends(row))
    words = set(filterfalse(INTEGER.fullmatch, names))
    is_mixed = any(len({ends[k] in words for _, ends in arcs}) > 1 for k in (0, 1))
    if 2 * len(words) <= len(names) and (is_mixed or len(words) == 1 < len(names) - 1):
        for line, ends in arcs:
            for word in filter(words.__contains__, ends):
                yield line, f"`{word[:40]}` is read as a vertex, though most are integers"
    lines = table.file.text.split("\n") if table.comments else []
    for line in table.comments:
        name = lines[line - 1].lstrip("#%/ ").rstrip()
        if name in names and not "".join(lines[line : line + 1]).startswith(name):
            yield line, f"this is read as a comment, but `{name[:40]}` is a vertex"


def _of_columns(table: Table) -> _Signs:
    """Columns are ignored; or the first may number the lines, or the third hold further tips."""
    columns, rows = table.columns, table.rows
    line, width = rows[0].line, max(len(row.fields) for row in rows)
    if width < 3:
        return
    is_path = all(row.fields[1:2] == below.fields[:1] for row, below in pairwise(rows))
    if not columns.tail and len(rows) > 3 and header.are_counted(rows) and not is_path:
        yield line, "column 1 is read as the tails, but may number the lines"
    index_has_words = columns.tail and not all(is_count(row.fields[0]) for row in rows)
    if index_has_words or width > max(columns.tip, columns.weight or 0) + 1:
        yield line, f"only columns {columns.numbers()} are read, of {width}"
    square = matrix.divide(rows)
    if (square.is_full() and square.is_plain()) or adjacency.is_closed(rows):
        yield line, "column 3 is read as the lengths, but may hold tips or entries of a matrix"


def look_for_misreading(table: Table, format: str, graph: Graph) -> None:
    """Give the file a caveat, if there is a sign against what was guessed."""
    file, options, first = table.file, table.file.options, table.rows[0]
    signs: list[tuple[str, _Signs]] = []  # each with the option that settles it
    if not graph.m and format != "counts":
        no_arc = first.line, "every line is read as a vertex, and none as an arc"
        signs += [("separator", iter([no_arc]))]
    if format == "adjacency":
        signs += [("columns", _odd_name(row.line, row.fields)) for row in table.rows]
    elif table.columns.are_named:  # so that little was guessed
        signs += [("skip", _of_units(table))]
    elif format != "matrix":
        signs += [("separator", _of_separator(table))]
        signs += [("skip", _of_first_line(table))] if format == "edges" else []
        signs += [("columns", _of_names(table)), ("columns", _of_columns(table))]
    for option, found in signs:
        if getattr(options, option) is None and (sign := next(found, None)):
            line, message = sign
            others = table.remedies(option, line) if format != "adjacency" else []
            file.caveat(message, line, *others, as_format(format))
            return
