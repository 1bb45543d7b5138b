"""Reads Pajek's .net files: `*Vertices n`, their labels, and then sections of arcs and edges."""

from __future__ import annotations

import re
from collections.abc import Iterator

from mmix.graphbase.formats.arcs import (
    ArcCollector,
    Numbered,
    checked_name,
    is_count,
    numbered_vertex,
    unescaped,
)
from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.formats.weights import NUMBER, whole_number
from mmix.graphbase.graph import Graph
from mmix.graphbase.limits import check_size

_FIELD = re.compile(r'"(?:\\"(?=.*")|[^"])*+"|\S++')
_SECTIONS = ("*network", "*vertices", "*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")

_Lines = list[tuple[int, list[str]]]


def _sections(file: GraphFile) -> Iterator[tuple[str, _Lines]]:
    """The keyword of each section, and its lines, beginning with that of the keyword."""
    keyword, lines = "", _Lines()
    for line, text in enumerate(file.text.split("\n"), 1):
        if not (fields := _FIELD.findall(text)) or fields[0][0] == "%":
            continue
        if fields[0][0] == "*":
            if lines:
                yield keyword, lines
            keyword, lines = fields[0].lower(), []
            if keyword not in _SECTIONS:
                hint = "keep only the sections of one network's vertices, arcs and edges"
                raise file.error(f"a section `{fields[0][:40]}` is not read", line, hint)
        lines.append((line, fields))
    if lines:
        yield keyword, lines


class _Network:
    """In a two-mode network the first `rows` vertices are of one sort, and the rest of another."""

    def __init__(self, file: GraphFile, lines: _Lines) -> None:
        line, (_, *sizes) = lines[0]
        if not 1 <= len(sizes) <= 2 or not all(map(is_count, sizes)):
            raise file.error("expected the number of vertices, as in `*Vertices 5`", line)
        self.file, self.arcs = file, ArcCollector(file)
        self.n, self.rows = int(sizes[0]), min(map(int, sizes))
        check_size(self.n, 0, file.name, line)
        self.labels: dict[int, str] = {}
        for line, (number, *rest) in lines[1:]:
            if (v := self.vertex(number, line)) in self.labels:
                raise file.error(f"vertex {number} is listed twice; is `*Arcs` missing?", line)
            label = rest[0] if rest else number
            if label[0] == '"':
                if len(label) == 1 or label[-1] != '"':
                    raise file.error("a quote is not closed", line)
                label = unescaped(label[1:-1].replace('\\"', '"'))
            self.labels[v] = checked_name(label, file, line)

    def vertex(self, text: str, line: int) -> int:
        return numbered_vertex(text, self.n, self.file, line)

    def add_pairs(self, lines: _Lines, directed: bool) -> None:
        """After any weight come words that say how to draw the arc."""
        for line, fields in lines:
            if len(fields) < 2:
                raise self.file.error("expected two vertices, and perhaps a weight", line)
            weight = fields[2] if len(fields) > 2 and NUMBER.fullmatch(fields[2]) else None
            tail, tip = (self.vertex(end, line) for end in fields[:2])
            self.arcs.add(tail, tip, line, weight, directed)

    def add_lists(self, lines: _Lines, directed: bool) -> None:
        for line, fields in lines:
            tail, *tips = (self.vertex(end.removeprefix("-"), line) for end in fields)
            for tip in tips:
                self.arcs.add(tail, tip, line, None, directed)

    def add_matrix(self, lines: _Lines, first: int) -> None:
        start = self.rows if self.rows < self.n else 0
        width = self.n - start
        entries = [(line, field) for line, fields in lines for field in fields]
        if len(entries) != self.rows * width:
            message = f"the matrix needs {self.rows * width:,} entries, but has {len(entries):,}"
            raise self.file.error(message, first)
        for k, (line, entry) in enumerate(entries):
            if not NUMBER.fullmatch(entry):
                raise self.file.error(f"the entry `{entry[:40]}` is not a number", line)
            if whole_number(entry) != 0:
                self.arcs.add(k // width, start + k % width, line, entry, not start)


def read(file: GraphFile) -> Graph:
    """The vertices have their labels as names, or else their numbers."""
    network = None
    for keyword, lines in _sections(file):
        first, directed = lines[0][0], keyword.startswith("*arcs")
        if network is None and keyword == "*vertices":
            network = _Network(file, lines)
        elif network is None and keyword in ("", "*network"):
            if not keyword or len(lines) > 1:
                file.assume("the text above `*Vertices` is ignored")
        elif network is None:
            raise file.error("`*Vertices` must come first", first)
        elif keyword in ("*network", "*vertices"):
            raise file.error("a second network begins here", first, "give each its own file")
        elif keyword == "*matrix":
            network.add_matrix(lines[1:], first)
        elif keyword.endswith("list"):
            network.add_lists(lines[1:], directed)
        else:
            network.add_pairs(lines[1:], directed)
    if network is None:
        raise file.error("a Pajek file needs a line `*Vertices n`", None)
    return network.arcs.graph(Numbered(network.n, network.labels))
