"""`weak-components`: the SETTLED list, cut at the vertices that WLINK joins (answer 89)."""

from __future__ import annotations

import numpy as np

from mmix.graphbase.graph import Ints
from mmix.inputs.graphs.ground_truth import GroundTruth, greatest_members
from mmix.problems.answer import Answer, FinalState, WrongAnswer, refute
from mmix.problems.answer_parts import AnswerPart, Groups
from mmix.problems.graphs.strong import verify_partition


def follow(records: FinalState, head: str, field: str) -> Ints:
    """The vertices of the list that begins in register `head` and ends with Λ or SENT."""
    layout, links = records.layout, records.field(field).data
    vertices = range(layout.vertices, layout.sent, layout.vertex.size)
    address, members = records.register(head), list[int]()
    while address in vertices:
        v = vertices.index(address)
        if len(members) == len(vertices):
            raise WrongAnswer(f"the {field} list runs in a circle at {records.graph.name(v)}")
        members.append(v)
        address = links[v]
    if address not in (0, layout.sent):
        last = members[-1] if members else None
        link = f"{head} is" if last is None else f"{field}({records.graph.name(last)}) is"
        raise WrongAnswer(f"{link} neither a vertex nor the end of a list")
    return np.array(members, np.int64)


def _by_definition(reach: list[int]) -> Ints:
    """The greatest vertex of each class of (13): chains of mutual reach or mutual unreach."""
    greatest = [-1] * len(reach)
    for top in reversed(range(len(reach))):
        if greatest[top] < 0:
            greatest[top], chain = top, [top]
            for v in chain:
                for w in range(top):
                    if greatest[w] < 0 and reach[v] >> w & 1 == reach[w] >> v & 1:
                        greatest[w] = top
                        chain.append(w)
    return np.array(greatest, np.int64)


def _splits(k: int, tails: Ints, tips: Ints) -> Ints:
    """The places where Lemma W can split a dag whose k vertices are in topological order.

    All on the left reach all on the right exactly when each sink of the left part has an arc
    to each source of the right part. A vertex is such a sink, or source, for an interval of
    places, so all three can be counted at every place at once. No arc may be given twice.
    """
    first_successor, last_predecessor = np.full(k, k), np.full(k, -1)
    np.minimum.at(first_successor, tails, tips)
    np.maximum.at(last_predecessor, tips, tails)

    def covering(after: Ints, until: Ints) -> Ints:
        """For each place i, the number of intervals with after < i ≤ until."""
        real = after < until
        opened = np.bincount(after[real] + 1, minlength=k + 2)
        return np.cumsum(opened - np.bincount(until[real] + 1, minlength=k + 2))[:k]

    sinks = covering(np.arange(k), first_successor)
    sources = covering(last_predecessor, np.arange(k))
    arcs = covering(last_predecessor[tips], first_successor[tails])
    return np.flatnonzero(arcs == sinks * sources)


class WeakComponents(Answer):
    """The list must keep each strong component together, and have them in topological order."""

    name = "weak-components"
    vertex_fields = ("LINK", "WLINK")
    registers = ("SETTLED",)

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        n = self.graph.n
        self.order = follow(records, "SETTLED", "LINK")
        self.position = np.full(n, -1)
        self.position[self.order] = np.arange(len(self.order))
        refute(self.position < 0, lambda v: f"the SETTLED list lacks {self.graph.name(v)}")
        leaders = follow(records, "SETTLED", "WLINK")
        self.starts = np.concatenate((self.position[leaders], (n,)))
        refute(
            self.starts[1:] <= self.starts[:-1],
            lambda k: f"WLINK({self.graph.name(leaders[k])}) points backward in the SETTLED list",
        )

    def verify(self, facts: GroundTruth) -> None:
        graph, name = self.graph, self.graph.name
        strong, begins = facts.strong[self.order], np.ones(graph.n, np.bool_)
        begins[1:] = strong[1:] != strong[:-1]
        if np.count_nonzero(begins) != facts.s:
            raise WrongAnswer("the SETTLED list does not keep each strong component together")
        serial = (begins.cumsum() - 1)[self.position]
        refute(
            serial[graph.tails] > serial[graph.tips],
            lambda a: (
                f"the arc {name(graph.tails[a])} → {name(graph.tips[a])} "
                "runs against the order of the SETTLED list"
            ),
        )
        if facts.small:
            truth = _by_definition(facts.reach)
        else:
            splits = _splits(facts.s, *facts.links(serial))
            truth = greatest_members(np.searchsorted(splits, serial, "right") - 1)
        claimed = self.starts.searchsorted(self.position, "right") - 1
        verify_partition(graph, claimed, truth, "weak component")

    def listings(self) -> dict[str, AnswerPart]:
        return {"weak": Groups("weak component", self.order, self.starts, "in their order")}

    def figures(self) -> dict[str, int]:
        return {"weak_components": len(self.starts) - 1}
