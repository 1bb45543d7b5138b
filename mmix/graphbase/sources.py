"""From what a user calls a graph to the graph, and from a graph to a file."""

from __future__ import annotations

import difflib
import importlib
import os
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from mmix.errors import Diagnostic, InputError
from mmix.files import atomic_output, read_bytes
from mmix.graphbase import operations
from mmix.graphbase.graph import Graph
from mmix.graphbase.limits import MAX_FILE_BYTES
from mmix.graphbase.read_options import TABLE_OPTIONS, ReadOptions, as_format
from mmix.graphbase.registry import GENERATORS, parse_call
from mmix.library import builtin_graphs

WRITERS = {"txt": "edges.writing", "gb": "gb_writing", "dot": "dot_writing", "svg": "svg"}
"""For each format that can be written, its module in `formats`."""

_SUFFIXES = {"gv": "dot", "edges": "txt", "edgelist": "txt", "el": "txt", "": "txt"}


def parse_graph(data: bytes, file: str, options: ReadOptions | None = None) -> Graph:
    """The graph in the contents of a file."""
    from mmix.graphbase.formats.reading import read

    return read(data, file, options or ReadOptions())


def _unknown(spec: str) -> InputError:
    known = {name: name for name in builtin_graphs()}
    known |= {name: f"'{generator.signature}'" for name, generator in GENERATORS.items()}
    close = difflib.get_close_matches(spec.partition("(")[0].lower(), known, 1, 0.7)
    hint = f"did you mean {known[close[0]]}?" if close else "`mmix list` shows the built-in ones"
    message = "no such file, built-in graph or generator call"
    return InputError(Diagnostic(message, spec, hint=hint))


def load_graph(
    spec: str | Path,
    sgb_data: str | Path | None = None,
    *,
    input_format: str | None = None,
    encoding: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    skip: int | None = None,
    separator: str | None = None,
) -> Graph:
    """The graph that `spec` names: a built-in graph, a file or a generator call.

    A Path is always a file, and `-` is standard input. `sgb_data` is the folder with the
    GraphBase's .dat files; it defaults to the environment variable SGB_DATA.
    The other arguments say how to read a file, as the options of `mmix graph` do.
    """
    options = ReadOptions(False, sgb_data, input_format, encoding, columns, skip, separator)
    return read_graph(spec, options)


def read_graph(spec: str | Path, options: ReadOptions) -> Graph:
    """As `load_graph`, with all the options in one, `undirected` among them."""
    graph = _named_graph(spec, options)
    return operations.undirected(graph) if options.undirected else graph


def _named_graph(spec: str | Path, options: ReadOptions) -> Graph:
    if spec == "-":
        return parse_graph(_standard_input(), "stdin", options)
    builtin = builtin_graphs()
    if not isinstance(spec, str) or (os.path.lexists(spec) and spec not in builtin):
        data = read_bytes(spec, MAX_FILE_BYTES, "a graph file")
        return parse_graph(data, str(Path(spec)), options)
    call = None if os.path.lexists(spec) else parse_call(spec)
    if not call and spec not in builtin:
        raise _unknown(spec)
    options.refuse(TABLE_OPTIONS, f"is for files, and {spec} is none")
    if call:
        graph: Graph = call[0].make(*call[1], sgb_data=options.sgb_data)
        return graph
    graph = parse_graph(builtin[spec].read_bytes(), builtin[spec].name, as_format("edges"))
    return replace(graph, read_as=None)


def _standard_input() -> bytes:
    if len(data := sys.stdin.buffer.read(MAX_FILE_BYTES + 1)) > MAX_FILE_BYTES:
        raise InputError(f"a graph file may have at most {MAX_FILE_BYTES:,} bytes")
    return data


def describe_builtin(path: Path) -> str:
    """What a built-in graph is: the comment in its first line."""
    return path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")


def format_of(path: str | Path) -> str:
    """The format that a file's name asks for."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if (format := _SUFFIXES.get(suffix, suffix)) not in WRITERS:
        hint = "end the name with .txt (an edge list), .gb, .dot or .svg"
        raise InputError(Diagnostic(f"graphs are not written as .{suffix}", str(path), hint=hint))
    return format


def render_graph(graph: Graph, format: str, file: str) -> Iterator[bytes]:
    """The contents of a file in one of the WRITERS' formats, piece by piece."""
    if format not in WRITERS:
        raise InputError(f"the format must be one of {', '.join(WRITERS)}, not {format}")
    yield from importlib.import_module(f"mmix.graphbase.formats.{WRITERS[format]}").write(
        graph, file
    )


def write_graph(graph: Graph, path: str | Path, format: str | None = None) -> None:
    """Write a graph as "txt" (an edge list), "gb", "dot" or "svg"; by default, as the name ends."""
    pieces = render_graph(graph, format or format_of(path), str(path))
    with atomic_output(path) as file:
        file.writelines(pieces)
