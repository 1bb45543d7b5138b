"""`strong-links`: all that ROGET_COMPONENTS says about a digraph."""

from __future__ import annotations

import numpy as np

from mmix.graphbase.graph import Ints
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.problems.answer import FinalState, WrongAnswer, refute
from mmix.problems.answer_parts import AnswerPart, Arcs
from mmix.problems.leaders import StrongLeaders, chase
from mmix.problems.weak import follow


def _read_links(records: FinalState) -> Ints:
    """The arcs on the stack LINKS, from the bottom up."""
    m, size = records.graph.m, records.layout.arc.size
    below, address, arcs = records.arc_field("ALINK").data, records.register("LINKS"), list[int]()
    while address:
        a, rest = divmod(address - records.layout.arcs, size)
        if rest or not 0 <= a < m or len(arcs) == m:
            raise WrongAnswer("LINKS and ALINK do not make a list of arcs that ends with Λ")
        arcs.append(a)
        address = below[a]
    return np.array(arcs[::-1], np.int64)


class StrongLinks(StrongLeaders):
    """LEADER as in `strong-leaders`, with the evidence for it and the links between components.

    SETTLED lists the vertices by LINK: the components in topological order, each ending with its
    leader. From a follower the links MIN lead to the leader, and so do the links FROM, each
    against an arc. LINKS lists by ALINK one arc for each pair of components that has any.
    """

    name = "strong-links"
    vertex_fields = ("LEADER", "LINK", "FROM", "MIN")
    arc_fields = ("ALINK",)
    registers = ("SETTLED", "LINKS")

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        self.settled = follow(records, "SETTLED", "LINK")
        self.links = _read_links(records)
        self.parents = self._of_followers(records, "FROM")
        self.mins = self._of_followers(records, "MIN")

    def _of_followers(self, records: FinalState, field: str) -> Ints:
        """A field that takes each follower to another vertex of its component; a leader stays."""
        n, leaders, addresses = self.graph.n, self.leaders, records.field(field)
        vertices = np.arange(n)
        found = np.where(leaders == vertices, vertices, records.numbers(addresses))
        others = (found >= 0) & (found < n) & (found != vertices)
        refute(
            (leaders != vertices) & ~(others & (leaders[found * others] == leaders)),
            lambda v: (
                f"{records.describe(field, v, int(addresses[v]))}, "
                "not another vertex with the same leader"
            ),
        )
        return found

    def verify(self, facts: GroundTruth) -> None:
        super().verify(facts)
        self._verify_order()
        self._verify_trees()
        graph, pairs = self.graph, facts.links(self.leaders)
        listed = self.leaders[graph.tails[self.links]] << 32 | self.leaders[graph.tips[self.links]]
        if not np.array_equal(np.sort(listed), pairs[0] << 32 | pairs[1]):
            raise WrongAnswer("LINKS does not have just one arc for each link between components")

    def _verify_order(self) -> None:
        graph, name, settled = self.graph, self.graph.name, self.settled
        position = np.full(graph.n, -1)
        position[settled] = np.arange(len(settled))
        refute(position < 0, lambda v: f"the SETTLED list lacks {name(v)}")
        ends = np.diff(self.leaders[settled], append=-1) != 0
        if not np.array_equal(ends, self.leaders[settled] == settled):
            raise WrongAnswer("the SETTLED list does not have each leader just after its followers")
        rank = position[self.leaders]
        refute(
            rank[graph.tails] > rank[graph.tips],
            lambda a: f"{name(graph.tails[a])} is settled before successor {name(graph.tips[a])}",
        )

    def _verify_trees(self) -> None:
        graph, name, parents = self.graph, self.graph.name, self.parents
        adopted = parents == np.arange(graph.n)
        adopted[graph.tips[parents[graph.tips] == graph.tails]] = True
        refute(~adopted, lambda v: f"FROM({name(v)}) has no arc to {name(v)}")
        self._verify_ends("FROM", parents)
        self._verify_ends("MIN", self.mins)

    def _verify_ends(self, field: str, links: Ints) -> None:
        refute(
            chase(links) != self.leaders,
            lambda v: f"the {field} links from {self.graph.name(v)} never come to its leader",
        )

    def listings(self) -> dict[str, AnswerPart]:
        graph, links = self.graph, self.links
        between = Arcs("Links between components", graph.tails[links], graph.tips[links])
        return {**super().listings(), "links": between}
