"""The strong components of a digraph in which most vertices are a few steps from each other.

A depth-first search of a large random digraph waits for the host's memory at every arc. Passes
over the arcs in the order in which they lie do not. They find the giant component, which is then
merged into one vertex, and show that what is left has no cycle. But a long path would take a pass
for each vertex, so every stage gives up when it makes little headway. The constants say when;
they affect the time, never a result.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mmix.graphbase.graph import Graph, Ints

_BLOCK = 1 << 15
_GROWTH = 2.5  # unless a vertex leads to so many that are not sinks, depth-first search is as quick
_MOST_PASSES = 40
_OVERHEAD = 2000  # what a pass costs besides its arcs, counted in arcs

_Set: TypeAlias = NDArray[np.bool_]


class Quotient(NamedTuple):
    """A digraph in which vertices of one strong component have become the greatest of them.

    The vertices keep their order, so the components and the roots of a search are as they were.
    """

    graph: Graph
    number: Ints
    """What each of the old vertices has become."""
    kept: Ints
    """The old number of each new vertex."""


def _effort(graph: Graph) -> int:
    """How many arcs may be looked at in finishing a stage."""
    return graph.m + 16 * _OVERHEAD


def _pivot(graph: Graph) -> int:
    """Likely to be in the giant component, if there is one: long walks end there."""
    starts, tips = graph.starts, graph.tips
    ends = tips[:: 1 + graph.m // 64]
    for _ in range(6):
        ends = tips.take(starts[ends], mode="clip")
    return int(ends[np.argmax(starts[ends + 1] - starts[ends])])


def _arcs_from(graph: Graph, vertices: Ints) -> tuple[Ints, Ints]:
    """How many arcs leave each of the vertices, and the tips of them all."""
    past = graph.starts[1:][vertices]
    degrees = past - graph.starts[vertices]
    arcs = (past - degrees.cumsum()).repeat(degrees)
    arcs += np.arange(len(arcs))
    return degrees, graph.tips.take(arcs)


def _some_descendants(graph: Graph, pivot: int) -> _Set:
    """Some vertices that the pivot reaches, by breadth-first search.

    It stops early unless k steps lead to _GROWTH^k vertices; in a grid or a band they do not.
    """
    found, level = np.zeros(graph.n, np.bool_), np.array([pivot])
    found[pivot], count, least = True, 1, 1.0
    for _ in range(_MOST_PASSES):
        before = found.copy()
        for start in range(0, len(level), _BLOCK // 8):
            found[_arcs_from(graph, level[start : start + _BLOCK // 8])[1]] = True
        level = np.flatnonzero(found > before)
        count, least = count + len(level), least * _GROWTH
        if not len(level) or count == graph.n or count < min(least, graph.n / 2):
            break
    return found


def _some_ancestors(graph: Graph, pivot: int) -> _Set:
    """Some vertices that reach the pivot. Only the first and last arc of each is followed."""
    found, blocks = np.zeros(graph.n, np.bool_), []
    for start in range(0, graph.n, _BLOCK):
        starts = graph.starts[start : start + _BLOCK + 1]
        tips = graph.tips.take((starts[:-1], starts[1:] - 1), mode="clip").astype(np.int32)
        sinks = np.flatnonzero(starts[:-1] == starts[1:])
        tips[:, sinks] = sinks + start
        blocks.append((found[start : start + _BLOCK], *tips))
    found[pivot], count, before = True, 1, 0
    while 8 * count > 9 * before:
        for block, first, last in blocks:
            block |= found.take(first)
            block |= found.take(last)
        count, before = int(np.count_nonzero(found)), count
    return found


def merge_giant(graph: Graph) -> Quotient | None:
    """Merge vertices that reach a pivot and are reached from it, if most vertices are such.

    They may not be the whole of the pivot's component.
    """
    sinks = int(np.count_nonzero(graph.starts[:-1] == graph.starts[1:]))
    if graph.m * (graph.n - sinks) <= _GROWTH * graph.n**2:
        return None
    reached = _some_descendants(graph, pivot := _pivot(graph))
    if 2 * np.count_nonzero(reached) <= graph.n:
        return None
    giant = reached & _some_ancestors(graph, pivot)
    if 2 * np.count_nonzero(giant) <= graph.n:
        return None
    effort = _effort(graph)
    while effort > 0:
        others = np.flatnonzero(reached > giant)
        degrees, tips = _arcs_from(graph, others)
        joining = others.repeat(degrees)[giant[tips]]
        if not len(joining):
            break
        giant[joining] = True
        effort -= len(tips) + graph.n // 64 + _OVERHEAD
    return _quotient(graph, giant)


def _quotient(graph: Graph, giant: _Set) -> Quotient:
    outside = ~giant
    others, greatest = np.flatnonzero(outside), graph.n - 1 - giant[::-1].argmax()
    place = others.searchsorted(greatest)
    kept, number = np.insert(others, place, greatest), np.full(graph.n, place)
    number[kept] = np.arange(len(kept))
    degrees, tips = _arcs_from(graph, others)
    tails, tips = number[others].repeat(degrees), number[tips]
    # The giant has an arc to a vertex if more arcs lead there than come from the others.
    entering = np.bincount(number[graph.tips.compress(outside.take(graph.tips))], None, len(kept))
    successors = np.flatnonzero(entering > np.bincount(tips, None, len(kept)))
    tails, tips = np.append(tails, np.full(len(successors), place)), np.append(tips, successors)
    between = tails != tips
    return Quotient(Graph.from_arrays(len(kept), tails[between], tips[between]), number, kept)


def roots_if_acyclic(graph: Graph, whole: Graph) -> int | None:
    """How many vertices no later one reaches. None if there is a cycle, or may be one.

    Each pass removes the arcs from vertices that no arc enters. `graph` is a quotient of `whole`.
    """
    tails, tips, effort = graph.tails, graph.tips, _effort(whole)
    greatest_ancestor = np.arange(graph.n)
    while len(tails):
        entered = np.zeros(graph.n, np.bool_)
        entered[tips] = True
        waits = entered.take(tails)
        effort -= len(tails) + _OVERHEAD
        if effort < 0 or waits.all():
            return None
        np.maximum.at(greatest_ancestor, tips[~waits], greatest_ancestor[tails[~waits]])
        tails, tips = tails[waits], tips[waits]
    return int(np.count_nonzero(greatest_ancestor == np.arange(graph.n)))
