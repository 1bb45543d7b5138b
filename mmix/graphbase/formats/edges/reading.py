"""Reads edge lists: takes off any counts or header, chooses the columns, and makes the graph."""

from __future__ import annotations

import re
from dataclasses import replace

from mmix.graphbase.formats.edges import OWN, counts
from mmix.graphbase.formats.edges.building import build_graph
from mmix.graphbase.formats.edges.header import (
    MAX_HEADING,
    Columns,
    column_places,
    columns_of,
    find_header,
    has_weights,
    is_numeric,
)
from mmix.graphbase.formats.edges.splitting import SplitLine
from mmix.graphbase.formats.edges.table import Table
from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.graph import Graph
from mmix.graphbase.operations import asymmetric_arc, undirected
from mmix.graphbase.read_options import ReadOptions

_OPENING_COMMENTS = re.compile(r"(?:[#%].*+\n){0,30}")
# As KONECT and SNAP put it, or as in `# weighted, undirected`.
_SAYS_UNDIRECTED = re.compile(
    r"(?im)^% ?sym\s|^[#%] ?(?:an? )?(?:(?:un)?weighted,? )?undirected(?: graph)?(?:[:,.]| \(|$)"
)


def _commented_header(table: Table) -> SplitLine | None:
    """The comment just above the first row, if it has a word for each column, as SNAP's have."""
    if not table.rows or (line := table.rows[0].line - 1) < 1:
        return None
    text = table.file.text.split("\n", line)[line - 1]
    separator = None if table.separator == " " else table.separator
    fields = [field.strip() for field in text.lstrip("#%").split(separator)]
    is_header = text.startswith(("#", "%")) and len(fields) == len(table.rows[0].fields)
    return SplitLine(line, fields) if is_header else None


def _take_header(table: Table, header: SplitLine) -> None:
    """Take the header off the table, with what is above it and with any copies of it."""
    file = table.file
    if table.rows[0].line < header.line:
        file.assume(f"what is above line {header.line} is a title")
    file.assume(f"line {header.line} is a header")
    table.comments = [line for line in table.comments if line != header.line]
    columns = zip(header.fields[:2], table.bulk.columns if table.bulk else (), strict=False)
    if all(isinstance(column, list) and name in column for name, column in columns):
        table.unpack_bulk()  # it may hold copies of the header
    below = [row for row in table.rows if row.line > header.line]
    table.rows = [row for row in below if row.fields != header.fields or is_numeric(header)]
    if len(table.rows) < len(below):
        file.assume("copies of the header are left out")


def _header_with_names(table: Table, chosen: list[int | str]) -> SplitLine:
    """The row, or the comment, that has the names which --columns gives."""
    for row in (*table.rows[:MAX_HEADING], _commented_header(table)):
        if row and column_places(chosen, row.fields):
            return row
    names = " and ".join(f"`{name}`" for name in chosen if isinstance(name, str))
    line = table.rows[0].line if table.rows else None
    raise table.file.error(f"no header has {names}", line, "give its names, or numbers from 1")


def _find_header(table: Table, format: str) -> SplitLine | None:
    """The header, if the options or the format call for one, or a comment names many columns."""
    file, rows, chosen = table.file, table.rows, table.file.options.chosen_columns()
    if any(isinstance(column, str) for column in chosen):
        return _header_with_names(table, chosen)
    if format == "edges" and not chosen and (comment := _commented_header(table)):
        is_needed = len(comment.fields) > 3 and columns_of(comment, rows).are_named
        return comment if is_needed else None
    if format != "header" or not rows:
        return None
    place = find_header(rows, table.separator)
    if place is None and len(rows[0].fields) == 1:
        file.assume(f"line {rows[0].line} is a title or the number of arcs")
        table.rows = rows[1:]
        return None
    return rows[place or 0]


def _choose_columns(table: Table, format: str, header: SplitLine | None) -> Columns:
    """The columns that the user chose, or that the header names, or else the first ones."""
    rows = table.rows
    if header:
        columns = columns_of(header, rows)
    else:
        tail = 1 if format == "index" else 0
        columns = Columns(tail, tail + 1, tail + 2 if has_weights(rows, tail + 2) else None)
    if not (chosen := table.file.options.chosen_columns()):
        return columns
    places = column_places(chosen, list(columns.header))
    widest = max(rows, key=lambda row: len(row.fields), default=None)
    if widest and max(places) >= (width := max(len(widest.fields), len(columns.header))):
        message = f"there is no column {max(places) + 1}: the last is column {width}"
        raise table.refusal(message, widest.line, "choose other columns")
    return replace(Columns.at(places), header=columns.header)


def _tell_columns(table: Table, graph: Graph) -> None:
    file, columns = table.file, table.columns
    width = len(columns.header) or max((len(row.fields) for row in table.rows), default=0)
    if columns.header or (columns.tail, columns.tip) != (0, 1):
        file.assume(f"arcs go from {columns.title(columns.tail)} to {columns.title(columns.tip)}")
    if columns.weight is not None and graph.lengths is not None:
        file.assume(f"{columns.title(columns.weight)} gives the lengths")
    used = (columns.tail, columns.tip, columns.weight, columns.direction)
    if ignored := [columns.title(k) for k in range(width) if k not in used]:
        listed = ", ".join(ignored) if len(ignored) <= 5 else f"{len(ignored):,} other columns"
        file.assume(f"{listed} {'are' if ignored[1:] else 'is'} ignored")


def _heeding_comments(file: GraphFile, graph: Graph) -> Graph:
    """The graph, made symmetric if its opening comments say that it is undirected."""
    opening = _OPENING_COMMENTS.match(file.text)
    comments = opening[0] if opening else ""
    past_them = ReadOptions(skip=comments.count("\n"))
    if comments.startswith("% bip "):
        message = "tails and tips are read as one set of vertices, but the file says `bip`"
        file.caveat(message, 1, past_them, advice="give the two sides different names")
    mention = re.search(r"(?im)\bundirected\b|^% ?sym\s", comments)
    if not mention or not asymmetric_arc(graph):
        return graph
    line = file.line_at(mention.start())
    if _SAYS_UNDIRECTED.search(comments):
        file.warn("it says that it is undirected, so each arc gets a mate", line, past_them)
        return undirected(graph)
    clause = "a line is one arc, though a comment has the word `undirected`"
    file.warn(clause, line, advice="--undirected adds the reverse arcs")
    return graph


def read(table: Table, format: str) -> Graph:
    """A line is a vertex, or has a tail, a tip and perhaps a weight."""
    file = table.file
    for row in table.rows if table.bracketed and file.options.columns is None else ():
        if not 2 <= len(row.fields) == len(table.rows[0].fields) <= 3:
            message = "every item must be a pair, or else every item a pair and a weight"
            raise file.error(message, row.line)
    sizes = counts.take_counts(table) if format == "counts" else None
    if header := _find_header(table, format):
        _take_header(table, header)
    table.columns = _choose_columns(table, format, header)
    graph = build_graph(table)
    _tell_columns(table, graph)
    if own := OWN.match(file.text):
        if own[1] and (int(own[1]), int(own[2])) != (graph.n, graph.m):
            file.assume("the sizes in line 1 are out of date")
        return graph
    graph = _heeding_comments(file, graph)
    return counts.with_all_vertices(file, graph, sizes) if sizes else graph
