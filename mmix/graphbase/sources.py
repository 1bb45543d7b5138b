"""From what a user calls a graph to the graph, and from a graph to a file."""

from __future__ import annotations

import difflib
import importlib
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from mmix.errors import Diagnostic, InputError
from mmix.files import atomic_output, clean_lines, read_bytes
from mmix.graphbase.graph import Graph
from mmix.graphbase.limits import MAX_FILE_BYTES
from mmix.graphbase.registry import GENERATORS, parse_call
from mmix.library import builtin_graphs

WRITERS = {"txt": "edges.writing", "gb": "gb_writing", "dot": "dot", "svg": "svg"}
"""For each format that can be written, its module in `formats`."""

_SUFFIXES = {"gv": "dot", "edges": "txt", "edgelist": "txt", "el": "txt", "": "txt"}
_FOREIGN = (
    (rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd", "compressed", "unpack it first"),
    (rb"PK\x03\x04|\xd0\xcf\x11\xe0", "a workbook or an archive", "save the arcs as CSV"),
    (
        rb"\s*+(strict\s++)?(di)?graph\b[^\n{]{0,200}+\s*+\{(?!['}])",
        "in DOT, which is only written",
        None,
    ),
    (rb"\s*+<(\?xml|graphml|gexf|svg|!DOCTYPE|html)", "XML or HTML", None),
    (rb'\s*+(\{\s*+"|\[\s*+[\[{])', "JSON", None),
    (rb"\s*+graph\s*+\[", "in GML", None),
    (rb"\s*+\*[Vv]ertices\s", "in the format of Pajek", None),
    (rb"\{\\rtf|%PDF-", "a formatted document", "save it as plain text"),
    (rb'\* File "\w+\.dat"', "GraphBase data", "use roget() or words() with --sgb-data FOLDER"),
)


def _refuse_foreign(data: bytes, file: str) -> None:
    for pattern, what, hint in _FOREIGN:
        if re.match(pattern, data[:1000]):
            hint = hint or "a graph file is an edge list, a .gb file or a Matrix Market file"
            raise InputError(Diagnostic(f"the file is {what}", file, hint=hint))


def parse_graph(data: bytes, file: str) -> Graph:
    """The graph in the contents of a file, whose format is told by how it begins."""
    from mmix.graphbase.formats import gb_reading, market
    from mmix.graphbase.formats.edges import reading

    data = clean_lines(data, file)
    _refuse_foreign(data, file)
    if (at := data.find(b"\0")) >= 0:
        line = data.count(b"\n", 0, at) + 1
        raise InputError(Diagnostic("the file is not text: it has a NUL byte", file, line))
    if not data or data.isspace():
        hint = "for the graph without vertices, write a comment line"
        raise InputError(Diagnostic("the file is empty", file, hint=hint))
    suffix = Path(file).suffix.lower()
    if re.match(rb"\s*+%%?MatrixMarket", data, re.IGNORECASE):
        return market.read(data, file)
    if suffix == ".gb" or re.search(rb"(?m)^ ?\* GraphBase graph \(", data[:10_000]):
        return gb_reading.read(data, file)
    return market.read(data, file) if suffix == ".mtx" else reading.read(data, file)


def _unknown(spec: str) -> InputError:
    known = {name: name for name in builtin_graphs()}
    known |= {name: f"'{generator.signature}'" for name, generator in GENERATORS.items()}
    close = difflib.get_close_matches(spec.partition("(")[0].lower(), known, 1, 0.7)
    hint = f"did you mean {known[close[0]]}?" if close else "`mmix list` shows the built-in ones"
    message = "no such file, built-in graph or generator call"
    return InputError(Diagnostic(message, spec, hint=hint))


def load_graph(spec: str | Path, sgb_data: str | Path | None = None) -> Graph:
    """The graph that `spec` names: a built-in graph, a file or a generator call.

    A Path is always a file, and `-` is standard input. `sgb_data` is the folder with the
    GraphBase's .dat files; it defaults to the environment variable SGB_DATA.
    """
    path = Path(spec)
    if isinstance(spec, str):
        exists = bool(spec) and os.path.lexists(spec)
        if not exists and (call := parse_call(spec)):
            return call[0].make(*call[1], sgb_data=sgb_data)
        if spec == "-":
            return parse_graph(_standard_input(), "stdin")
        if spec in (builtin := builtin_graphs()):
            path = builtin[spec]
        elif not exists:
            raise _unknown(spec)
    return parse_graph(read_bytes(path, MAX_FILE_BYTES, "a graph file"), str(path))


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
