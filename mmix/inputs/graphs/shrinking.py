"""Ways to make a digraph smaller, and its lengths and names simpler."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter

import numpy as np

from mmix.graphbase.graph import Graph
from mmix.inputs import number_cases
from mmix.inputs.graphs.labels import distinct
from mmix.inputs.graphs.lists import Lists, as_graph, as_lists, joined, moved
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
    merged = [[moved(u, into) if u in gone else u for u in tips] for tips in lists]
    outward = [u for v in gone for u in merged[v] if u != into]
    merged[into] = [u for u in lists[into] if u not in gone] + outward
    return without_vertices(merged, gone)


def _bypassed(lists: Lists, gone: range) -> Lists:
    """Each arc to a vertex of `gone` replaced by the arcs from that vertex, unless too many."""
    if sum(len(lists[u]) for tips in lists for u in tips if u in gone) > 2 * sum(map(len, lists)):
        return lists

    def onward(u: int) -> list[int]:
        return [joined(u, w) for w in lists[u]] if u in gone else [u]

    spliced = [[w for u in tips for w in onward(u)] for tips in lists]
    return without_vertices(spliced, gone)


def _remove(without: Callable[[Lists, range], Lists], graph: Graph, gone: range) -> Graph:
    lists = without(as_lists(graph), gone)
    names = graph.names
    if names is not None and len(lists) < graph.n:
        names = [name for v, name in enumerate(names) if v not in gone]
    smaller = as_graph(lists, graph.id, None if graph.lengths is None else lambda: 1)
    return replace(smaller, names=names)


REMOVALS: Sequence[Reduction] = (
    Reduction(attrgetter("n"), partial(_remove, without_vertices)),
    Reduction(attrgetter("m"), partial(_remove, _without_arcs)),
    Reduction(attrgetter("n"), partial(_remove, _merged)),
    Reduction(attrgetter("n"), partial(_remove, _bypassed)),
)
"""Each takes out a stretch of the vertices or of the arcs."""

WITHOUT = {
    "LEN": Reduction(lambda graph: 1, lambda graph, _: replace(graph, lengths=None)),
    "NAME": Reduction(lambda graph: 1, lambda graph, _: replace(graph, names=None)),
}

SIMPLER_LENGTHS = number_cases.simplifications(
    lambda graph: [] if graph.lengths is None else graph.lengths.tolist(),
    lambda graph, lengths: replace(graph, lengths=np.array(lengths, int)) if lengths else graph,
)


def _rename(simpler: Callable[[int, str], str], graph: Graph, vertices: range) -> Graph:
    if graph.names is None:
        return graph
    names = (simpler(v, name) if v in vertices else name for v, name in enumerate(graph.names))
    return replace(graph, names=distinct(names))


SIMPLER_NAMES = (
    WITHOUT["NAME"],
    Reduction(attrgetter("n"), partial(_rename, lambda v, name: str(v))),
    Reduction(attrgetter("n"), partial(_rename, lambda v, name: name[: len(name) // 2])),
    Reduction(attrgetter("n"), partial(_rename, lambda v, name: name[1:])),
    Reduction(attrgetter("n"), partial(_rename, lambda v, name: name[:-1])),
)
