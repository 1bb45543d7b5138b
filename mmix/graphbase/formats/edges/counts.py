"""Edge lists that begin with their sizes, as those of textbooks and contests do."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from mmix.graphbase.formats.arcs import Numbered, is_count
from mmix.graphbase.formats.edges.splitting import SplitLine
from mmix.graphbase.formats.edges.table import Table
from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.graph import Graph
from mmix.graphbase.limits import check_size
from mmix.graphbase.read_options import ReadOptions, as_format


class Sizes(NamedTuple):
    """What the first line or two of a file say, if they are counts."""

    lines: list[int]
    n: int
    m: int | None

    def __str__(self) -> str:
        if self.m is None:
            return f"line {self.lines[0]} is the number of vertices"
        where = "line {} has" if len(self.lines) == 1 else "lines {} and {} are"
        return f"{where.format(*self.lines)} the numbers of vertices and arcs"


def leading_counts(rows: list[SplitLine]) -> Sizes | None:
    """A line `n m`, a line `n`, or that and a line `m`."""
    if not rows or len(rows[0].fields) > 2 or not all(map(is_count, rows[0].fields)):
        return None
    lines, (n, *m) = [rows[0].line], map(int, rows[0].fields)
    if not m and rows[1:] and len(rows[1].fields) == 1 and is_count(rows[1].fields[0]):
        return Sizes([*lines, rows[1].line], n, int(rows[1].fields[0]))
    return Sizes(lines, n, m[0] if m else None)


def span(names: set[str], n: int) -> tuple[bool, bool]:
    """Whether these may be among n vertices, and whether they reach the last of those."""
    if not all(map(is_count, names)):
        return len(names) == n, len(names) == n
    low, high = min(map(int, names), default=0), max(map(int, names), default=-1)
    last = n - 1 if low == 0 else n
    return high <= last, high == last


def take_counts(table: Table) -> Sizes:
    """Take the counts off the table. Under --input-format counts, also what follows the arcs."""
    file, sizes = table.file, leading_counts(table.rows)
    if sizes is None:
        line = table.rows[0].line if table.rows else None
        raise file.error("expected the number of vertices, perhaps with that of arcs", line)
    check_size(sizes.n, sizes.m or 0, file.name, sizes.lines[0])
    table.rows = table.rows[len(sizes.lines) :]
    file.assume(str(sizes))
    if (m := sizes.m) is None:
        return sizes
    if m < table.size and file.options.input_format == "counts":
        table.unpack_bulk()
        file.warn(f"what follows arc {m:,} is left out", table.rows[m].line)
        table.rows = table.rows[:m]
    elif m != table.size:
        message = f"this line calls for {m:,} arcs, but {table.size:,} lines follow"
        remedies = as_format("counts"), ReadOptions(skip=sizes.lines[-1])
        advice = "see if the file is cut short" if table.size < m else None
        raise file.refusal(message, sizes.lines[-1], *remedies, advice=advice)
    if lone := next((row for row in table.rows if len(row.fields) < 2), None):
        raise file.error("the tip of the arc is missing", lone.line)
    return sizes


def with_all_vertices(file: GraphFile, graph: Graph, sizes: Sizes) -> Graph:
    """The graph with the vertices that no arc mentions.

    Unless the arcs show otherwise, they are numbered from 1, or from 0 under counts on two lines.
    """
    names, n = graph.names or (), sizes.n
    numbers = list(map(int, names)) if all(map(is_count, names)) else None
    if numbers is not None and len(set(numbers)) == graph.n:
        low, high = min(numbers, default=1), max(numbers, default=0)
        first = 0 if low == 0 or (len(sizes.lines) == 2 and high < n) else 1
        if high < first + n:
            file.assume(f"the vertices are numbered from {first}")
            vertex = np.array(numbers, np.int64) - first
            tails, tips = vertex[graph.tails], vertex[graph.tips]
            named = Numbered(n) if first else None
            return Graph.from_arrays(n, tails, tips, graph.id, named, graph.lengths)
    if graph.n != n:
        found = f"one is {max(numbers):,}" if numbers else f"the arcs name {graph.n:,}"
        message = f"this line calls for {n:,} vertices, but {found}"
        raise file.refusal(
            message, sizes.lines[0], ReadOptions(skip=sizes.lines[-1], input_format="edges")
        )
    return graph
