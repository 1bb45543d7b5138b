"""`topological-order`: RANK numbers the vertices of a dag so that every arc leads upward."""

from __future__ import annotations

import numpy as np

from mmix.graphbase.graph import Graph
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.problems.answer import Answer, FinalState, refute
from mmix.problems.answer_parts import AnswerPart, Vertices


class TopologicalOrder(Answer):
    """The ranks run from 1 to n, or from 0 to n-1."""

    name = "topological-order"
    vertex_fields = ("RANK",)

    @classmethod
    def objection(cls, input: Graph) -> str | None:
        cyclic = np.any(input.tails == input.tips) or GroundTruth(input).s < input.n
        return "the digraph has a cycle" if cyclic else None

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        self.ranks = records.naturals("RANK")
        self.order = np.argsort(self.ranks, kind="stable")

    def verify(self, facts: GroundTruth) -> None:
        name, ranks, order = self.graph.name, self.ranks, self.order
        tails, tips = self.graph.tails, self.graph.tips
        first = 0 if 0 in ranks else 1
        last = first + self.graph.n - 1
        refute(
            (ranks < first) | (ranks > last),
            lambda v: f"RANK({name(v)}) is {ranks[v]}, not between {first} and {last}",
        )
        refute(
            np.diff(ranks[order]) == 0,
            lambda k: f"{name(order[k])} and {name(order[k + 1])} have the same RANK",
        )
        refute(
            ranks[tails] >= ranks[tips],
            lambda a: (
                f"the arc {name(tails[a])} → {name(tips[a])} leads from "
                f"RANK {ranks[tails[a]]} to RANK {ranks[tips[a]]}"
            ),
        )

    def listings(self) -> dict[str, AnswerPart]:
        return {"order": Vertices("Topological order", self.order)}
