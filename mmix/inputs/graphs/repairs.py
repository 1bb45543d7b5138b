"""Changing a digraph a little, so that it has a property that some problem asks for."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from mmix.graphbase.graph import Graph, Ints
from mmix.graphbase.operations import undirected
from mmix.inputs.graphs.ground_truth import GroundTruth


def keeping(graph: Graph, arcs: Ints | NDArray[np.bool_]) -> Graph:
    """The digraph with only these of its arcs."""
    lengths = None if graph.lengths is None else graph.lengths[arcs]
    tails, tips = graph.tails[arcs], graph.tips[arcs]
    return Graph.from_arrays(graph.n, tails, tips, graph.id, graph.names, lengths)


def _firsts(graph: Graph, keys: Ints) -> Graph:
    """Only the first arc with each key."""
    return keeping(graph, np.sort(np.unique(keys, return_index=True)[1]))


def _acyclic(graph: Graph) -> Graph:
    strong = GroundTruth(graph).strong
    return keeping(graph, (strong[graph.tails] != strong[graph.tips]) | (graph.tails > graph.tips))


def _simple(graph: Graph) -> Graph:
    graph = keeping(graph, graph.tails != graph.tips)
    return _firsts(graph, graph.tails * graph.n + graph.tips)


def _with_cycle(graph: Graph) -> Graph:
    """With an arc from each vertex to the one before it, and from the first to the last."""
    vertices = np.arange(graph.n)
    tails, tips = np.append(graph.tails, vertices), np.append(graph.tips, np.roll(vertices, 1))
    lengths = None if graph.lengths is None else np.append(graph.lengths, vertices % 7 + 1)
    return Graph.from_arrays(graph.n, tails, tips, graph.id, graph.names, lengths)


def repaired(graph: Graph) -> Iterator[tuple[str, Graph]]:
    """Each property, with a graph that has it."""
    yield "acyclic", (acyclic := _acyclic(graph))
    yield "simple", (simple := _simple(graph))
    yield "symmetric", undirected(graph)
    yield "strongly connected", (connected := _with_cycle(graph))
    yield "simple and symmetric", undirected(simple)
    yield "simple, symmetric and connected", undirected(_simple(connected))
    yield "bipartite", (bipartite := keeping(simple, (simple.tails + simple.tips) % 2 == 1))
    yield "bipartite and symmetric", undirected(bipartite)
    yield "a forest", _firsts(acyclic, acyclic.tips)
    downward = keeping(connected, connected.tails > connected.tips)
    yield "acyclic with one source", downward
    yield "a tree", _firsts(downward, downward.tips)
    yield "a mapping", _firsts(connected, connected.tails)
