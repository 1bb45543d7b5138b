"""Edge lists that begin with their sizes, as those of textbooks and contests do."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mmix.graphbase.formats.arcs import Numbered, is_count
from mmix.graphbase.formats.edges import reading
from mmix.graphbase.formats.edges.splitting import SplitLine
from mmix.graphbase.formats.edges.table import Table
from mmix.graphbase.formats.notes import options
from mmix.graphbase.graph import Graph
from mmix.graphbase.limits import check_size


class Sizes(NamedTuple):
    """What the first line or two of a file say, if they are counts."""

    lines: int
    n: int
    m: int | None


def leading_counts(rows: list[SplitLine]) -> Sizes | None:
    """A line `n m`, a line `n`, or that and a line `m`."""
    first, second = ([row.fields for row in rows[:2]] + [[], []])[:2]
    if not 1 <= len(first) <= 2 or not all(map(is_count, first)):
        return None
    if len(first) == 2:
        return Sizes(1, int(first[0]), int(first[1]))
    if len(second) == 1 and is_count(second[0]):
        return Sizes(2, int(first[0]), int(second[0]))
    return Sizes(1, int(first[0]), None)


def _with_all_vertices(table: Table, graph: Graph, n: int, from_0: bool, line: int) -> Graph:
    """The graph with the vertices that no arc mentions. `from_0` settles a doubt."""
    names = graph.names or ()
    numbers = list(map(int, names)) if all(map(is_count, names)) else None
    if numbers is not None and len(set(numbers)) == graph.n:
        low, high = min(numbers, default=1), max(numbers, default=0)
        first = 0 if low == 0 or (from_0 and high < n) else 1
        if high < first + n:
            table.file.assume(f"the vertices are numbered from {first}")
            vertex = np.array(numbers, np.int64) - first
            tails, tips, named = (
                vertex[graph.tails],
                vertex[graph.tips],
                Numbered(n) if first else None,
            )
            return Graph.from_arrays(n, tails, tips, graph.id, named, graph.lengths)
    if graph.n != n:
        named_ones = f"the arcs name {graph.n:,}" if numbers is None else f"one is {max(numbers):,}"
        raise table.file.error(f"this line calls for {n:,} vertices, but {named_ones}", line)
    return graph


def read(table: Table) -> Graph:
    """The vertices are numbered from 0, as Sedgewick has them, or from 1; or all are named."""
    file, sizes = table.file, leading_counts(table.rows)
    if sizes is None:
        line = table.rows[0].line if table.rows else None
        raise file.error("expected the number of vertices, perhaps with that of arcs", line)
    lines, n, m = sizes
    first, last = table.rows[0].line, table.rows[lines - 1].line
    check_size(n, m or 0, file.name, first)
    arcs = table.size - lines
    if m is not None and m < arcs and table.format == "counts":
        table = table.without_bulk()
        file.doubt(f"what follows arc {m:,} is left out", table.rows[lines + m].line)
        table = replace(table, rows=table.rows[: lines + m])
    elif m is not None and m != arcs:
        message = f"this line calls for {m:,} arcs, but {arcs:,} lines follow"
        more = f"if the rest are queries, {options('counts')}; or {options('edges')}"
        raise file.error(message, last, "is the file cut short?" if arcs < m else more)
    body = replace(table, rows=table.rows[lines:])
    if m is not None and (lone := next((row for row in body.rows if len(row.fields) < 2), None)):
        raise file.error("the tip of the arc is missing", lone.line)
    what = "is the number of vertices" if m is None else "the numbers of vertices and arcs"
    if m is not None:
        what = f"has {what}" if lines == 1 else f"and {last} are {what}"
    file.assume(f"{'line' if lines == 1 else 'lines'} {first} {what}")
    return _with_all_vertices(table, reading.read(body), n, lines == 2, first)
