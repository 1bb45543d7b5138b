"""Reads GML, in which a file is a list of keys and values, and a value may be such a list."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator
from typing import NamedTuple

from mmix.graphbase.formats.arcs import unescaped
from mmix.graphbase.formats.elements import Elements
from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.formats.weights import INTEGER
from mmix.graphbase.graph import Graph

_SPACE = r"(?:\s++|#.*+)*+"
_ITEM = re.compile(
    rf"""{_SPACE}(?:(?P<key>[A-Za-z_][\w.-]*+){_SPACE}(?P<value>\[|"[^"]*+"|[^\s"\[\]]++)"""
    r"|(?P<close>\])|(?P<end>\Z)|(?P<stray>\S))"
)
_IDS = ("id", "source", "target")
_LISTS = (("graph",), ("graph", "node"), ("graph", "edge"))


class _List(NamedTuple):
    path: tuple[str, ...]
    """Its key, after those of the lists around it."""
    line: int
    values: dict[str, str]
    """What it holds besides lists, with any quotes."""


def _lists(file: GraphFile) -> Iterator[_List]:
    """Each list of a graph, a node or an edge, when it is closed."""
    stack = [_List((), 1, {})]
    line, at = 1, 0
    for item in _ITEM.finditer(file.text):
        key, value, inner = item["key"], item["value"], stack[-1]
        start = item.start("key" if key else item.lastgroup or 0)
        line, at = line + file.text.count("\n", at, start), start
        if key:
            path = (*inner.path[:2], key.lower())  # three keys show that a list is of no interest
            if value == "[":
                stack.append(_List(path, line, {}))
            elif path in _LISTS:
                raise file.error(f"expected `[` after `{key}`", line)
            elif key in _IDS and key in inner.values and inner.path in _LISTS:
                raise file.error(f"`{key}` is given twice", line)
            else:
                inner.values[key] = value
        elif item["close"] and inner.path:
            if stack.pop().path in _LISTS:
                yield inner
        elif item["end"] is None:
            raise file.error("expected a key and its value, such as `id 1` or `node [`", line)
    if len(stack) > 1:
        raise file.error("this `[` is not closed", stack[-1].line, "is the file cut short?")


def _text(value: str) -> str:
    return unescaped(value[1:-1]) if value[0] == '"' else value


def _id(value: str) -> str:
    """An id is an integer, so 01 and +1 are 1. Some programs write strings."""
    return str(int(value)) if INTEGER.fullmatch(value) else _text(value)


def read(file: GraphFile) -> Graph:
    """A node is called by its label, or else its id. Edges are undirected unless `directed 1`."""
    elements, graphs = Elements(file), list[_List]()
    for found in _lists(file):
        path, line, values = found
        ids = {key: _id(values[key]) for key in _IDS if key in values}
        if graphs and path[-1] != "graph":
            continue  # a second graph, which is refused below
        if path[-1] == "node":
            elements.add_node(line, ids, _text(values.get("label", values.get("id", '""'))))
        elif path[-1] == "edge":
            elements.add_edge(line, ids, {key: _text(x) for key, x in values.items()}, True)
        else:
            graphs.append(found)
    if len(graphs) != 1:
        message = f"the file must have one `graph [...]`, but has {len(graphs)}"
        raise file.error(message, graphs[1].line if graphs else None)
    directed = _id(graphs[0].values.get("directed", "0"))
    if directed not in ("0", "1"):
        raise file.error(f"`directed` must be 0 or 1, not `{directed[:40]}`", graphs[0].line)
    elements.arcs.directed = array("b", [directed == "1"]) * len(elements.arcs)
    return elements.graph()
