"""Reads edge lists: plain ones, those after an index column, and those under a header."""

from __future__ import annotations

from dataclasses import replace

from mmix.graphbase.formats.arcs import BOTH_WAYS
from mmix.graphbase.formats.edges import OWN
from mmix.graphbase.formats.edges.building import NO_ARC_HINT, build_graph
from mmix.graphbase.formats.edges.header import Columns, columns_of, find_header, has_weights
from mmix.graphbase.formats.edges.splitting import SplitLine
from mmix.graphbase.formats.edges.table import Table
from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.formats.weights import INTEGER
from mmix.graphbase.graph import Graph


def read(table: Table) -> Graph:
    """A line is a vertex, or a tail, a tip and perhaps a weight. Further fields are ignored."""
    file, rows, own = table.file, table.rows, OWN.match(table.file.text)
    for row in rows if table.bracketed else ():
        if not 2 <= len(row.fields) == len(rows[0].fields) <= 3:
            message = "every item must be a pair, or else every item a pair and a weight"
            raise file.error(message, row.line)
    weight = 2 if has_weights(rows, 2) else None
    if weight and not own:
        file.assume("the third field gives the lengths")
    used = 3 if weight else 2
    if wide := next((row for row in rows if len(row.fields) > used and row.whole is None), None):
        clause = f"fields after the {'third' if weight else 'second'} are ignored"
        hint = "a header chooses the columns; for further tips, give --input-format adjacency"
        file.doubt(clause, wide.line, hint)
    graph = build_graph(table, Columns(weight=weight))
    if own and own[1] and (int(own[1]), int(own[2])) != (graph.n, graph.m):
        file.assume("the sizes in line 1 are out of date")
    return graph


def read_after_index(table: Table) -> Graph:
    """The first column is left out, and the rest is a plain edge list."""
    table = table.without_bulk()
    if short := next((row for row in table.rows if len(row.fields) < 2), None):
        raise table.file.error("nothing follows the index", short.line)
    table.file.assume("column 1 is an index")
    return read(replace(table, rows=[replace(row, fields=row.fields[1:]) for row in table.rows]))


def _note_second_header(file: GraphFile, rows: list[SplitLine], columns: Columns) -> None:
    """Units or types may stand under the names of the columns. They occur in no other line."""
    places = (columns.tail, columns.tip)
    ends = [{name for k, name in enumerate(row.fields) if k in places} for row in rows[:1000]]
    if len(ends) > 1 and rows[0].fields[1:] and all(map(ends[0].isdisjoint, ends[1:])):
        kinds = {(name[:1].isalpha(), name[:1].isdigit()) for name in ends[0]}
        others = {(name[:1].isalpha(), name[:1].isdigit()) for end in ends[1:] for name in end}
        if len(ends[0]) == 1 or kinds.isdisjoint(others):
            clause = f"line {rows[0].line} is taken for an arc, but may belong to the header"
            file.doubt(clause, rows[0].line, NO_ARC_HINT)


def read_under_header(table: Table) -> Graph:
    """The header says which columns are used. Lines above one in known words are a title."""
    file = table.file
    if not table.rows:
        raise file.error("there is no header", None)
    if len(table.rows[0].fields) == 1 and find_header(table.rows, table.separator) is None:
        file.assume(f"line {table.rows[0].line} is a title or the number of arcs")
        return read(replace(table, rows=table.rows[1:]))
    place = find_header(table.rows, table.separator) or 0
    header = table.rows[place]
    if place:
        file.assume(f"what is above line {header.line} is a title")
    columns = columns_of(header, table.rows[place + 1 :])
    if bulk := table.bulk:
        plain = Columns(0, 1, None if columns.weight is None else 2, None, columns.header)
        if columns != plain or "\n".join(columns.header[:2]) in bulk.text:
            table = table.without_bulk()
        elif columns.weight is None:
            table.bulk = bulk.without_weights()
    if len(names := columns.header) < 2:
        raise file.error("a header needs two columns at least, for tails and tips", header.line)
    shown = [f"`{name[:40]}`" if name else f"column {k}" for k, name in enumerate(names, 1)]
    tails, tips = shown[columns.tail], shown[columns.tip]
    file.assume(f"line {header.line} is a header, and arcs go from {tails} to {tips}")
    if columns.weight is not None:
        file.assume(f"{shown[columns.weight]} gives the lengths")
    rows = [
        row for row in table.rows[place + 1 :] if row.fields != header.fields or _is_data(header)
    ]
    if len(rows) < len(table.rows) - place - 1:
        file.assume("copies of the header are left out")
    graph = build_graph(replace(table, rows=rows), columns)
    _note_second_header(file, rows, columns)
    direction = columns.direction if BOTH_WAYS in file.assumptions else None
    used = (columns.tail, columns.tip, columns.weight, direction)
    if ignored := [name for k, name in enumerate(shown) if k not in used]:
        listed = ", ".join(ignored) if len(ignored) <= 5 else f"{len(ignored):,} other columns"
        file.assume(f"{listed} {'are' if ignored[1:] else 'is'} ignored")
    return graph


def _is_data(header: SplitLine) -> bool:
    """Whether a copy of the header is an arc, as one of pandas' `0,1` is."""
    return all(map(INTEGER.fullmatch, header.fields))
