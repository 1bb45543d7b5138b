"""Reads the DOT language of Graphviz, by recursive descent through its grammar."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

from mmix.errors import InputError
from mmix.graphbase.formats.arcs import ArcCollector, checked_name, unescaped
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
_GROUPED = re.compile(r"\d{1,3}(?:,\d{3})+")
_USED = ("len", "weight", "label", "dir", "key")  # of the attributes of edges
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


@dataclass
class _Subgraph:
    """A name opens the same subgraph again only within the same parent."""

    parent: _Subgraph | None = None
    depth: int = 0
    children: dict[str, _Subgraph] = field(default_factory=dict)
    members: set[int] = field(default_factory=set)
    defaults: dict[str, str] = field(default_factory=dict)
    """What its own `edge [...]` statements have said."""

    def include(self, vertex: int) -> None:
        """Make the vertex a member of this subgraph, and of all that it lies in."""
        subgraph: _Subgraph | None = self
        while subgraph and vertex not in subgraph.members:
            subgraph.members.add(vertex)
            subgraph = subgraph.parent


class _Parser:
    """A parser that is `only_counting` keeps no edges, but checks their number."""

    def __init__(self, file: GraphFile, only_counting: bool = False) -> None:
        self.file = file
        self.tokens = _tokens(file)
        self.token = next(self.tokens)
        self.vertex: dict[str, int] = {}
        self.edges: list[_Edge] = []
        self.places: dict[tuple[int, int, str | None], int] = {}  # of edges that may be repeated
        self.strict, self.directed = False, True
        self.only_counting = only_counting
        self.counted, self.arcs = False, 0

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
        self.directed = keyword.kind == "digraph"
        if self.token.kind == "id":
            self.id()
        self.block(_Subgraph(), {})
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
        return {key: value for key, value in found.items() if key in _USED}

    def block(self, subgraph: _Subgraph, inherited: dict[str, str]) -> None:
        """The statements between braces. Edges have the `inherited` attributes by default."""
        if subgraph.depth > _DEEPEST:
            raise self.file.error(f"subgraphs may nest at most {_DEEPEST} deep", self.token.line)
        self.expect("{")
        defaults = inherited | subgraph.defaults
        while not self.take("}"):
            if self.take("edge"):
                subgraph.defaults |= self.attributes()
                defaults = inherited | subgraph.defaults
            elif self.take("graph", "node"):
                self.attributes()
            elif not self.take(";"):
                self.statement(subgraph, defaults)

    def statement(self, subgraph: _Subgraph, defaults: dict[str, str]) -> None:
        """Such as `a -> {b c} -> d [len=2]`."""
        line, ends = self.token.line, [self.end(subgraph, defaults)]
        while arrow := self.take("->", "--"):
            if self.directed != (arrow.kind == "->"):
                message = "a `digraph` has arcs `->`, and a `graph` has edges `--`"
                raise self.file.error(message, arrow.line)
            ends.append(self.end(subgraph, defaults))
        attributes = self.attributes()
        with_defaults = defaults | attributes if attributes else defaults
        for tails, tips in pairwise(ends):
            self.count(len(tails) * len(tips), line)
            if tails and tips and not self.only_counting:
                for tail, tip in product(_in_order(tails), _in_order(tips)):
                    self.add(_Edge(tail, tip, line, with_defaults), attributes)

    def count(self, edges: int, line: int) -> None:
        """Check the limit on arcs. Once subgraphs multiply them, count those of the whole file."""
        self.arcs += edges if self.directed else 2 * edges
        if self.only_counting:
            check_size(len(self.vertex), self.arcs, self.file.name, line)
        elif self.arcs > len(self.file.text) and not self.counted:
            _Parser(self.file, only_counting=True).graph()
            self.counted = True

    def add(self, edge: _Edge, stated: dict[str, str]) -> None:
        """Add an edge. If its key or `strict` makes it an old one, add what is `stated` to that."""
        key, place = stated.get("key"), len(self.edges)
        if self.strict or key is not None:
            u, v = edge[:2] if self.directed else sorted(edge[:2])
            place = self.places.setdefault((u, v, None if self.strict else key), place)
        if place == len(self.edges):
            self.edges.append(edge)
        elif key in (None, (old := self.edges[place]).attributes.get("key")):
            self.edges[place] = old._replace(attributes=old.attributes | stated)

    def end(self, within: _Subgraph, defaults: dict[str, str]) -> set[int] | list[int]:
        """A subgraph or a list of nodes; or an assignment `key = value`, which has no vertices."""
        if self.take("subgraph") or self.token.kind == "{":
            subgraph = _Subgraph(within, within.depth + 1)
            if self.token.kind == "id":
                subgraph = within.children.setdefault(self.id(), subgraph)
            if self.token.kind == "{":
                self.block(subgraph, defaults)
            return subgraph.members
        vertices: list[int] = []
        while not vertices or self.take(","):
            name = checked_name(self.id(), self.file, self.token.line)
            if self.take("="):
                self.id()
                break
            while self.take(":"):  # a port
                self.id()
            vertices.append(self.vertex.setdefault(name, len(self.vertex)))
            within.include(vertices[-1])
        return vertices


def _in_order(end: set[int] | list[int]) -> list[int]:
    """A list keeps its order. A subgraph's members are in the order of the whole graph."""
    return sorted(end) if isinstance(end, set) else end


def _length_key(edges: list[_Edge]) -> str | None:
    """`len` or `weight`; or else `label`, if that is an integer on every edge."""
    for key in ("len", "weight"):
        if any(edge.attributes.get(key) for edge in edges):
            return key
    labels = (edge.attributes.get("label", "") for edge in edges)
    integers = all(whole_number(x) is not None or _GROUPED.fullmatch(x) for x in labels)
    return "label" if integers else None


def _as_drawn(name: str) -> str:
    return _ESCAPE.sub(lambda found: found[1] or unescaped(found[2] or ""), name)


def read(file: GraphFile) -> Graph:
    """The vertices have their ids as names, and are in order of first appearance."""
    parser = _Parser(file)
    parser.graph()
    edges, directed = parser.edges, parser.directed
    if directed and any(edge.attributes.get("dir", "forward") != "forward" for edge in edges):
        file.assume("`dir`, which only moves arrowheads, is ignored")
    arcs, key = ArcCollector(file), _length_key(edges)
    for tail, tip, line, attributes in edges:
        arcs.add(tail, tip, line, attributes.get(key or ""), directed)
    return arcs.graph(list(map(_as_drawn, parser.vertex)), key)
