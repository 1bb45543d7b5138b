"""The true bicomponents of an undirected graph, found without depth-first search.

For a small graph they come from Reif and Scherlis's definitions, for a large one by the method of
Tarjan and Vishkin. Both give each arc a label less than max(m, n); that of a loop means nothing.
"""

from __future__ import annotations

import numpy as np

from mmix.graphbase.graph import Graph, Ints
from mmix.inputs.graphs.ground_truth import GroundTruth, sparse_matrix
from mmix.problems.graphs.leaders import closure, connected_classes, neighbours


def by_definition(graph: Graph) -> Ints:
    """Their (45): the edges u-v and v-w are biconnected if a path from u to w avoids v."""
    adjacent, arcs = neighbours(graph), graph.arcs()
    labels: dict[tuple[int, int], int] = {}
    for a, edge in enumerate(arcs):
        pending = [] if edge in labels or edge[0] == edge[1] else [edge, edge[::-1]]
        while pending:
            u, v = pending.pop()
            if (u, v) in labels:
                continue
            beyond = closure(adjacent, u, avoiding=1 << v) & adjacent[v]
            for w in range(beyond.bit_length()):
                if beyond >> w & 1:
                    labels[w, v] = a
                    pending.append((v, w))
    return np.array([labels.get(edge, a) for a, edge in enumerate(arcs)], np.int64)


def _breadth_first_tree(facts: GroundTruth) -> tuple[Ints, Ints]:
    """The order of a search from a new vertex n, joined once to each component; and the parents."""
    from scipy.sparse.csgraph import breadth_first_order

    graph = facts.graph
    roots = np.flatnonzero(connected_classes(facts) == np.arange(graph.n))
    starts = np.append(graph.starts, graph.m + len(roots))
    matrix = sparse_matrix(graph.n + 1, starts, np.concatenate((graph.tips, roots)))
    order, parents = breadth_first_order(matrix, graph.n, directed=False)
    return order[1:].astype(np.int64), parents[:-1].astype(np.int64)


def _preorder(order: Ints, parents: Ints) -> tuple[Ints, Ints]:
    """The preorder number of each vertex of the tree, and the size of its subtree."""
    pre, sizes, taken = np.ones((3, len(order) + 1), np.int64)
    parent, number, size, used = parents.data, pre.data, sizes.data, taken.data
    for v in order[::-1].data:
        size[parent[v]] += size[v]
    for v in order.data:
        u = parent[v]
        number[v] = number[u] + used[u]
        used[u] += size[v]
    return pre, sizes


def _escapes(graph: Graph, order: Ints, parents: Ints, pre: Ints, sizes: Ints) -> Ints:
    """The vertices from whose subtree an arc leaves the subtree of their parent."""
    lows, highs = pre.copy(), pre.copy()
    for near, far in ((graph.tails, pre[graph.tips]), (graph.tips, pre[graph.tails])):
        np.minimum.at(lows, near, far)
        np.maximum.at(highs, near, far)
    parent, low, high = parents.data, lows.data, highs.data
    for v in order[::-1].data:
        u = parent[v]
        if low[v] < low[u]:
            low[u] = low[v]
        if high[v] > high[u]:
            high[u] = high[v]
    return np.flatnonzero((lows[:-1] < pre[parents]) | (highs[:-1] >= (pre + sizes)[parents]))


def by_spanning_tree(facts: GroundTruth) -> Ints:
    """Let each vertex stand for the tree edge above it, and join those that share a cycle.

    In a breadth-first tree, any other edge runs between two vertices that are unrelated.
    """
    graph = facts.graph
    tails, tips = graph.tails, graph.tips
    order, parents = _breadth_first_tree(facts)
    pre, sizes = _preorder(order, parents)
    escapes = _escapes(graph, order, parents, pre, sizes)
    across = (parents[tails] != tips) & (parents[tips] != tails)
    joined = Graph.from_arrays(
        graph.n,
        np.concatenate((tails[across], escapes)),
        np.concatenate((tips[across], parents[escapes])),
    )
    labels: Ints = connected_classes(GroundTruth(joined))[
        np.where(pre[tails] > pre[tips], tails, tips)
    ]
    return labels


def true_blocks(facts: GroundTruth) -> Ints:
    """A label for each arc: two arcs, not loops, have the same one when in one bicomponent."""
    return by_definition(facts.graph) if facts.small else by_spanning_tree(facts)
