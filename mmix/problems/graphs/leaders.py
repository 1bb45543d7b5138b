"""`strong-leaders` and `connected-components`: partitions given by a pointer, LEADER."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from mmix.graphbase.graph import Graph, Ints
from mmix.inputs.graphs.ground_truth import GroundTruth, greatest_members, sparse_matrix
from mmix.problems.answer import NULL, Answer, FinalState, refute
from mmix.problems.answer_parts import AnswerPart, Groups
from mmix.problems.graphs.strong import StrongComponents, verify_partition


class StrongLeaders(StrongComponents):
    """LEADER(v) is the leader of v's strong component; any of its vertices may be that."""

    name = "strong-leaders"
    vertex_fields: ClassVar[tuple[str, ...]] = ("LEADER",)

    def __init__(self, records: FinalState) -> None:
        Answer.__init__(self, records)
        self.leaders = records.pointers("LEADER")


def chase(links: Ints) -> Ints:
    """Where the links from each vertex end: at one that links to itself, or in a circle."""
    for _ in range(len(links).bit_length()):  # each round doubles the distance covered
        if np.array_equal(further := links[links], links):
            break
        links = further
    return links


def neighbours(graph: Graph) -> list[int]:
    """Bit w of entry v says that an arc joins v and w, one way or the other."""
    adjacent = [0] * graph.n
    for v, w in graph.arcs():
        adjacent[v] |= 1 << w
        adjacent[w] |= 1 << v
    return adjacent


def closure(adjacent: list[int], u: int, avoiding: int = 0) -> int:
    """The set of all v with path(u, v), by Reif and Scherlis's (1) or, `avoiding` some, (44)."""
    found = fresh = 1 << u
    while fresh:
        v = fresh.bit_length() - 1
        new = adjacent[v] & ~(found | avoiding)
        found |= new
        fresh ^= new | 1 << v
    return found


def connected_classes(facts: GroundTruth) -> Ints:
    """For each vertex, the greatest vertex of its connected component."""
    graph = facts.graph
    if not facts.small:
        from scipy.sparse.csgraph import connected_components

        matrix = sparse_matrix(graph.n, graph.starts, graph.tips)
        return greatest_members(connected_components(matrix, directed=False)[1].astype(int))
    adjacent = neighbours(graph)
    return np.array([closure(adjacent, v).bit_length() - 1 for v in range(graph.n)], np.int64)


class ConnectedComponents(Answer):
    """The LEADER links of a component all lead to one root, which points to itself, Λ or SENT.

    So a union-find forest will do as it stands. The directions of the arcs are ignored.
    """

    name = "connected-components"
    undirected = True
    vertex_fields = ("LEADER",)

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        n, links = self.graph.n, records.pointers("LEADER", sent=True, null=True)
        links = np.where((links == NULL) | (links == n), np.arange(n), links)
        self.leaders = roots = chase(links)
        refute(
            links[roots] != roots,
            lambda v: f"the LEADER links from {self.graph.name(v)} run into a circle",
        )

    def verify(self, facts: GroundTruth) -> None:
        verify_partition(self.graph, self.leaders, connected_classes(facts), "connected component")

    def listings(self) -> dict[str, AnswerPart]:
        return {"connected": Groups.by_leader("connected component", self.leaders)}

    def figures(self) -> dict[str, int]:
        sizes = np.bincount(self.leaders)
        return {
            "connected_components": int(np.count_nonzero(sizes)),
            "largest_connected": int(sizes.max(initial=0)),
        }
