"""`component-order`: the strong components, in the order that Algorithm T prints (answer 54).

To print a vertex is to append its address to a list that runs from Workspace up to OUT.
"""

from __future__ import annotations

import numpy as np

from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.problems.answer import Answer, FinalState, WrongAnswer, refute
from mmix.problems.answer_parts import AnswerPart, Groups
from mmix.problems.graphs.forest import ListedTrees, verify_parent_arcs
from mmix.problems.graphs.subgraph import printed_vertices


class ComponentOrder(Answer):
    """Each component comes after all that it has arcs to, and is in reverse postorder.

    PARENT is the depth-first forest. A component begins with its leader, whose parent is outside.
    """

    name = "component-order"
    vertex_fields = ("PARENT",)
    registers = ("OUT",)

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        n = self.graph.n
        if records.register("OUT") != records.layout.workspace + 8 * n:
            raise WrongAnswer(f"OUT is not Workspace plus 8 bytes for each of {n} vertices")
        self.order = printed_vertices(records, n)
        refute(np.bincount(self.order) > 1, lambda v: f"{self.graph.name(v)} is printed twice")
        self.parents = records.pointers("PARENT", sent=True)
        self.starts = np.array([0, n])

    def verify(self, facts: GroundTruth) -> None:
        graph, name, order, strong = self.graph, self.graph.name, self.order, facts.strong
        begins = np.diff(strong[order], prepend=-1) != 0
        if np.count_nonzero(begins) != facts.s:
            raise WrongAnswer("the vertices of a strong component are not printed together")
        self.starts = np.append(np.flatnonzero(begins), graph.n)
        position = np.argsort(order)
        inner = strong[graph.tails] == strong[graph.tips]
        refute(
            ~inner & (position[graph.tails] < position[graph.tips]),
            lambda a: (
                f"{name(graph.tails[a])} is printed before its successor {name(graph.tips[a])}, "
                "which is in another component"
            ),
        )
        leaders = begins[position]
        refute(
            leaders == (np.append(strong, -1)[self.parents] == strong),
            lambda v: f"by PARENT, the component of {name(v)} does not begin with its leader",
        )
        refute(self.parents == np.arange(graph.n), lambda v: f"{name(v)} is its own parent")
        verify_parent_arcs(graph, self.parents, self.parents == graph.n)
        trees = ListedTrees(
            order,
            np.where(leaders, np.arange(graph.n), self.parents),
            lambda v: f"at {name(v)}, the component is not in reverse postorder",
        )
        tails, tips = graph.tails[inner], graph.tips[inner]
        refute(
            trees.beyond(tips, tails),
            lambda a: (
                f"{name(tails[a])} was finished while its successor {name(tips[a])} was unseen"
            ),
        )

    def listings(self) -> dict[str, AnswerPart]:
        return {"printed": Groups("printed component", self.order, self.starts, "sinks first")}
