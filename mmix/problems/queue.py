"""`breadth-first-search`: the queue links that answer 7 leaves in MARK.

The checks are the definition, at every size. Within a queue each vertex is discovered by its
earliest predecessor, so those must come in order; and the queues must have an order in which
no arc leads to a later one.
"""

from __future__ import annotations

import numpy as np

from mmix.graphbase.graph import Graph, Ints
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.problems.answer import Answer, FinalState, refute
from mmix.problems.answer_parts import AnswerPart, Groups


def _concatenate(links: Ints, fronts: Ints) -> Ints:
    """The members of the disjoint lists that begin at `fronts` and end at n."""
    n, after, members = len(links), links.data, list[int]()
    for v in fronts.data:
        while v != n:
            members.append(v)
            v = after[v]
    return np.array(members, np.int64)


class BreadthFirstSearch(Answer):
    """MARK(v) follows v in its tree's queue; the last is marked with itself or SENT.

    Roots and arcs may be taken in any order.
    """

    name = "breadth-first-search"
    vertex_fields = ("MARK",)

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        n, name = self.graph.n, self.graph.name
        links = records.pointers("MARK", sent=True)
        links[links == np.arange(n)] = n
        before = np.bincount(links, minlength=n + 1)[:n]
        refute(before > 1, lambda v: f"{name(v)} follows more than one vertex in the queue")
        roots = np.flatnonzero(before == 0)[::-1]
        self.order = _concatenate(links, roots)
        self.position = np.full(n, -1)
        self.position[self.order] = np.arange(len(self.order))
        refute(self.position < 0, lambda v: f"the MARK links run in a circle at {name(v)}")
        self.starts = np.append(self.position[roots], n)

    def verify(self, facts: GroundTruth) -> None:
        graph, trees = self.graph, len(self.starts) - 1
        tree = np.arange(trees).repeat(np.diff(self.starts))[self.position]
        inner = tree[graph.tails] == tree[graph.tips]
        finder = np.full(graph.n, graph.n)
        np.minimum.at(finder, graph.tips[inner], self.position[graph.tails[inner]])
        self._verify_queues(finder[self.order])
        tails, tips = graph.tails[~inner], graph.tips[~inner]
        if np.count_nonzero(tree[tails] < tree[tips]):  # then the roots came in another order
            cycles = GroundTruth(Graph.from_arrays(trees, tree[tails], tree[tips])).strong[tree]
            refute(
                cycles[tails] == cycles[tips],
                lambda a: (
                    f"{graph.name(tails[a])} → {graph.name(tips[a])} joins two trees that reach "
                    "each other, so the first of them was left unfinished"
                ),
            )

    def _verify_queues(self, finder: Ints) -> None:
        """`finder[k]` is the position of the first predecessor of the vertex in position k."""

        def name(k: int) -> str:
            return self.graph.name(self.order[k])

        roots = self.starts[:-1]
        finder[roots] = roots - 1
        refute(
            finder >= np.arange(self.graph.n),
            lambda k: f"no vertex before {name(k)} in its queue has an arc to it",
        )
        refute(
            finder[:-1] > finder[1:],
            lambda k: (
                f"{name(k + 1)} is queued after {name(k)}, but was seen first, "
                f"from {name(finder[k + 1])}"
            ),
        )

    def listings(self) -> dict[str, AnswerPart]:
        note = "each in the order of its queue"
        return {"queues": Groups("breadth-first tree", self.order, self.starts, note)}
