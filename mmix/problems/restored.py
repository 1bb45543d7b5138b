"""`restored-graph`: a program that borrows the graph's own pointers must put them back."""

from __future__ import annotations

import numpy as np

from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.problems.answer import Answer, FinalState, WrongAnswer
from mmix.problems.answer_parts import AnswerPart
from mmix.problems.forest import arc_name


class RestoredGraph(Answer):
    """Every field that the loader filled is as the loader left it."""

    name = "restored-graph"

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        graph, layout = self.graph, records.layout
        given = memoryview(bytearray(layout.size))
        layout.fill(given)
        now = records.machine.memory.view(layout.vertices, layout.size)
        changed = np.frombuffer(given, np.uint8) != np.frombuffer(now, np.uint8)
        for record, start, count, name in (
            (layout.vertex, 0, graph.n, graph.name),
            (layout.arc, layout.arcs - layout.vertices, graph.m, lambda a: arc_name(graph, a)),
        ):
            table = changed[start : start + count * record.size].reshape(count, record.size)
            for field in record.inputs:
                offset = record.fields[field]
                wrong = table[:, offset : offset + record.width(field)].any(axis=1)
                if wrong.any():
                    raise WrongAnswer(f"{field}({name(int(wrong.argmax()))}) was not restored")

    def verify(self, facts: GroundTruth) -> None:
        """Reading the answer was the whole check."""

    def listings(self) -> dict[str, AnswerPart]:
        return {}
