"""`depth-first-forest`: PARENT, PRE and POST, as Algorithm D leaves them.

The checks are the definition, at every size: PARENT is a forest of arcs of the graph, PRE and
POST are its preorder and postorder, and no arc is of the kind that Theorem D rules out.
"""

from __future__ import annotations

from functools import cached_property
from typing import ClassVar

import numpy as np

from mmix.analysis.facts import Facts
from mmix.analysis.problems.answer import Answer, Records, refute
from mmix.analysis.problems.listing import Listing, Vertices
from mmix.graphbase.graph import Ints


def read_ranks(records: Records, field: str) -> Ints:
    """A field that must hold each of 1 to n once."""
    ranks, n = records.field(field), records.graph.n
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


class DepthFirstForest(Answer):
    """Any depth-first forest will do, whatever order it takes roots and arcs in."""

    name = "depth-first-forest"
    vertex_fields: ClassVar[tuple[str, ...]] = ("PARENT", "PRE", "POST")

    def __init__(self, records: Records) -> None:
        super().__init__(records)
        self.pre = read_ranks(records, "PRE")
        self.post = read_ranks(records, "POST")
        self.parent = self.read_parents(records)

    def read_parents(self, records: Records) -> Ints:
        """Each vertex's parent; n for a root."""
        return records.pointers("PARENT", sent=True)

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

    def verify(self, facts: Facts) -> None:
        self._verify_orders()
        graph, name = self.graph, self.graph.name
        tails, tips = graph.tails, graph.tips
        adopted = self.parent == graph.n
        adopted[tips[self.parent[tips] == tails]] = True
        refute(~adopted, lambda v: f"PARENT({name(v)}) has no arc to {name(v)}")
        refute(
            (self.pre[tails] < self.pre[tips]) & (self.post[tails] < self.post[tips]),
            lambda a: (
                f"{name(tails[a])} was finished while its successor {name(tips[a])} was unseen"
            ),
        )

    def _verify_orders(self) -> None:
        name, n, parent, sizes = self.graph.name, self.graph.n, self.parent, self.sizes
        pre = np.append(self.pre, 0)  # SENT is the parent of all roots
        end = np.append(self.pre + sizes, n + 1)
        depths = np.append(self.depths, 0)
        refute(pre[parent] >= self.pre, lambda v: f"PRE puts {name(v)} no later than its parent")
        below = np.bincount(parent, sizes, n + 1)[:n]
        refute(
            (sizes != below + 1) | (end[:n] > end[parent]) | (depths[:n] != depths[parent] + 1),
            lambda v: f"at {name(v)}, PRE and POST are not the forest's preorder and postorder",
        )

    def listings(self) -> dict[str, Listing]:
        order = in_order(self.pre)
        return {
            "preorder": Vertices("Preorder", order),
            "postorder": Vertices("Postorder", in_order(self.post)),
            "roots": Vertices("Roots", order[self.parent[order] == self.graph.n]),
        }

    def figures(self) -> dict[str, int]:
        tails, tips = self.graph.tails, self.graph.tips
        earlier = self.pre[tips] < self.pre[tails]
        cross = int(np.count_nonzero(earlier & (self.post[tips] < self.post[tails])))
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
