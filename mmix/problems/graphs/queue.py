"""`breadth-first-search` and `breadth-first-forest`: the links that answer 7 leaves.

The checks are the definition, at every size. Within a queue each vertex is discovered by its
earliest predecessor, so those must come in order; and the queues must have an order in which
no arc leads to a later one.
"""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from mmix.graphbase.graph import Graph, Ints
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.problems.answer import Answer, FinalState, refute
from mmix.problems.answer_parts import AnswerPart, Arcs, Groups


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
    vertex_fields: ClassVar[tuple[str, ...]] = ("MARK",)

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
        self.tree = np.arange(len(roots)).repeat(np.diff(self.starts))[self.position]

    def finders(self) -> Ints:
        """For each position in a queue, that of its earliest predecessor there; n if none."""
        graph = self.graph
        inner = self.tree[graph.tails] == self.tree[graph.tips]
        finder = np.full(graph.n, graph.n)
        np.minimum.at(finder, graph.tips[inner], self.position[graph.tails[inner]])
        return finder[self.order]

    def verify(self, facts: GroundTruth) -> None:
        self._verify_queues()
        graph, tree, trees = self.graph, self.tree, len(self.starts) - 1
        between = tree[graph.tails] != tree[graph.tips]
        tails, tips = graph.tails[between], graph.tips[between]
        if np.count_nonzero(tree[tails] < tree[tips]):  # then the roots came in another order
            cycles = GroundTruth(Graph.from_arrays(trees, tree[tails], tree[tips])).strong[tree]
            refute(
                cycles[tails] == cycles[tips],
                lambda a: (
                    f"{graph.name(tails[a])} → {graph.name(tips[a])} joins two trees that reach "
                    "each other, so the first of them was left unfinished"
                ),
            )

    def _verify_queues(self) -> None:
        def name(k: int) -> str:
            return self.graph.name(self.order[k])

        finder, roots = self.finders(), self.starts[:-1]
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


class BreadthFirstForest(BreadthFirstSearch):
    """Also, PARENT(v) is the vertex from which v was first seen, or SENT for a root."""

    name = "breadth-first-forest"
    vertex_fields = ("MARK", "PARENT")

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        self.parents = records.pointers("PARENT", sent=True)

    def _name(self, v: int) -> str:
        return "SENT" if v == self.graph.n else self.graph.name(v)

    def verify(self, facts: GroundTruth) -> None:
        super().verify(facts)
        n, name, finder = self.graph.n, self._name, self.finders()
        finder[self.starts[:-1]] = n
        truth = np.append(self.order, n)[finder][self.position]
        refute(
            self.parents != truth,
            lambda v: f"PARENT({name(v)}) is {name(self.parents[v])}, not {name(truth[v])}",
        )

    def listings(self) -> dict[str, AnswerPart]:
        children = self.order[self.parents[self.order] != self.graph.n]
        arcs = Arcs("Tree arcs", self.parents[children], children)
        return {**super().listings(), "tree_arcs": arcs}
