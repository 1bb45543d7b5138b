"""GML and GraphML both list nodes with ids, and edges that refer to them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from mmix.graphbase.formats.arcs import ArcCollector, checked_name
from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.formats.weights import weight_key
from mmix.graphbase.graph import Graph


class Element(NamedTuple):
    """A node or an edge. `own` has what the format defines, and `data` what the user adds."""

    line: int
    own: Mapping[str, str]
    data: Mapping[str, str]
    directed: bool = True


def graph_of(file: GraphFile, nodes: Sequence[Element], edges: Sequence[Element]) -> Graph:
    """A node is called by its label, or else by its id."""

    def needed(element: Element, sort: str, key: str) -> str:
        if key not in element.own:
            raise file.error(f"this {sort} has no `{key}`", element.line)
        return element.own[key]

    vertex: dict[str, int] = {}
    names = []
    for v, node in enumerate(nodes):
        if vertex.setdefault(id := needed(node, "node", "id"), v) != v:
            raise file.error(f"two nodes have the id `{id[:40]}`", node.line)
        names.append(checked_name(node.own.get("label", id), file, node.line))
    if key := weight_key(dict.fromkeys(key for edge in edges for key in edge.data)):
        file.assume(f"`{key}` gives the lengths")
    arcs = ArcCollector(file)
    for edge in edges:
        tail, tip = needed(edge, "edge", "source"), needed(edge, "edge", "target")
        for end in (tail, tip):
            if end not in vertex:
                raise file.error(f"no node has the id `{end[:40]}`", edge.line)
        arcs.add(vertex[tail], vertex[tip], edge.line, edge.data.get(key or ""), edge.directed)
    return arcs.graph(names)
