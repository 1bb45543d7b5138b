"""Reads the DOT language of Graphviz, by recursive descent through its grammar."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from mmix.errors import InputError
from mmix.graphbase.formats.arcs import ArcCollector, checked_name
from mmix.graphbase.formats.detection.marks import DOT_SPACE
from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.formats.weights import whole_number
from mmix.graphbase.graph import Graph
from mmix.graphbase.limits import check_size

_LETTER = r"(?:[A-Za-z_]|[^\0-\x7f])"
_TOKEN = re.compile(
    rf"""{DOT_SPACE} (?: (?P<sign> -> | -- | [{{}}\[\];,:=+] )
                   | (?P<word> {_LETTER}(?:\w++|{_LETTER})*+
                             | -?(?:\.[0-9]++|[0-9]++\.?[0-9]*+) (?!{_LETTER}|\.) )
                   | (?P<string> "(?:[^"\\]|\\[\s\S])*+" )
                   | (?P<html> < ) | (?P<end> \Z ) | (?P<stray> \S ) )""",
    re.VERBOSE,
)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_ANGLE = re.compile("[<>]")
_ESCAPE = re.compile(r'\\(["\\])|\\\n|(&#?\w+;)')
_DEEPEST = 100  # subgraphs


class _Token(NamedTuple):
    kind: str
    """A sign, a keyword, "id" or "end"."""
    text: str
    line: int


def _html_end(file: GraphFile, start: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(file.text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    raise file.error("this `<` is not closed", file.line_at(start))


def _tokens(file: GraphFile) -> Iterator[_Token]:
    line, start, at = 1, 0, 0
    while match := _TOKEN.match(file.text, at):
        kind = match.lastgroup or ""
        line += file.text.count("\n", start, match.start(kind))
        start, at, text = match.start(kind), match.end(), match[kind]
        if kind == "stray":
            hint = 'a name that is neither a word nor a number goes between "quotes"'
            raise file.error(f"`{text}` begins nothing that DOT has", line, hint)
        if kind == "html":
            at = _html_end(file, start)
            yield _Token("id", file.text[start + 1 : at - 1], line)
        elif kind == "string":
            yield _Token("id", text[1:-1].replace("\\\n", ""), line)
        elif kind == "word":
            yield _Token(text.lower() if text.lower() in _KEYWORDS else "id", text, line)
        else:
            yield _Token(text or "end", text, line)


class _Edge(NamedTuple):
    tail: int
    tip: int
    line: int
    attributes: dict[str, str]


class _Parser:
    def __init__(self, file: GraphFile) -> None:
        self.file = file
        self.tokens = _tokens(file)
        self.token = next(self.tokens)
        self.vertex: dict[str, int] = {}
        self.edges: list[_Edge] = []
        self.subgraphs: dict[str, set[int]] = {}
        self.strict, self.arrow = False, "->"

    def take(self, *kinds: str) -> _Token | None:
        if (token := self.token).kind not in kinds:
            return None
        self.token = next(self.tokens)
        return token

    def unexpected(self, wanted: str) -> InputError:
        found = "the file ends" if self.token.kind == "end" else f"found `{self.token.text[:40]}`"
        line = min(self.token.line, self.file.text.rstrip().count("\n") + 1)
        return self.file.error(f"expected {wanted}, but {found}", line)

    def expect(self, sign: str) -> None:
        if not self.take(sign):
            raise self.unexpected(f"`{sign}`")

    def id(self) -> str:
        parts: list[str] = []
        while not parts or self.take("+"):
            if not (token := self.take("id")):
                raise self.unexpected("a name")
            parts.append(token.text)
        return "".join(parts)

    def graph(self) -> None:
        self.strict = bool(self.take("strict"))
        if not (keyword := self.take("graph", "digraph")):
            raise self.unexpected("`graph` or `digraph`")
        self.arrow = "->" if keyword.kind == "digraph" else "--"
        if self.token.kind == "id":
            self.id()
        self.block({}, 0)
        self.take(";")
        if self.token.kind != "end":
            raise self.unexpected("nothing after the one graph")

    def attributes(self) -> dict[str, str]:
        found = {}
        while self.take("["):
            while not self.take("]"):
                key = self.id()
                found[key] = self.id() if self.take("=") else "true"
                self.take(",", ";")
        return found

    def block(self, defaults: dict[str, str], depth: int) -> set[int]:
        """The vertices between braces. `defaults` are the attributes of edges."""
        if depth > _DEEPEST:
            raise self.file.error(f"subgraphs may nest at most {_DEEPEST} deep", self.token.line)
        self.expect("{")
        members: set[int] = set()
        while not self.take("}"):
            if keyword := self.take("graph", "node", "edge"):
                attributes = self.attributes()
                defaults = defaults | attributes if keyword.kind == "edge" else defaults
            elif not self.take(";"):
                members.update(*self.statement(defaults, depth))
        return members

    def statement(self, defaults: dict[str, str], depth: int) -> list[list[int]]:
        """Such as `a -> {b c} -> d [len=2]`. The result is the vertices at each end."""
        line, ends = self.token.line, [self.end(defaults, depth)]
        while arrow := self.take("->", "--"):
            if arrow.kind != self.arrow:
                message = "a `digraph` has arcs `->`, and a `graph` has edges `--`"
                raise self.file.error(message, arrow.line)
            ends.append(self.end(defaults, depth))
        attributes = defaults | self.attributes()
        added = sum(len(tails) * len(tips) for tails, tips in pairwise(ends))
        check_size(len(self.vertex), len(self.edges) + added, self.file.name, line)
        for tails, tips in pairwise(ends):
            self.edges += (_Edge(u, v, line, attributes) for u, v in product(tails, tips))
        return ends

    def end(self, defaults: dict[str, str], depth: int) -> list[int]:
        """A subgraph or a list of nodes; or an assignment `key = value`, which has no vertices."""
        if self.take("subgraph") or self.token.kind == "{":
            members = set[int]()
            if self.token.kind == "id":
                members = self.subgraphs.setdefault(self.id(), members)
            if self.token.kind == "{":
                members |= self.block(defaults, depth + 1)
            return sorted(members)
        vertices: list[int] = []
        while not vertices or self.take(","):
            name = checked_name(self.id(), self.file, self.token.line)
            if self.take("="):
                self.id()
                break
            while self.take(":"):  # a port
                self.id()
            vertices.append(self.vertex.setdefault(name, len(self.vertex)))
        return vertices


def _merged(edges: list[_Edge], directed: bool) -> list[_Edge]:
    """In a strict graph, a repeated edge only adds to the attributes of the first."""
    first: dict[tuple[int, ...], _Edge] = {}
    for edge in edges:
        ends = edge[:2] if directed else tuple(sorted(edge[:2]))
        old = first.get(ends, edge)
        first[ends] = old._replace(attributes=old.attributes | edge.attributes)
    return list(first.values())


def _length_key(edges: list[_Edge]) -> str | None:
    """`len` or `weight`; or else `label`, if that is an integer on every edge."""
    for key in ("len", "weight"):
        if any(key in edge.attributes for edge in edges):
            return key
    labelled = all(whole_number(edge.attributes.get("label", "")) is not None for edge in edges)
    return "label" if edges and labelled else None


def _as_drawn(name: str) -> str:
    return _ESCAPE.sub(lambda found: found[1] or html.unescape(found[2] or ""), name)


def read(file: GraphFile) -> Graph:
    """The vertices have their ids as names, and are in order of first appearance."""
    parser = _Parser(file)
    parser.graph()
    directed = parser.arrow == "->"
    edges = _merged(parser.edges, directed) if parser.strict else parser.edges
    if key := _length_key(edges):
        file.assume(f"`{key}` gives the lengths")
    if any(edge.attributes.get("dir", "forward") != "forward" for edge in edges if directed):
        file.assume("`dir`, which only moves arrowheads, is ignored")
    arcs = ArcCollector(file)
    for tail, tip, line, attributes in edges:
        arcs.add(tail, tip, line, attributes.get(key or ""), directed)
    return arcs.graph(list(map(_as_drawn, parser.vertex)))
