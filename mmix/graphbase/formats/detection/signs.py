"""Signs that a table was misread. None of them changes the graph.

If what came out is unlike a list of arcs, the first sign brings a warning and a caveat.
If the file could be a plain list of arcs, but was taken for something else, there is a warning.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import filterfalse, pairwise

from mmix.graphbase.formats import adjacency, matrix
from mmix.graphbase.formats.arcs import are_consecutive, is_count, oddity
from mmix.graphbase.formats.edges import header
from mmix.graphbase.formats.edges.counts import span
from mmix.graphbase.formats.edges.splitting import SplitLine
from mmix.graphbase.formats.edges.table import Table
from mmix.graphbase.formats.graph_file import Concern, arc_text
from mmix.graphbase.formats.weights import INTEGER, NUMBER
from mmix.graphbase.graph import Graph
from mmix.graphbase.read_options import as_format

_SEPARATOR = re.compile(r"[\t,;| ]")

_Signs = Iterator[tuple[int, str]]  # each is a line, and what is odd about it


def _stray_words(table: Table) -> set[str]:
    """The names that are no integers, in a column where others are, if most names are."""
    names = table.row_names()
    words = set(filterfalse(INTEGER.fullmatch, names))
    if not 0 < 2 * len(words) <= len(names):
        return set()
    is_mixed = any(len({ends[k] in words for _, ends in table.arcs()}) > 1 for k in (0, 1))
    return words if is_mixed or len(words) == 1 < len(names) - 1 else set()


def _of_names(line: int, names: list[str], stray_words: set[str]) -> _Signs:
    for name in names:
        if why := oddity(name) or (name in stray_words and "most are integers"):
            yield line, f"`{name[:40]}` is read as a vertex, but {why}"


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
    names = {name.lstrip("-") for _, ends in table.arcs(1) for name in ends}  # as in 2-SAT
    is_bound = span(names, n)[0] or not any(map(is_count, names))
    if not others:
        lists_vertices = all(len(row.fields) == 1 for row in table.rows[:3])
        return not lists_vertices and (is_bound or str(n) in names)
    leaves_queries = len(others) == 1 and others[0] >= max(3, n - 1)
    return is_bound and (table.size - 1 in others or leaves_queries)


def _may_be_header(table: Table) -> bool:
    """Whether the first line has known names of columns, or names that no other line has."""
    first = table.rows[0]
    is_one_of_many = header.is_default_header(first) and any(table.arcs(1))
    if header.is_header(first) and first.fields[0] and not is_one_of_many:
        return True
    like_titles = not header.is_numeric(first) or are_consecutive(first.fields)  # pandas' `0,1`
    if not like_titles or table.separator not in ",;\t":
        return False
    others = table.names(1)
    others_recur = len(others) < 2 * (table.size - 1)
    return others_recur and others.isdisjoint(table.columns.ends(first))


def _of_first_line(table: Table) -> _Signs:
    line, fields = table.rows[0].line, table.rows[0].fields
    has_arrow = table.separator == "->" and len(fields) > 1
    like_counts = len(fields) <= 3 and all(map(is_count, fields)) and not has_arrow
    if like_counts and table.size > 1 and _may_count(table):
        yield line, "this is read as data, but may be a count"
    if len(ends := table.columns.ends(table.rows[0])) == 2 and _may_be_header(table):
        yield line, f"this is read as {arc_text(*ends)}, but may be a header"


def _of_units(table: Table) -> _Signs:
    """Under a header, the first names begin with another kind of character than all the others."""
    ends, others = table.columns.ends(table.rows[0]), table.row_names(1)
    kinds = [{(x[:1].isalpha(), x[:1].isdigit()) for x in names} for names in (ends, others)]
    if others and len(ends) == 2 and kinds[0].isdisjoint(kinds[1]):
        yield table.rows[0].line, f"this is read as {arc_text(*ends)}, but may belong to the header"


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


def _of_comments(table: Table) -> _Signs:
    lines, names = table.file.text.split("\n"), table.row_names()
    for line in table.comments:
        name = lines[line - 1].lstrip("#%/ ").rstrip()
        if name in names and not "".join(lines[line : line + 1]).startswith(name):
            yield line, f"this is read as a comment, but `{name[:40]}` is a vertex"


def _signs(table: Table, format: str, graph: Graph) -> _Signs:
    """The signs against what was guessed. What an option says is not questioned."""
    options, columns, first = table.file.options, table.columns, table.rows[0]
    if not graph.m and format != "counts" and not options.separator:
        yield first.line, "every line is read as a vertex, and none as an arc"
    if format == "adjacency":
        for row in table.rows:
            yield from _of_names(row.line, row.fields, set())
    elif columns.are_named:  # so that little was guessed, but units may follow the header
        if options.skip is None:
            yield from _of_units(table)
    elif format != "matrix":
        if not options.separator:
            yield from _of_separator(table)
        if options.skip is None and format == "edges":
            yield from _of_first_line(table)
        if options.columns is None:
            words = _stray_words(table)
            for row in table.rows:
                yield from _of_names(row.line, columns.ends(row), words)
            yield from _of_comments(table) if table.comments else ()
            yield from _of_columns(table)


def _could_be_plain(rows: list[SplitLine], format: str) -> bool:
    """Whether the rows are all pairs, or all pairs with numbers, but for lone names or a title."""
    known = next(filter(header.is_header, rows[: header.MAX_HEADING]), None)
    if format == "header" and known and not header.is_numeric(rows[0]):
        return header.is_default_header(known)
    if format == "counts" and len(rows[0].fields) == 2 and header.is_numeric(rows[1]):
        n, m = map(int, rows[0].fields)
        if m > n:  # as an arc, it would lead past all the vertices
            return False
    arcs = [row.fields for row in (rows if format == "counts" else rows[1:]) if row.fields[1:]]
    are_weighted = all(len(arc) == 3 and NUMBER.fullmatch(arc[2]) for arc in arcs)
    return are_weighted or all(len(arc) == 2 for arc in arcs)


def look_for_misreading(table: Table, rows: list[SplitLine], format: str, graph: Graph) -> None:
    """Warn of what speaks against the guess. `rows` still has any counts and header."""
    file = table.file
    if table.rows and (sign := next(_signs(table, format, graph), None)):
        line, message = sign
        others = table.remedies(line) if format != "adjacency" else []
        file.caveat(message, line, *others, as_format(format))
    elif (
        format not in ("edges", "pairs")
        and not file.options.columns
        and _could_be_plain(rows, format)
    ):
        others = [as_format("header")] if format == "matrix" else []
        remedies = as_format("edges"), *others, as_format(format)
        message = f"the format is taken to be `{format}`, but this could be a plain list of arcs"
        file.concerns.append(Concern(message, rows[0].line, remedies=remedies))
