"""Writes an edge list that reads back with the same names, vertex order and arc order."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

import numpy as np

from mmix.errors import printable
from mmix.graphbase.formats.edges import EXACT
from mmix.graphbase.formats.text import arc_lines, distinct_names, notable_lengths
from mmix.graphbase.graph import Graph

_BARE = re.compile(r"\w[\w.:/@+-]*")
_NUMERAL = re.compile(r"[1-9][0-9]{0,17}|0")


def _quoted(name: str) -> str:
    if _BARE.fullmatch(name):
        return name
    return json.dumps(name, ensure_ascii=not name.isprintable())


def _ascending(names: list[str]) -> bool:
    return all(map(_NUMERAL.fullmatch, names)) and names == sorted(names, key=int)


def write(graph: Graph, file: str) -> Iterator[bytes]:
    """The contents of the file. Vertices are listed as far as the arcs do not imply them."""
    names = distinct_names(graph, file)
    title = f"# {printable(graph.id)}: n = {graph.n}, m = {graph.m}"
    if graph.names is None or _ascending(names):
        isolated = graph.starts[1:] == graph.starts[:-1]
        isolated[graph.tips] = False
        lines = [title, *(names[v] for v in np.flatnonzero(isolated).tolist())]
    else:
        names = [_quoted(name) for name in names]
        lines = [EXACT, title, *names]
    yield "\n".join([*lines, ""]).encode()
    lengths = notable_lengths(graph)
    yield from arc_lines(graph, names, "{} {}\n" if lengths is None else "{} {} {}\n", lengths)
