"""Reads GraphML. The nodes and edges of nested graphs belong to the whole."""

from __future__ import annotations

import re
from typing import NamedTuple, NoReturn
from xml.parsers import expat

from mmix.graphbase.formats.elements import Elements
from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.graph import Graph

_DECLARATION = re.compile(r"\A(?P<kept>\s*+)<\?xml[^>]*+>")
_EXTERNAL_DTD = re.compile(
    r"""(?P<kept><!DOCTYPE\s++\S++\s++)(?:SYSTEM|PUBLIC)(?:\s++(?:"[^"]*+"|'[^']*+'))++"""
)
_DIRECTED = {"directed": True, "true": True, "1": True}
_DIRECTED |= {"undirected": False, "false": False, "0": False}


class _Edge(NamedTuple):
    line: int
    attributes: dict[str, str]
    data: dict[str, str]
    directed: bool


class _GraphmlParser:
    def __init__(self, file: GraphFile) -> None:
        self.file = file
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.EntityDeclHandler = lambda *_: self.refuse("XML entities are not expanded")
        self.elements = Elements(file)
        self.open: list[tuple[str, dict[str, str]]] = [("", {})]
        self.directed: list[bool] = []  # for each open graph
        self.graphs = 0
        self.key_names: dict[str, str] = {}
        self.defaults: dict[str, str] = {}  # of the edges' data
        self.edges: list[_Edge] = []  # those that are open
        self.text: list[str] = []
        self.depth_in_data = 0

    def refuse(self, message: str) -> NoReturn:
        raise self.file.error(message, self.parser.CurrentLineNumber)

    def direction(self, word: str) -> bool:
        if word.lower() not in _DIRECTED:
            self.refuse(f"`{word[:40]}` does not say whether edges are directed")
        return _DIRECTED[word.lower()]

    def start(self, name: str, attributes: dict[str, str]) -> None:
        tag, line = name.rpartition(":")[2], self.parser.CurrentLineNumber
        self.open.append((tag, attributes))
        if self.depth_in_data or tag in ("data", "default"):  # which may hold any XML
            self.depth_in_data += 1
            self.text.clear()
            self.parser.CharacterDataHandler = self.text.append
        elif tag == "key":
            id = attributes.get("id", "")
            self.key_names[id] = attributes.get("attr.name", id)
        elif tag == "graph":
            self.graphs += not self.directed
            if self.graphs > 1:
                self.refuse("a second graph begins here; give each its own file")
            if "edgedefault" not in attributes:
                self.file.assume("a graph without `edgedefault` is directed")
            self.directed.append(self.direction(attributes.get("edgedefault", "directed")))
        elif tag in ("hyperedge", "locator"):
            self.refuse(f"a <{tag}> is not read")
        elif tag in ("node", "edge") and not self.directed:
            self.refuse(f"this <{tag}> is outside any <graph>")
        elif tag == "node":
            self.elements.add_node(line, attributes, attributes.get("id", ""))
        elif tag == "edge":
            own = attributes.get("directed")
            directed = self.direction(own) if own else self.directed[-1]
            self.edges.append(_Edge(line, attributes, dict(self.defaults), directed))

    def end(self, name: str) -> None:
        tag, attributes = self.open.pop()
        parent, above = self.open[-1]
        if not self.depth_in_data:
            if tag == "graph":
                self.directed.pop()
            elif tag == "edge":
                self.elements.add_edge(*self.edges.pop())
            return
        self.depth_in_data -= 1
        self.parser.CharacterDataHandler = None
        value = "".join(self.text).strip()
        if self.depth_in_data:
            return
        if (parent, tag) == ("edge", "data"):
            key = attributes.get("key", "")
            self.edges[-1].data[self.key_names.get(key, key)] = value
        elif (parent, tag) == ("key", "default") and above.get("for", "all") in ("edge", "all"):
            self.defaults[self.key_names.get(above.get("id", ""), "")] = value


def _blank_lines(found: re.Match[str]) -> str:
    """What to put in place of a match: its part that is to be kept, and as many lines."""
    return found["kept"] + "\n" * found[0][len(found["kept"]) :].count("\n")


def read(file: GraphFile) -> Graph:
    """The vertices have their ids as names."""
    handler = _GraphmlParser(file)
    # The text is decoded already, and a blank line above the declaration does no harm.
    text = _DECLARATION.sub(_blank_lines, file.text, count=1)
    # Where there is a DTD that it has not seen, expat drops unknown entities without a word.
    text = _EXTERNAL_DTD.sub(_blank_lines, text, count=1)
    try:
        handler.parser.Parse(text.encode(), True)
    except expat.ExpatError as error:
        message = f"the XML is not well formed: {expat.ErrorString(error.code)}"
        unknown = error.code == expat.errors.codes[expat.errors.XML_ERROR_UNDEFINED_ENTITY]
        hint = "write the letter itself, as é for &eacute;" if unknown else None
        raise file.error(message, error.lineno, hint) from None
    if not handler.graphs:
        raise file.error("a GraphML file needs a <graph>", None)
    return handler.elements.graph()
