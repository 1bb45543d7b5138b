"""Writes the DOT language of Graphviz."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from mmix.errors import printable
from mmix.graphbase.formats.text import arc_lines, distinct_names, notable_lengths
from mmix.graphbase.graph import Graph


def _quoted(text: str) -> str:
    """A DOT string that Graphviz shows as `text`, expanding neither \\N nor &amp; in it."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'


def write(graph: Graph, file: str) -> Iterator[bytes]:
    """The contents of a DOT file; arcs are labelled with their lengths unless all are 1."""
    if graph.names is not None:
        graph = replace(graph, names=[printable(name) for name in graph.names])
    names = [_quoted(name) for name in distinct_names(graph, file)]
    yield f"digraph {_quoted(printable(graph.id))} {{\n".encode()
    # Graphviz takes a name that begins with % for one of its own, and would draw another.
    nodes = (f"{name} [label={name}]" if name[1] == "%" else name for name in names)
    yield "".join(f"  {node};\n" for node in nodes).encode()
    lengths = notable_lengths(graph)
    template = "  {} -> {};\n" if lengths is None else '  {} -> {} [label="{}"];\n'
    yield from arc_lines(graph, names, template, lengths)
    yield b"}\n"
