"""`bicomponents`: BLOCK labels the edges, and CUT marks the articulation points."""

from __future__ import annotations

import numpy as np

from mmix.graphbase.graph import Ints
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.problems.answer import Answer, FinalState, refute
from mmix.problems.answer_parts import AnswerPart, Groups, Vertices
from mmix.problems.graphs.blocks import true_blocks


def _first_alike(labels: Ints) -> Ints:
    """For each entry, the place of the first one equal to it."""
    _, first, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return first[inverse]


class Bicomponents(Answer):
    """Arcs with the same BLOCK, any value but 0, are in one bicomponent. CUT(v) is 1 or 0.

    Of the arcs between two vertices at least one must have a BLOCK; a loop must have none.
    """

    name = "bicomponents"
    undirected = True
    vertex_fields = ("CUT",)
    arc_fields = ("BLOCK",)

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        cuts, blocks = records.field("CUT"), records.arc_field("BLOCK")
        refute(
            (cuts != 0) & (cuts != 1),
            lambda v: f"{records.describe('CUT', v, int(cuts[v]))}, not 0 or 1",
        )
        self.cuts = cuts == 1
        self.arcs = np.flatnonzero(blocks)
        self.labels = _first_alike(blocks[self.arcs])
        ends = np.stack((self.graph.tails[self.arcs], self.graph.tips[self.arcs]))
        pairs = np.sort(self.labels * self.graph.n + ends, axis=None)
        pairs = pairs[np.diff(pairs, prepend=-1) != 0]  # many times faster than np.unique
        self.member_of, self.members = np.divmod(pairs, max(self.graph.n, 1))

    def _edge(self, a: int) -> str:
        return f"{self.graph.name(self.graph.tails[a])}–{self.graph.name(self.graph.tips[a])}"

    def verify(self, facts: GroundTruth) -> None:
        graph, arcs, edge, claimed = self.graph, self.arcs, self._edge, self.labels
        tails, tips = graph.tails, graph.tips
        loops = tails == tips
        refute(loops[arcs], lambda k: f"the loop {edge(arcs[k])} is put in a bicomponent")
        edges = _first_alike(np.minimum(tails, tips) * graph.n + np.maximum(tails, tips))
        labelled = np.bincount(edges[arcs], minlength=graph.m)[edges] > 0
        refute(~labelled & ~loops, lambda a: f"the edge {edge(a)} is in no bicomponent")
        truth = _first_alike(true_blocks(facts)[arcs])
        refute(
            truth[claimed] != truth,
            lambda k: (
                f"{edge(arcs[k])} and {edge(arcs[claimed[k]])} are put together, "
                "but are not in one bicomponent"
            ),
        )
        refute(
            claimed != truth,
            lambda k: (
                f"{edge(arcs[k])} and {edge(arcs[truth[k]])} are kept apart, "
                "but are in one bicomponent"
            ),
        )
        refute(
            self.cuts != (np.bincount(self.members, minlength=graph.n) > 1),
            lambda v: (
                f"CUT({graph.name(v)}) is {self.cuts[v]:d}, but {graph.name(v)} is "
                f"{'no' if self.cuts[v] else 'an'} articulation point"
            ),
        )

    def listings(self) -> dict[str, AnswerPart]:
        sizes = np.bincount(self.member_of)
        order = np.argsort(-sizes[self.member_of], kind="stable")
        starts = np.append(0, np.cumsum(-np.sort(-sizes[sizes > 0])))
        return {
            "bicomponents": Groups("bicomponent", self.members[order], starts, "largest first"),
            "articulation": Vertices("Articulation points", np.flatnonzero(self.cuts)),
        }

    def figures(self) -> dict[str, int]:
        sizes = np.bincount(self.member_of)
        return {
            "bicomponents": int(np.count_nonzero(sizes)),
            "largest_bicomponent": int(sizes.max(initial=0)),
            "articulation_points": int(np.count_nonzero(self.cuts)),
        }
