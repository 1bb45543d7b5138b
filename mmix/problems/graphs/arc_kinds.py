"""`arc-kinds`: a depth-first forest, and in KIND of each arc the initial of its kind."""

from __future__ import annotations

import numpy as np

from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.problems.answer import FinalState, refute
from mmix.problems.answer_parts import AnswerPart, Arcs
from mmix.problems.graphs.forest import DepthFirstForest

_TREE, _BACK, _FORWARD, _LOOP, _CROSS = b"TBFLC"
_KINDS = {
    _TREE: "tree arc",
    _BACK: "back arc",
    _FORWARD: "forward arc",
    _LOOP: "loop",
    _CROSS: "cross arc",
}


class ArcKinds(DepthFirstForest):
    """Of parallel arcs from a parent to its child, any one may be the tree arc."""

    name = "arc-kinds"
    arc_fields = ("KIND",)

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        codes = records.arc_field("KIND")
        self.kinds = codes.astype(np.uint8)
        known = np.zeros(256, np.bool_)
        known[list(_KINDS)] = True
        refute(
            (codes != self.kinds) | ~known[self.kinds],
            lambda a: f"KIND of {self.arc(a)} is none of 'T', 'B', 'F', 'L' and 'C'",
        )

    def verify(self, facts: GroundTruth) -> None:
        super().verify(facts)
        graph, kinds = self.graph, self.kinds
        truth = np.full(graph.m, _FORWARD, np.uint8)  # by Theorem D
        earlier, finished = self.arcs_to_earlier
        truth[earlier] = _BACK
        truth[earlier & finished] = _CROSS
        truth[graph.tails == graph.tips] = _LOOP
        truth[(self.parent[graph.tips] == graph.tails) & (kinds != _FORWARD)] = _TREE
        refute(
            kinds != truth,
            lambda a: f"{self.arc(a)} is a {_KINDS[truth[a]]}, not a {_KINDS[kinds[a]]}",
        )
        entering = np.bincount(graph.tips[kinds == _TREE], minlength=graph.n)
        refute(
            entering != (self.parent != graph.n),
            lambda v: f"{entering[v]} tree arcs lead to {graph.name(v)}, which has one parent",
        )

    def listings(self) -> dict[str, AnswerPart]:
        listings = super().listings()
        for code, kind in _KINDS.items():
            arcs = np.flatnonzero(self.kinds == code)
            listings[f"{kind.replace(' ', '_')}s"] = Arcs(
                f"{kind.capitalize()}s", self.graph.tails[arcs], self.graph.tips[arcs]
            )
        return listings
