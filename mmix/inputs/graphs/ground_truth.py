"""What is true of a graph, worked out without MMIX: the measure of every program's answer.

A small graph is judged by the definitions, through its reachability relation.
A large one is left to scipy.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from mmix.graphbase.graph import Graph, Ints

if TYPE_CHECKING:
    from scipy.sparse import csr_array

SMALL_N = 128
SMALL_M = 20_000


def sparse_matrix(n: int, starts: Ints, tips: Ints) -> csr_array[np.float64]:
    """An adjacency matrix for scipy, whose graph routines want no entry twice."""
    from scipy.sparse import csr_array

    entries = (np.ones(len(tips)), tips.astype(np.int32), starts.astype(np.int32))
    matrix: csr_array[np.float64] = csr_array(entries, shape=(n, n))
    matrix.sum_duplicates()
    return matrix


def greatest_members(labels: Ints) -> Ints:
    """For each vertex, the greatest vertex with the same label. Labels are less than n."""
    greatest = np.zeros(len(labels), np.int64)
    np.maximum.at(greatest, labels, np.arange(len(labels)))
    return greatest[labels]


def _strong_by_scipy(graph: Graph) -> Ints:
    from scipy.sparse.csgraph import connected_components

    matrix = sparse_matrix(graph.n, graph.starts, graph.tips)
    return greatest_members(connected_components(matrix, connection="strong")[1].astype(int))


class GroundTruth:
    """Properties of one graph, each computed when first asked for."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.small = graph.n <= SMALL_N and graph.m <= SMALL_M

    def parameter(self, name: str) -> int:
        """m, n, r or s."""
        value: int = getattr(self.graph if name in ("m", "n") else self, name)
        return value

    @cached_property
    def reach(self) -> list[int]:
        """Bit w of reach[v] says that w is reachable from v (Warshall's algorithm)."""
        reach = [1 << v for v in range(self.graph.n)]
        for v, tips in enumerate(self.graph.successors()):
            for w in tips:
                reach[v] |= 1 << w
        for k in range(self.graph.n):
            bit, beyond = 1 << k, reach[k]
            reach = [row | beyond if row & bit else row for row in reach]
        return reach

    @cached_property
    def strong(self) -> Ints:
        """For each vertex, the greatest vertex of its strong component."""
        if self.small:  # two vertices reach each other exactly when they reach the same set
            greatest = {row: v for v, row in enumerate(self.reach)}
            return np.array([greatest[row] for row in self.reach], np.int64)
        return _strong_by_scipy(self.graph)

    @cached_property
    def s(self) -> int:
        """The number of strong components."""
        if self.small:
            return len(set(self.reach))
        return int(np.count_nonzero(self.strong == np.arange(self.graph.n)))

    @cached_property
    def r(self) -> int:
        """The number of roots of a search that tries the vertices from last to first.

        They are the vertices that no later vertex reaches.
        """
        if not self.small:
            return self._count_roots()
        roots = seen = 0
        for v in reversed(range(self.graph.n)):
            roots += not seen >> v & 1
            seen |= self.reach[v]
        return roots

    def links(self, number: Ints) -> tuple[Ints, Ints]:
        """The arcs between strong components, each once; `number` numbers each vertex's."""
        graph, compact = self.graph, number.astype(np.int32)
        tails, tips = compact.repeat(np.diff(graph.starts)), compact[graph.tips]
        between = tails != tips
        pairs = np.sort(tails[between].astype(np.int64) << 32 | tips[between])
        pairs = pairs[np.diff(pairs, prepend=-1) != 0]
        return pairs >> 32, pairs & 0xFFFFFFFF

    def _count_roots(self) -> int:
        """Shortest paths in the condensation, from a source that is nearest to the last vertices.

        A component holds a root unless its shortest path comes through another component.
        """
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        s = self.s
        rank = np.cumsum(self.strong == np.arange(self.graph.n)) - 1
        tails, tips = self.links(rank[self.strong])
        direct = (s - np.arange(s)) * float(s)
        weights = np.concatenate((np.ones(len(tips)), direct))
        rows = np.concatenate((tails, np.full(s, s))).astype(np.int32)
        columns = np.concatenate((tips, np.arange(s))).astype(np.int32)
        distances = dijkstra(
            csr_array((weights, (rows, columns)), shape=(s + 1, s + 1)), indices=[s]
        )
        return int(np.count_nonzero(distances[0, :s] == direct))
