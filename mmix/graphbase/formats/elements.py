"""GML and GraphML both list nodes with ids, and edges that refer to them."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from mmix.graphbase.formats.arcs import ArcCollector, checked_name
from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.formats.weights import means_weight
from mmix.graphbase.graph import Graph


class Elements:
    """The nodes and edges so far. An edge may come before its nodes, so ids are numbered apart."""

    def __init__(self, file: GraphFile) -> None:
        self.file = file
        self.arcs = ArcCollector(file)
        self._names: list[str] = []
        self._numbers: dict[str, int] = {}
        self._vertex: list[int | None] = []  # for each number
        self._lines: list[int] = []  # where each is first used
        self._weight_key: str | None = None

    def _number(self, line: int, sort: str, attributes: Mapping[str, str], key: str) -> int:
        if key not in attributes:
            raise self.file.error(f"this {sort} has no `{key}`", line)
        number = self._numbers.setdefault(attributes[key], len(self._vertex))
        if number == len(self._vertex):
            self._vertex.append(None)
            self._lines.append(line)
        return number

    def add_node(self, line: int, attributes: Mapping[str, str], name: str) -> None:
        number = self._number(line, "node", attributes, "id")
        if self._vertex[number] is not None:
            raise self.file.error(f"two nodes have the id `{attributes['id'][:40]}`", line)
        self._vertex[number] = len(self._names)
        self._names.append(checked_name(name, self.file, line))

    def add_edge(
        self, line: int, attributes: Mapping[str, str], data: Mapping[str, str], directed: bool
    ) -> None:
        """The first key of any edge's `data` that means a weight gives the lengths of all."""
        tail = self._number(line, "edge", attributes, "source")
        tip = self._number(line, "edge", attributes, "target")
        self._weight_key = self._weight_key or next(filter(means_weight, data), None)
        self.arcs.add(tail, tip, line, data.get(self._weight_key or ""), directed)

    def graph(self) -> Graph:
        for id, vertex, line in zip(self._numbers, self._vertex, self._lines, strict=True):
            if vertex is None:
                raise self.file.error(f"no node has the id `{id[:40]}`", line)
        return self.arcs.graph(self._names, self._weight_key, np.array(self._vertex, np.int64))
