"""`condensation` and `strong-certificate`: answers that are a choice of arcs.

Where the book prints an arc, a program appends two octabytes, its tail and its tip, to a list
that runs from Workspace up to the register OUT.
"""

from __future__ import annotations

import numpy as np

from mmix.graphbase.graph import Graph, Ints
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.problems.answer import Answer, FinalState, Flags, WrongAnswer, refute
from mmix.problems.answer_parts import AnswerPart, Arcs


def _absent(keys: Ints, ordered: Ints) -> Flags:
    """Which of the keys are not in a sorted array."""
    order, absent = np.argsort(keys), np.empty(len(keys), np.bool_)
    absent[order] = np.append(ordered, -1)[ordered.searchsorted(keys[order])] != keys[order]
    return absent


def printed_vertices(records: FinalState, count: int) -> Ints:
    """The first so many octabytes of the workspace, each of which must be a vertex."""
    printed = np.frombuffer(records.machine.memory.read(records.layout.workspace, 8 * count), ">i8")
    vertices = records.numbers(printed.astype(np.int64))
    refute(
        (vertices < 0) | (vertices == records.graph.n),
        lambda k: f"the octabyte at Workspace+{8 * k} is not a vertex",
    )
    return vertices


class _Subgraph(Answer):
    """The arcs in the workspace."""

    registers = ("OUT",)

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        graph, start = self.graph, records.layout.workspace
        size, most = records.register("OUT") - start, graph.m + 2 * graph.n
        if size % 16 or not 0 <= size <= 16 * most:
            raise WrongAnswer(f"OUT is not Workspace plus 16 bytes for each of 0 to {most} arcs")
        ends = printed_vertices(records, size // 8)
        self.tails, self.tips = ends[0::2], ends[1::2]

    def arc(self, k: int) -> str:
        return f"{self.graph.name(self.tails[k])} → {self.graph.name(self.tips[k])}"

    def verify_arcs(self) -> None:
        arcs = self.graph.tails << 32 | self.graph.tips
        arcs.sort()
        refute(
            _absent(self.tails << 32 | self.tips, arcs),
            lambda k: f"{self.arc(k)} is printed, but is not an arc",
        )


class Condensation(_Subgraph):
    """One arc, any one, from each strong component to each other that it has arcs to."""

    name = "condensation"

    def verify(self, facts: GroundTruth) -> None:
        self.verify_arcs()
        name, tails, tips = self.graph.name, facts.strong[self.tails], facts.strong[self.tips]
        refute(tails == tips, lambda k: f"{self.arc(k)} lies within one strong component")
        links = tails << 32 | tips
        order = np.argsort(links)
        refute(
            np.diff(links[order]) == 0,
            lambda k: f"{self.arc(order[k])} and {self.arc(order[k + 1])} join the same components",
        )
        sources, targets = facts.links(facts.strong)
        refute(
            _absent(sources << 32 | targets, links[order]),
            lambda k: (
                f"no arc is printed from the strong component of {name(sources[k])} "
                f"to that of {name(targets[k])}"
            ),
        )

    def listings(self) -> dict[str, AnswerPart]:
        return {"condensation": Arcs("Arcs of the condensation", self.tails, self.tips)}

    def figures(self) -> dict[str, int]:
        return {"condensation_arcs": len(self.tails)}


class StrongCertificate(_Subgraph):
    """Arcs that give the same strong components, at most 2k-2 within one of k vertices.

    Two spanning trees always suffice. Arcs between components may be there or not.
    """

    name = "strong-certificate"

    def verify(self, facts: GroundTruth) -> None:
        self.verify_arcs()
        n, name, strong = self.graph.n, self.graph.name, facts.strong
        refute(
            GroundTruth(Graph.from_arrays(n, self.tails, self.tips)).strong != strong,
            lambda v: f"the printed arcs do not connect {name(v)} and {name(strong[v])} both ways",
        )
        component = strong[self.tails]
        inner = np.bincount(component[component == strong[self.tips]], minlength=n)
        enough = 2 * np.bincount(strong, minlength=n)[strong] - 2
        refute(
            inner > enough,
            lambda v: (
                f"the strong component of {name(v)} needs at most {enough[v]} arcs, "
                f"but has {inner[v]}"
            ),
        )

    def listings(self) -> dict[str, AnswerPart]:
        return {"certificate": Arcs("Arcs of the certificate", self.tails, self.tips)}

    def figures(self) -> dict[str, int]:
        return {"certificate_arcs": len(self.tails)}
