"""`strong-components`: REP(v) = SENT + v', where v' leads v's component (Knuth's (12))."""

from __future__ import annotations

from typing import ClassVar

import numpy as np

from mmix.graphbase.graph import Graph, Ints
from mmix.inputs.graphs.ground_truth import GroundTruth, greatest_members
from mmix.problems.answer import Answer, FinalState, refute
from mmix.problems.answer_parts import AnswerPart, Groups


def verify_partition(graph: Graph, labels: Ints, truth: Ints, what: str) -> None:
    """`labels` must part the vertices as `truth` does, which gives each class's greatest vertex."""
    name, claimed = graph.name, greatest_members(labels)
    refute(
        truth[claimed] != truth,
        lambda v: f"{name(v)} and {name(claimed[v])} are put together, but are not in one {what}",
    )
    refute(
        claimed != truth,
        lambda v: f"{name(v)} and {name(truth[v])} are kept apart, but are in one {what}",
    )


def read_leaders(records: FinalState) -> Ints:
    """The leader of each vertex's strong component."""
    reps = records.field("REP")
    leaders = records.numbers(reps - records.layout.sent)
    refute(
        (leaders < 0) | (leaders == records.graph.n),
        lambda v: f"{records.describe('REP', v, int(reps[v]))}, not SENT plus a vertex",
    )
    return leaders


class StrongComponents(Answer):
    """Any vertex of a component may be its leader."""

    name = "strong-components"
    vertex_fields: ClassVar[tuple[str, ...]] = ("REP",)

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        self.leaders = read_leaders(records)

    def verify(self, facts: GroundTruth) -> None:
        name, leaders, truth = self.graph.name, self.leaders, facts.strong
        if not np.count_nonzero((truth[leaders] != truth) | (leaders[truth] != leaders)):
            return  # each component has one leader, and contains it
        verify_partition(self.graph, leaders, truth, "strong component")
        refute(
            leaders[leaders] != leaders,
            lambda v: f"the leader of {name(v)} is {name(leaders[v])}, outside its component",
        )

    def listings(self) -> dict[str, AnswerPart]:
        return {"strong": Groups.by_leader("strong component", self.leaders)}

    def figures(self) -> dict[str, int]:
        return {"largest_strong": int(np.bincount(self.leaders).max(initial=0))}
