"""`strong-trees`: an out-tree and an in-tree of each strong component (Tarjan and Zwick, 3.3)."""

from __future__ import annotations

import numpy as np

from mmix.graphbase.graph import Ints
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.problems.answer import FinalState, refute
from mmix.problems.answer_parts import AnswerPart, Arcs
from mmix.problems.graphs.leaders import StrongLeaders, chase


class StrongTrees(StrongLeaders):
    """LEADER as in `strong-leaders`, and two arcs for each follower v.

    TREEARC(v) leads into v, and these arcs make paths from each leader to all its followers.
    LOWARC(v) leads out of v, and these arcs make paths back.
    """

    name = "strong-trees"
    vertex_fields = ("LEADER", "TREEARC", "LOWARC")

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        self.followers = np.flatnonzero(self.leaders != np.arange(self.graph.n))
        self.outward = self._read_arcs(records, "TREEARC")
        self.inward = self._read_arcs(records, "LOWARC")

    def _read_arcs(self, records: FinalState, field: str) -> Ints:
        layout, addresses = records.layout, records.field(field)[self.followers]
        arcs, rest = np.divmod(addresses - layout.arcs, layout.arc.size)
        refute(
            (rest != 0) | (arcs < 0) | (arcs >= self.graph.m),
            lambda k: f"{field}({self.graph.name(self.followers[k])}) is not an arc",
        )
        return arcs

    def verify(self, facts: GroundTruth) -> None:
        super().verify(facts)
        tails, tips = self.graph.tails, self.graph.tips
        self._verify_trees("TREEARC", "into", tips[self.outward], tails[self.outward])
        self._verify_trees("LOWARC", "out of", tails[self.inward], tips[self.inward])

    def _verify_trees(self, field: str, way: str, near: Ints, far: Ints) -> None:
        """Each follower must be the near end of its arc, and the far ends lead to its leader."""
        name, followers = self.graph.name, self.followers
        refute(
            near != followers,
            lambda k: f"{field}({name(followers[k])}) is not an arc {way} {name(followers[k])}",
        )
        links = self.leaders.copy()
        links[followers] = far
        refute(
            chase(links) != self.leaders,
            lambda v: f"the {field} arcs do not join {name(v)} to its leader",
        )

    def listings(self) -> dict[str, AnswerPart]:
        tails, tips = self.graph.tails, self.graph.tips
        return {
            **super().listings(),
            "out_trees": Arcs("Arcs of the out-trees", tails[self.outward], tips[self.outward]),
            "in_trees": Arcs("Arcs of the in-trees", tails[self.inward], tips[self.inward]),
        }
