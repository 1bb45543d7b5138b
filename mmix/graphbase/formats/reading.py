"""From the bytes of a file to its graph: decide the format, and call its reader."""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module

from mmix.errors import Diagnostic, InputError, suggest
from mmix.graphbase.formats import READERS, matrix
from mmix.graphbase.formats.detection.marks import marked_format, refuse_foreign
from mmix.graphbase.formats.detection.rivals import tell_rivals
from mmix.graphbase.formats.detection.shapes import table_format
from mmix.graphbase.formats.edges import counts
from mmix.graphbase.formats.edges import reading as edges
from mmix.graphbase.formats.edges.table import split_table
from mmix.graphbase.formats.graph_file import GraphFile, unpacked
from mmix.graphbase.graph import Graph

_MODULES = {name: name for name in ("adjacency", "dimacs", "pajek", "gml", "graphml")}
_MODULES |= {"dot": "dot_reading", "mtx": "market", "gb": "gb_reading"}
_OF_TABLES = {
    "edges": edges.read,
    "pairs": edges.read,
    "header": edges.read_under_header,
    "index": edges.read_after_index,
    "counts": counts.read,
    "matrix": matrix.read,
}
_USUAL = ("edges", "mtx", "gb")  # a report does not name these, unless it has more to say


def _opened(data: bytes, name: str, encoding: str | None) -> GraphFile:
    data = unpacked(data, name)
    refuse_foreign(data, name)
    file = GraphFile(data, name, encoding)
    if (at := file.text.find("\0")) >= 0:
        raise InputError(
            Diagnostic("the file is not text: it has a NUL byte", name, file.line_at(at))
        )
    if not file.text or file.text.isspace():
        raise file.error("the file is empty", None, "for a graph without vertices, write a comment")
    return file


def _graph(file: GraphFile, format: str | None) -> tuple[str, Graph]:
    """The format, as a report names it, and the graph."""
    format = format or marked_format(file)
    if format not in _MODULES:
        table = split_table(file, format)
        given = format in _OF_TABLES
        format = format if format and given else table_format(table)
        if format in _OF_TABLES:
            graph = _OF_TABLES[format](table)
            table.tell_comments()
            if not given:
                tell_rivals(table, format)
            return "csv" if table.is_csv and format != "matrix" else format, graph
    return format, import_module(f"{__package__}.{_MODULES[format]}").read(file)


def read(data: bytes, name: str, format: str | None, encoding: str | None) -> Graph:
    """The graph, whose `read_as` tells what was assumed."""
    if format is not None and format not in READERS:
        hint = suggest(format, READERS, f"there are {', '.join(READERS)}")
        raise InputError(Diagnostic(f"no input format is called `{format}`", hint=hint))
    file = _opened(data, name, encoding)
    format, graph = _graph(file, format)
    if format in _USUAL and not file.assumptions:
        return graph
    return replace(
        graph, read_as="; ".join([f"Read as {READERS[format]}", *file.assumptions]) + "."
    )
