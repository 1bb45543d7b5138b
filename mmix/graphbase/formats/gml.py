"""Reads GML, in which a file is a list of keys and values, and a value may be such a list."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from mmix.graphbase.formats.elements import Element, graph_of
from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.graph import Graph

_SPACE = r"(?:\s++|#.*+)*+"
_ITEM = re.compile(
    rf"""{_SPACE}(?:(?P<key>[A-Za-z_][\w.-]*+){_SPACE}(?P<value>\[|"[^"]*+"|[^\s"\[\]]++)"""
    r"|(?P<close>\])|(?P<end>\Z)|(?P<stray>\S))"
)


class _Pair(NamedTuple):
    line: int
    key: str
    value: str | list[_Pair]


def _parse(file: GraphFile) -> list[_Pair]:
    lists: list[list[_Pair]] = [[]]
    line, at = 1, 0
    for item in _ITEM.finditer(file.text):
        start = item.start("key" if item["key"] else item.lastgroup or 0)
        line, at = line + file.text.count("\n", at, start), start
        if (value := item["value"]) == "[":
            lists[-1].append(_Pair(line, item["key"], inner := list[_Pair]()))
            lists.append(inner)
        elif value:
            lists[-1].append(_Pair(line, item["key"], html.unescape(value.strip('"'))))
        elif item["close"] and len(lists) > 1:
            lists.pop()
        elif item["end"] is None:
            raise file.error("expected a key and its value, such as `id 1` or `node [`", line)
    if len(lists) > 1:
        raise file.error("this `[` is not closed", lists[-2][-1].line, "is the file cut short?")
    return lists[0]


def _lists(file: GraphFile, pairs: list[_Pair], wanted: str) -> Iterator[tuple[int, list[_Pair]]]:
    for line, key, value in pairs:
        if key.lower() == wanted:
            if isinstance(value, str):
                raise file.error(f"expected `[` after `{key}`", line)
            yield line, value


def _values(file: GraphFile, pairs: list[_Pair]) -> dict[str, str]:
    values: dict[str, str] = {}
    for line, key, value in pairs:
        if key in values and key in ("id", "source", "target"):
            raise file.error(f"`{key}` is given twice", line)
        if isinstance(value, str):
            values[key] = value
    return values


def read(file: GraphFile) -> Graph:
    """As the format has it, a graph is undirected unless it says `directed 1`."""
    graphs = list(_lists(file, _parse(file), "graph"))
    if len(graphs) != 1:
        line = graphs[1][0] if graphs else None
        raise file.error(f"the file must have one `graph [...]`, but has {len(graphs)}", line)
    line, pairs = graphs[0]
    if (directed := _values(file, pairs).get("directed", "0")) not in ("0", "1"):
        raise file.error(f"`directed` must be 0 or 1, not `{directed[:40]}`", line)

    def elements(key: str) -> list[Element]:
        found = ((line, _values(file, inner)) for line, inner in _lists(file, pairs, key))
        return [Element(line, values, values, directed == "1") for line, values in found]

    return graph_of(file, elements("node"), elements("edge"))
