"""`arc-times`: a depth-first forest, and in TIME the order in which its search matures the arcs."""

from __future__ import annotations

import numpy as np

from mmix.graphbase.graph import Ints
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.problems.answer import FinalState, refute
from mmix.problems.answer_parts import AnswerPart, Arcs
from mmix.problems.graphs.forest import DepthFirstForest, in_order


class ArcTimes(DepthFirstForest):
    """A nontree arc matures when it is seen; a tree arc, when its tip is finished (exercise 44)."""

    name = "arc-times"
    arc_fields = ("TIME",)

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        self.times, m = records.naturals("TIME", "arc"), self.graph.m
        refute(
            (self.times < 1) | (self.times > m),
            lambda a: f"TIME of {self.arc(a)} is {self.times[a]}, not between 1 and {m}",
        )
        refute(np.bincount(self.times) > 1, lambda time: f"two arcs have TIME = {time}")

    def _search(self) -> tuple[Ints, Ints]:
        """The times and preorder ranks of a search that takes the roots and arcs as claimed.

        The arcs from one vertex mature in the order in which they are taken.
        """
        graph = self.graph
        times, ranks = np.zeros(graph.m, np.int64), np.zeros(graph.n, np.int64)
        time, pre, tips = times.data, ranks.data, graph.tips.data
        arcs, starts = np.lexsort((self.times, graph.tails)).data, graph.starts.data
        seen = matured = 0
        for root in in_order(self.pre).data:
            if pre[root]:
                continue
            pre[root] = seen = seen + 1
            path = [(root, starts[root])]
            while path:
                v, k = path.pop()
                while k < starts[v + 1] and pre[tips[arcs[k]]]:
                    time[arcs[k]] = matured = matured + 1
                    k += 1
                if k < starts[v + 1]:
                    u = tips[arcs[k]]
                    pre[u] = seen = seen + 1
                    path += [(v, k), (u, starts[u])]
        return times, ranks

    def verify(self, facts: GroundTruth) -> None:
        super().verify(facts)
        times, ranks = self._search()
        refute(
            ranks != self.pre,
            lambda v: f"TIME and PRE disagree on when the search comes to {self.graph.name(v)}",
        )
        refute(
            times != self.times,
            lambda a: f"TIME of {self.arc(a)} is {self.times[a]}, but it matures at {times[a]}",
        )

    def listings(self) -> dict[str, AnswerPart]:
        graph, order = self.graph, in_order(self.times)
        matured = Arcs("Arcs, as they mature", graph.tails[order], graph.tips[order])
        return {**super().listings(), "matured": matured}
