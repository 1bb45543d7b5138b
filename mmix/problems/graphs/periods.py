"""`periods`: GCD(v) is the gcd of the lengths of all cycles through v, and 0 stands for ∞."""

from __future__ import annotations

import numpy as np

from mmix.graphbase.graph import Graph, Ints
from mmix.inputs.graphs.ground_truth import GroundTruth, sparse_matrix
from mmix.problems.answer import Answer, FinalState, refute
from mmix.problems.answer_parts import AnswerPart, Values


def _closed_walks(graph: Graph) -> Ints:
    """For each vertex, the gcd of the lengths up to n of the cycles through it."""
    adjacent = np.zeros((graph.n, graph.n), np.float32)
    adjacent[graph.tails, graph.tips] = 1
    walks, divisors = adjacent, np.zeros(graph.n, np.int64)
    for length in range(1, graph.n + 1):
        np.gcd(divisors, length, out=divisors, where=walks.diagonal() > 0)
        walks = np.sign(walks @ adjacent)
    return divisors


def _jumps(graph: Graph, strong: Ints) -> Ints:
    """For each vertex, the gcd of the jumps of its arcs, in a breadth-first jungle (answer 58)."""
    from scipy.sparse.csgraph import dijkstra

    inner = strong[graph.tails] == strong[graph.tips]
    starts = np.concatenate(([0], np.cumsum(inner)))[graph.starts]
    tails, tips = graph.tails[inner], graph.tips[inner]
    leaders = np.flatnonzero(strong == np.arange(graph.n))
    matrix = sparse_matrix(graph.n, starts, tips)
    levels = dijkstra(matrix, indices=leaders, unweighted=True, min_only=True).astype(np.int32)
    divisors, busy = np.zeros(graph.n, np.int64), np.flatnonzero(np.diff(starts))
    divisors[busy] = np.gcd.reduceat(levels[tails] + 1 - levels[tips], starts[busy])
    return divisors


def _show(period: int) -> int | None:
    return period or None


class Periods(Answer):
    """Every vertex has its period, not just the leader of its component."""

    name = "periods"
    vertex_fields = ("GCD",)

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        self.periods = records.naturals("GCD")

    def verify(self, facts: GroundTruth) -> None:
        graph, strong = self.graph, facts.strong
        shared = np.zeros(graph.n, np.int64)  # a component has one period, by answer 58(b)
        np.gcd.at(shared, strong, _closed_walks(graph) if facts.small else _jumps(graph, strong))
        truth = shared[strong]
        refute(
            self.periods != truth,
            lambda v: (
                f"GCD({graph.name(v)}) is {self.periods[v]}, but "
                + (f"its period is {truth[v]}" if truth[v] else "it is in no cycle, so should be 0")
            ),
        )

    def listings(self) -> dict[str, AnswerPart]:
        return {"periods": Values("Period of each vertex", self.periods, _show)}
