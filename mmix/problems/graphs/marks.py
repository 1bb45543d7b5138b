"""`quick-search`: the stack links that Algorithm Q leaves in MARK."""

from __future__ import annotations

import numpy as np

from mmix.graphbase.graph import Graph, Ints
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.problems.answer import NULL, Answer, FinalState, refute
from mmix.problems.answer_parts import AnswerPart, Values


def _stack_links(graph: Graph) -> Ints:
    """What lies under each vertex when it is first seen, in a search that keeps a stack."""
    n = graph.n
    links = np.full(n, NULL, np.int64)
    under, starts, tips = links.data, graph.starts.data, graph.tips.data
    for root in reversed(range(n)):
        if under[root] == NULL:
            under[root] = n
            stack = [n, root]
            while (v := stack.pop()) != n:
                for u in tips[starts[v] : starts[v + 1]]:
                    if under[u] == NULL:
                        under[u] = stack[-1]
                        stack.append(u)
    return links


class QuickSearch(Answer):
    """MARK(v) is the vertex that lay under v on the stack, or SENT."""

    name = "quick-search"
    vertex_fields = ("MARK",)

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        self.marks = records.pointers("MARK", sent=True)

    def _name(self, v: int) -> str:
        return "SENT" if v == self.graph.n else self.graph.name(v)

    def verify(self, facts: GroundTruth) -> None:
        name, links = self._name, _stack_links(self.graph)
        refute(
            self.marks != links,
            lambda v: (
                f"MARK({name(v)}) is {name(self.marks[v])}, "
                f"but Algorithm Q puts {name(v)} on top of {name(links[v])}"
            ),
        )

    def listings(self) -> dict[str, AnswerPart]:
        return {"marks": Values("MARK of each vertex", self.marks, self._name)}
