"""Ways to make a digraph smaller. Each takes out a stretch of the vertices or of the arcs."""

from __future__ import annotations

from collections.abc import Callable
from operator import attrgetter

from mmix.inputs.graphs.lists import Lists, as_graph
from mmix.inputs.graphs.mutation import without_vertices
from mmix.program.cases import Reduction


def _without_arcs(lists: Lists, gone: range) -> Lists:
    numbers = iter(range(sum(map(len, lists))))
    return [[u for u in tips if next(numbers) not in gone] for tips in lists]


def _merged(lists: Lists, gone: range) -> Lists:
    """The vertices `gone` made one with the next; the arcs that joined them disappear."""
    into = gone.stop
    if into >= len(lists):
        return lists
    merged = [[into if u in gone else u for u in tips] for tips in lists]
    outward = [u for v in gone for u in merged[v] if u != into]
    merged[into] = [u for u in lists[into] if u not in gone] + outward
    return without_vertices(merged, gone)


def _bypassed(lists: Lists, gone: range) -> Lists:
    """Each arc to a vertex of `gone` replaced by the arcs from that vertex, unless too many."""
    if sum(len(lists[u]) for tips in lists for u in tips if u in gone) > 2 * sum(map(len, lists)):
        return lists
    spliced = [[w for u in tips for w in (lists[u] if u in gone else [u])] for tips in lists]
    return without_vertices(spliced, gone)


def _reduction(parts: str, without: Callable[[Lists, range], Lists]) -> Reduction:
    return Reduction(
        attrgetter(parts), lambda graph, gone: as_graph(without(graph.successors(), gone), graph.id)
    )


REDUCTIONS = (
    _reduction("n", without_vertices),
    _reduction("m", _without_arcs),
    _reduction("n", _merged),
    _reduction("n", _bypassed),
)
