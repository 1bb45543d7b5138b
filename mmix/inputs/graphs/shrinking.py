"""Ways to make a digraph smaller, and its lengths and names simpler."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from mmix.graphbase.graph import Graph, Ints
from mmix.inputs import number_cases
from mmix.inputs.graphs.labels import distinct
from mmix.inputs.graphs.repairs import keeping
from mmix.program.cases import Reduction


def _among(numbers: Ints, stretch: range) -> NDArray[np.bool_]:
    return (stretch.start <= numbers) & (numbers < stretch.stop)


def _rebuilt(graph: Graph, gone: range, tails: Ints, tips: Ints, lengths: Ints | None) -> Graph:
    """A digraph with these arcs, less the vertices `gone` and the arcs that touch them."""
    gone = range(graph.n)[gone.start : gone.stop]
    kept = ~(_among(tails, gone) | _among(tips, gone))
    tails, tips = (ends[kept] - len(gone) * (ends[kept] >= gone.stop) for ends in (tails, tips))
    names = graph.names
    if names is not None:
        names = [name for v, name in enumerate(names) if v not in gone]
    lengths = None if lengths is None else lengths[kept]
    return Graph.from_arrays(graph.n - len(gone), tails, tips, graph.id, names, lengths)


def _without_vertices(graph: Graph, gone: range) -> Graph:
    return _rebuilt(graph, gone, graph.tails, graph.tips, graph.lengths)


def _without_arcs(graph: Graph, gone: range) -> Graph:
    return keeping(graph, ~_among(np.arange(graph.m), gone))


def _merged(graph: Graph, gone: range) -> Graph:
    """The vertices `gone` made one with the next; the arcs that joined them disappear."""
    into = gone.stop
    if into >= graph.n:
        return graph
    tails, tips = (np.where(_among(ends, gone), into, ends) for ends in (graph.tails, graph.tips))
    is_own_loop = (graph.tails == into) & (graph.tips == into)
    tips[(tails == into) & (tips == into) & ~is_own_loop] = gone.start  # and so they go too
    return _rebuilt(graph, gone, tails, tips, graph.lengths)


def _bypassed(graph: Graph, gone: range) -> Graph:
    """Each arc to a vertex of `gone` replaced by the arcs from that vertex, unless too many.

    An arc that replaces a path of two is as long as the longer of them.
    """
    enters = _among(graph.tips, gone)
    copies = np.where(enters, np.diff(graph.starts)[graph.tips], 1)
    if copies[enters].sum() > 2 * graph.m:
        return graph
    first = np.arange(graph.m).repeat(copies)
    rank = np.arange(len(first)) - (copies.cumsum() - copies)[first]
    second = np.where(enters[first], graph.starts[graph.tips[first]] + rank, first)
    lengths = graph.lengths
    if lengths is not None:
        lengths = np.maximum(lengths[first], lengths[second])
    return _rebuilt(graph, gone, graph.tails[first], graph.tips[second], lengths)


REMOVALS: Sequence[Reduction] = (
    Reduction(attrgetter("n"), _without_vertices),
    Reduction(attrgetter("m"), _without_arcs),
    Reduction(attrgetter("n"), _merged),
    Reduction(attrgetter("n"), _bypassed),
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
