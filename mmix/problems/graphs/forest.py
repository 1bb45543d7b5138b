"""`depth-first-forest` and `depth-first-orders`: PRE and POST, with PARENT or without it.

The checks are the definition, at every size: PARENT is a forest of arcs of the graph, PRE and
POST are its preorder and postorder, and no arc is of the kind that Theorem D rules out.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import cached_property
from typing import ClassVar

import numpy as np

from mmix.graphbase.graph import Graph, Ints
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.problems.answer import Answer, FinalState, Flags, refute
from mmix.problems.answer_parts import AnswerPart, Vertices


def read_ranks(records: FinalState, field: str) -> Ints:
    """A field that must hold each of 1 to n once."""
    ranks, n = records.naturals(field), records.graph.n
    refute(
        (ranks < 1) | (ranks > n),
        lambda v: f"{field}({records.graph.name(v)}) is {ranks[v]}, not between 1 and {n}",
    )
    refute(np.bincount(ranks) > 1, lambda rank: f"two vertices have {field} = {rank}")
    return ranks


def in_order(ranks: Ints) -> Ints:
    """The vertices by increasing rank."""
    order = np.empty_like(ranks)
    order[ranks - 1] = np.arange(len(ranks))
    return order


class ListedTrees:
    """Trees whose vertices are listed in preorder: each subtree is an interval of the list."""

    def __init__(self, order: Ints, parents: Ints, why: Callable[[int], str]) -> None:
        """A root is its own parent. `why(v)` is the complaint if v is out of place."""
        self.order, self.parents = order, parents
        self.rank = np.empty_like(order)
        self.rank[order] = np.arange(len(order))
        refute(self.rank[parents] > self.rank, why)
        self.end = self.rank + self.fold(np.ones_like(order), operator.add)
        refute(self.end > self.end[parents], why)

    def fold(self, values: Ints, combine: Callable[[int, int], int]) -> Ints:
        """For each vertex, the values of its subtree combined."""
        totals = values.copy()
        total, parent = totals.data, self.parents.data
        for v in self.order[::-1].data:
            if (u := parent[v]) != v:
                total[u] = combine(total[u], total[v])
        return totals

    def beyond(self, v: Ints, w: Ints) -> Flags:
        """For each pair, whether w is listed after v but does not descend from it."""
        return self.rank[w] >= self.end[v]


def verify_parent_arcs(graph: Graph, parents: Ints, roots: Flags) -> None:
    """Every vertex but the roots must have an arc from its parent."""
    adopted, name = roots.copy(), graph.name
    adopted[graph.tips[parents.astype(np.int32)[graph.tips] == graph.tails]] = True
    refute(~adopted, lambda v: f"{name(v)} has no arc from its parent {name(parents[v])}")


class DepthFirstForest(Answer):
    """Any depth-first forest will do, whatever order it takes roots and arcs in."""

    name = "depth-first-forest"
    vertex_fields: ClassVar[tuple[str, ...]] = ("PARENT", "PRE", "POST")

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        self.pre = read_ranks(records, "PRE")
        self.post = read_ranks(records, "POST")
        self.parent = self.read_parents(records)

    def read_parents(self, records: FinalState) -> Ints:
        """Each vertex's parent; n for a root."""
        return records.pointers("PARENT", sent=True)

    def arc(self, a: int) -> str:
        return f"{self.graph.name(self.graph.tails[a])} → {self.graph.name(self.graph.tips[a])}"

    @cached_property
    def sizes(self) -> Ints:
        """The size of each subtree, if the answer is right: its first leaf is first to finish."""
        n, order = self.graph.n, in_order(self.pre)
        is_leaf = np.bincount(self.parent, minlength=n + 1)[order] == 0
        next_leaf = np.minimum.accumulate(np.where(is_leaf, np.arange(n), n - 1)[::-1])[::-1]
        sizes: Ints = self.post - self.post[order[next_leaf[self.pre - 1]]] + 1
        return sizes

    @property
    def depths(self) -> Ints:
        """The number of ancestors of each vertex, itself included, if the answer is right."""
        return self.pre - self.post + self.sizes

    @cached_property
    def arcs_to_earlier(self) -> tuple[Flags, Flags]:
        """For each arc, whether its tip precedes its tail in preorder, and in postorder."""
        pre, post = self.pre.astype(np.int32), self.post.astype(np.int32)
        tails, tips = self.graph.tails, self.graph.tips
        return pre[tips] < pre[tails], post[tips] < post[tails]

    def verify(self, facts: GroundTruth) -> None:
        self._verify_orders()
        graph, name = self.graph, self.graph.name
        tails, tips = graph.tails, graph.tips
        verify_parent_arcs(graph, self.parent, self.parent == graph.n)
        earlier, finished = self.arcs_to_earlier
        refute(
            ~earlier & ~finished & (tails != tips),
            lambda a: (
                f"{name(tails[a])} was finished while its successor {name(tips[a])} was unseen"
            ),
        )

    def _verify_orders(self) -> None:
        name, n, parent, sizes = self.graph.name, self.graph.n, self.parent, self.sizes
        pre, end, depths = np.zeros((3, n + 1), np.int64)  # SENT is the parent of all roots
        pre[:n], end[:n], end[n], depths[:n] = self.pre, self.pre + sizes, n + 1, self.depths
        refute(pre[parent] >= self.pre, lambda v: f"PRE puts {name(v)} no later than its parent")
        below = np.bincount(parent, sizes, n + 1)[:n]
        refute(
            (sizes != below + 1) | (end[:n] > end[parent]) | (depths[:n] != depths[parent] + 1),
            lambda v: f"at {name(v)}, PRE and POST are not the forest's preorder and postorder",
        )

    def listings(self) -> dict[str, AnswerPart]:
        order = in_order(self.pre)
        return {
            "preorder": Vertices("Preorder", order),
            "postorder": Vertices("Postorder", in_order(self.post)),
            "roots": Vertices("Roots", order[self.parent[order] == self.graph.n]),
        }

    def figures(self) -> dict[str, int]:
        tails, tips = self.graph.tails, self.graph.tips
        earlier, finished = self.arcs_to_earlier
        cross = int(np.count_nonzero(earlier & finished))
        back = int(np.count_nonzero(earlier)) - cross
        tree = int(np.count_nonzero(self.parent != self.graph.n))
        loops = int(np.count_nonzero(tails == tips))
        return {
            "tree_arcs": tree,
            "back_arcs": back,
            "forward_arcs": self.graph.m - tree - back - cross - loops,
            "cross_arcs": cross,
            "loops": loops,
            "depth": int(self.depths.max(initial=0)),
        }


class DepthFirstOrders(DepthFirstForest):
    """A vertex's parent is the last one before it in preorder that is after it in postorder."""

    name = "depth-first-orders"
    vertex_fields = ("PRE", "POST")

    def read_parents(self, records: FinalState) -> Ints:
        n = self.graph.n
        parents = np.empty(n, np.int64)
        parent, post, active = parents.data, np.append(self.post, n + 1).data, n
        for v in in_order(self.pre).data:
            while post[active] < post[v]:
                active = parent[active]
            parent[v], active = active, v
        return parents
