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
    yield "".join(f"  {name};\n" for name in names).encode()
    lengths = notable_lengths(graph)
    template = "  {} -> {};\n" if lengths is None else '  {} -> {} [label="{}"];\n'
    yield from arc_lines(graph, names, template, lengths)
    yield b"}\n"
