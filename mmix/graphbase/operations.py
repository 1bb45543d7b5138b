"""Digraphs made from other digraphs."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from mmix.graphbase.graph import Graph, Ints, stable_order


def reverse(graph: Graph) -> Graph:
    """The digraph with every arc turned round; the arcs into a vertex keep their order."""
    return Graph.from_arrays(graph.n, graph.tips, graph.tails, graph.id, graph.names, graph.lengths)


def _unmated(graph: Graph) -> Ints:
    """The arcs without a mate: the kth arc u → v is the mate of the kth arc v → u."""
    keys = graph.tails * graph.n + graph.tips
    mirrored = np.sort(graph.tips * graph.n + graph.tails)
    if np.array_equal(np.sort(keys), mirrored):
        return keys[:0]
    order = stable_order(keys)
    keys = keys[order]  # searching for keys in their order is kind to the cache
    mate = mirrored.searchsorted(keys) + np.arange(graph.m) - keys.searchsorted(keys)
    return np.sort(order[np.append(mirrored, -1)[np.minimum(mate, graph.m)] != keys])


def asymmetric_arc(graph: Graph) -> tuple[int, int] | None:
    """The first (tail, tip) that has no mate in the other direction. A loop is its own mate."""
    arcs = _unmated(graph)
    return (int(graph.tails[arcs[0]]), int(graph.tips[arcs[0]])) if len(arcs) else None


def undirected(graph: Graph) -> Graph:
    """The digraph with a mate for each arc that lacks one, after the arcs already there."""
    arcs = _unmated(graph)
    if not len(arcs):
        return graph
    tails = np.concatenate((graph.tails, graph.tips[arcs]))
    tips = np.concatenate((graph.tips, graph.tails[arcs]))
    lengths = graph.lengths
    if lengths is not None:
        lengths = np.concatenate((lengths, lengths[arcs]))
    symmetric = Graph.from_arrays(graph.n, tails, tips, graph.id, graph.names, lengths)
    return replace(symmetric, read_as=graph.read_as, caveats=graph.caveats)
