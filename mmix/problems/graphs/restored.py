"""`restored-graph`: a program that borrows the graph's own pointers must put them back."""

from __future__ import annotations

from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.problems.answer import Answer, FinalState, WrongAnswer
from mmix.problems.answer_parts import AnswerPart


class RestoredGraph(Answer):
    """Every field that the loader filled is as the loader left it."""

    name = "restored-graph"

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        self.changed = records.changed()

    def verify(self, facts: GroundTruth) -> None:
        if self.changed:
            raise WrongAnswer(f"the graph is not restored: it differs in {', '.join(self.changed)}")

    def listings(self) -> dict[str, AnswerPart]:
        return {}
