"""Reads adjacency matrices: an entry in row i and column j, unless it is 0, is an arc i → j."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

from mmix.graphbase.formats.arcs import Arcs, checked_name
from mmix.graphbase.formats.edges.splitting import SplitLine
from mmix.graphbase.formats.edges.table import Table
from mmix.graphbase.formats.weights import NUMBER
from mmix.graphbase.graph import Graph

_NO_ARC = re.compile(r"[-+]?(?:0*+[.,]?0*+(?:e[-+]?\d+)?|na|inf|infinity|∞)", re.IGNORECASE)


def is_no_arc(entry: str) -> bool:
    return entry == "0" or bool(_NO_ARC.fullmatch(entry))


class Square(NamedTuple):
    """The rows of a matrix, without the names above them. `labelled` rows began with theirs too."""

    rows: list[SplitLine]
    names: list[str] | None = None
    labelled: bool = False
    corner: str = ""


def divide(rows: list[SplitLine]) -> Square:
    """Above the entries may stand the number of vertices, or their names."""
    top, body, n = rows[0].fields, rows[1:], len(rows) - 1
    widest = max((len(row.fields) for row in body), default=0)
    firsts = [row.fields[0].lower() for row in body]
    if n and len(top) <= n + 1 and [x.lower() for x in top[-n:]] == firsts:
        corner = top[0] if len(top) > n else ""
        if widest == n + 1 or not top[0]:
            names = [row.fields[0] for row in body]
            # Cells at the end of a row may be empty.
            body = [replace(r, fields=r.fields[1:] + [""] * (n + 1 - len(r.fields))) for r in body]
            return Square(body, names, True, corner)
    if top == [str(n)] and n:
        return Square(body)
    if len(top) == n == widest and not any(map(NUMBER.fullmatch, top)):
        return Square(body, top)
    return Square(rows)


def read(table: Table) -> Graph:
    """The entries are the lengths. Vertices without names are numbered from 0."""
    file, rows = table.file, table.without_bulk().rows
    square = divide(rows) if rows else Square([])
    n, arcs = len(square.rows), Arcs(file)
    first = rows[-1].fields[0] if rows else ""
    if not (square.labelled or NUMBER.fullmatch(first) or is_no_arc(first)):
        message = "the rows of a matrix must have the names of its columns, in the same order"
        raise file.error(message, rows[0].line)
    if n < len(rows):
        what = "names the vertices" if square.names else "is the number of vertices"
        file.assume(f"line {rows[0].line} {what}")
    file.assume("an entry other than 0 is an arc from its row to its column")
    for tail, row in enumerate(square.rows):
        if len(row.fields) != n:
            message = f"a matrix of {n:,} rows has {n:,} entries in each, not {len(row.fields):,}"
            raise file.error(message, row.line)
        for tip, entry in enumerate(row.fields):
            if not is_no_arc(entry):
                if not NUMBER.fullmatch(entry):
                    raise file.error(f"the entry `{entry[:40]}` is not a number", row.line)
                arcs.add(tail, tip, row.line, entry)
    names = square.names or map(str, range(n))
    return arcs.graph([checked_name(name, file, rows[0].line) for name in names])
