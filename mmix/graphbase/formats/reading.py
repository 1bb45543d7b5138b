"""From the bytes of a file to its graph: decide the format, call its reader, and tell the user."""

from __future__ import annotations

from dataclasses import replace
from importlib import import_module

from mmix.errors import Diagnostic, InputError, suggest
from mmix.graphbase.formats import READERS, adjacency, matrix
from mmix.graphbase.formats.detection.marks import marked_format
from mmix.graphbase.formats.detection.shapes import table_format
from mmix.graphbase.formats.detection.signs import look_for_misreading
from mmix.graphbase.formats.edges import OWN
from mmix.graphbase.formats.edges import reading as edges
from mmix.graphbase.formats.edges.table import split_table
from mmix.graphbase.formats.graph_file import GraphFile, unpacked
from mmix.graphbase.formats.hints import read_with_hints
from mmix.graphbase.graph import Graph
from mmix.graphbase.limits import MAX_ARCS, MAX_FILE_BYTES
from mmix.graphbase.read_options import ReadOptions, as_format

_LANGUAGES = {name: name for name in ("dimacs", "pajek", "gml", "graphml")}
_LANGUAGES |= {"dot": "dot_reading", "mtx": "market", "gb": "gb_reading"}
"""The formats that are not tables, each with the module that reads it."""


def _read_table(file: GraphFile, format: str | None) -> tuple[str, Graph]:
    """The format, as a report names it, and the graph."""
    if format != "adjacency":
        table = split_table(file)
        format = table_format(table) if format in (None, "csv") else format
    if format == "adjacency":
        table = adjacency.split(file)
    rows = table.rows  # a reader takes any counts and header off the table
    if format == "adjacency":
        graph = adjacency.read(table)
    elif format == "matrix":
        graph = matrix.read(table)
    else:
        graph = edges.read(table, format)
    table.tell_comments()
    is_guessed = not (file.options.input_format or OWN.match(file.text))
    if is_guessed and rows:
        look_for_misreading(table, rows, format, graph)
    return "csv" if table.is_csv and format != "matrix" else format, graph


def _read(file: GraphFile) -> Graph:
    """The graph, with its `read_as` and `caveats`. Warnings are left in the file's `concerns`."""
    options = file.options
    format = options.input_format or marked_format(file)
    if format in _LANGUAGES and (options.columns is not None or options.separator):
        message = f"--columns and --separator are for tables, and this is {READERS[format]}"
        raise file.refusal(message, None, as_format("edges"), advice="leave them out")
    if format in ("adjacency", "matrix"):
        options.refuse(["columns"], f"is for lists of arcs, not for {READERS[format]}")
    if format in _LANGUAGES:
        graph: Graph = import_module(f"{__package__}.{_LANGUAGES[format]}").read(file)
    else:
        format, graph = _read_table(file, format)
    if format == "gb" and not file.assumptions:
        return graph
    ending = file.first_item or ("" if graph.m else "there is no arc")
    clauses = filter(None, (f"Read as {READERS[format]}", *file.assumptions, ending))
    return replace(graph, read_as="; ".join(clauses), caveats=file.caveats)


def read(data: bytes, name: str, options: ReadOptions) -> Graph:
    """The graph, whose `read_as` and `caveats` tell how it was read."""
    if (format := options.input_format) is not None and format not in READERS:
        hint = suggest(format, READERS, f"there are {', '.join(READERS)}")
        raise InputError(Diagnostic(f"no input format is called `{format}`", hint=hint))
    if len(options.chosen_columns()) not in (0, 2, 3):
        raise InputError("for a graph, --columns is TAIL,TIP or TAIL,TIP,LENGTH")
    file = GraphFile(unpacked(data, name, MAX_FILE_BYTES, MAX_ARCS), name, options)
    if not file.text or file.text.isspace():
        if options.skip:
            raise file.error(f"nothing is left after --skip {options.skip}", None)
        raise file.error("the file is empty", None, "for a graph without vertices, write a comment")
    return read_with_hints(file, _read)
