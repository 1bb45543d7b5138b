"""From what a user calls a graph to the graph, and from a graph to a file."""

from __future__ import annotations

import re
from pathlib import Path

from mmix.files import clean_lines, decode, read_bytes, write_atomically
from mmix.graphbase import generators
from mmix.graphbase.formats import gb_reading
from mmix.graphbase.graph import Graph
from mmix.graphbase.limits import MAX_FILE_BYTES
from mmix.library import builtin_graphs


def load_graph(spec: str | Path, sgb_data: str | Path | None = None) -> Graph:
    """A built-in graph, a file or a generator call."""
    if call := re.fullmatch(r"(\w+)\((.*)\)", str(spec)):
        values = [float(a) if "." in a else int(a) for a in call[2].split(",")]
        graph: Graph = getattr(generators, call[1])(*values)
        return graph
    path = builtin_graphs().get(str(spec), Path(spec))
    data = clean_lines(read_bytes(path, MAX_FILE_BYTES, "a graph file"), str(path))
    if data.startswith(b"*"):
        return gb_reading.read(data, str(path))
    rows = [line.split() for line in decode(data).split("\n") if not line.startswith("#")]
    names = list(dict.fromkeys(name for row in rows for name in row))
    if all(name.isdigit() for name in names):
        names.sort(key=int)
    index = {name: v for v, name in enumerate(names)}
    arcs = [(index[row[0]], index[row[1]]) for row in rows if len(row) > 1]
    return Graph.from_arcs(len(names), arcs, path.stem, names)


def write_graph(graph: Graph, path: str | Path) -> None:
    """Write an edge list."""
    lines = [graph.name(v) for v in range(graph.n)]
    lines += [f"{graph.name(u)} {graph.name(v)}" for u, v in graph.arcs()]
    write_atomically(path, "".join(f"{line}\n" for line in lines))
