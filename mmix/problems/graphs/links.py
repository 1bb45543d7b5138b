"""`strong-links`: all that ROGET_COMPONENTS says about a digraph."""

from __future__ import annotations

import numpy as np

from mmix.graphbase.graph import Ints
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.problems.answer import FinalState, WrongAnswer, refute
from mmix.problems.answer_parts import AnswerPart, Arcs
from mmix.problems.graphs.forest import ListedTrees, verify_parent_arcs
from mmix.problems.graphs.leaders import StrongLeaders
from mmix.problems.graphs.weak import follow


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

    FROM(v) is a follower's parent in a depth-first search of its component from the leader.
    SETTLED lists the vertices by LINK: the components in topological order, each in reverse
    preorder. MIN(v) is the earliest vertex of the component that the follower v, or a descendant,
    has an arc to. LINKS lists by ALINK one arc for each pair of components that has any.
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
        self._verify_search()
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

    def _verify_search(self) -> None:
        """FROM and the order of SETTLED are those of a depth-first search, which gives MIN."""
        graph, name, order = self.graph, self.graph.name, self.settled[::-1].copy()
        verify_parent_arcs(graph, self.parents, self.leaders == np.arange(graph.n))
        trees = ListedTrees(
            order,
            self.parents,
            lambda v: f"at {name(v)}, SETTLED is not in reverse preorder of the FROM links",
        )
        inner = self.leaders[graph.tails] == self.leaders[graph.tips]
        tails, tips = graph.tails[inner], graph.tips[inner]
        refute(
            trees.beyond(tails, tips),
            lambda a: f"{name(tails[a])} matured while its successor {name(tips[a])} was unseen",
        )
        least = trees.rank.copy()
        np.minimum.at(least, tails, trees.rank[tips])
        mins = order[trees.fold(least, min)]
        refute(
            self.mins != mins,
            lambda v: (
                f"MIN({name(v)}) is {name(self.mins[v])}, but the earliest vertex that "
                f"{name(v)} or a descendant has an arc to is {name(mins[v])}"
            ),
        )

    def listings(self) -> dict[str, AnswerPart]:
        graph, links = self.graph, self.links
        between = Arcs("Links between components", graph.tails[links], graph.tips[links])
        return {**super().listings(), "links": between}
