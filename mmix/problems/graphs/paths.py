"""`shortest-paths`: DIST(v) is the length of a shortest path from the last vertex to v.

The check needs no search for shortest paths. If no arc gives a shorter path, no DIST is too large;
if the arcs that give an equal one lead to every vertex, none is too small.
"""

from __future__ import annotations

import numpy as np

from mmix.graphbase.graph import Graph
from mmix.inputs.graphs.ground_truth import GroundTruth, sparse_matrix
from mmix.problems.answer import Answer, FinalState, Flags, WrongAnswer, refute
from mmix.problems.answer_parts import AnswerPart, Values


def _reachable(facts: GroundTruth) -> Flags:
    """Which vertices the last one has a path to."""
    graph = facts.graph
    if facts.small:
        return np.array([facts.reach[-1] >> v & 1 for v in range(graph.n)], np.bool_)
    from scipy.sparse.csgraph import breadth_first_order

    reached = np.zeros(graph.n, np.bool_)
    matrix = sparse_matrix(graph.n, graph.starts, graph.tips)
    reached[breadth_first_order(matrix, graph.n - 1)[0]] = True
    return reached


class ShortestPaths(Answer):
    """Vertices out of reach all have one DIST, either above every distance or below every one."""

    name = "shortest-paths"
    uses = ("LEN",)
    vertex_fields = ("DIST",)

    def __init__(self, records: FinalState) -> None:
        super().__init__(records)
        lengths = self.graph.lengths
        negative = lengths is not None and np.any(lengths < 0)
        self.distances = records.field("DIST") if negative else records.naturals("DIST")
        self.infinity: int | None = None

    def verify(self, facts: GroundTruth) -> None:
        graph, name, distances = self.graph, self.graph.name, self.distances
        if graph.n == 0:
            return
        if distances[-1] != 0:
            raise WrongAnswer(f"paths begin at {name(graph.n - 1)}, but its DIST is not 0")
        reached = _reachable(facts)
        self._verify_distances(reached)
        if not reached.all():
            first, finite = int(reached.argmin()), distances[reached]
            infinity = int(distances[first])
            if finite.min() <= infinity <= finite.max():
                raise WrongAnswer(f"DIST({name(first)}) is {infinity}, but no path leads there")
            refute(
                ~reached & (distances != infinity),
                lambda v: f"no path leads to {name(first)} or {name(v)}, but they differ in DIST",
            )
            self.infinity = infinity

    def _verify_distances(self, reached: Flags) -> None:
        graph, name, distances = self.graph, self.graph.name, self.distances
        arcs = np.flatnonzero(reached[graph.tails])
        tails, tips = graph.tails[arcs], graph.tips[arcs]
        lengths = np.ones_like(arcs) if graph.lengths is None else graph.lengths[arcs]
        sums = distances[tails] + lengths
        wrapped = (sums < distances[tails]) != (lengths < 0)
        refute(
            np.where(wrapped, lengths < 0, sums < distances[tips]),
            lambda a: (
                f"DIST({name(tips[a])}) is {distances[tips[a]]}, but DIST({name(tails[a])}) is "
                f"{distances[tails[a]]} and the arc from there has length {lengths[a]}"
            ),
        )
        tight = (sums == distances[tips]) & ~wrapped
        shortest = Graph.from_arrays(graph.n, tails[tight], tips[tight])
        refute(
            reached != _reachable(GroundTruth(shortest)),
            lambda v: f"DIST({name(v)}) is {distances[v]}, but no path to it has that length",
        )

    def _show(self, distance: int) -> int | None:
        return None if distance == self.infinity else distance

    def listings(self) -> dict[str, AnswerPart]:
        return {"distances": Values("Distance from the last vertex", self.distances, self._show)}

    def figures(self) -> dict[str, int]:
        finite = self.distances[self.distances != self.infinity]
        return {"reached": len(finite), "farthest": int(finite.max(initial=0))}
