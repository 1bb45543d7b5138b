"""Small random changes to a digraph: to its arcs, their order, and its vertices."""

from __future__ import annotations

from collections.abc import Callable, Collection
from random import Random

from mmix.analysis.checking.examiner import Lists


def without_vertices(lists: Lists, gone: Collection[int]) -> Lists:
    """The subgraph on the other vertices, in the same order."""
    number = {v: k for k, v in enumerate(v for v in range(len(lists)) if v not in gone)}
    return [[number[u] for u in lists[v] if u in number] for v in number]


def _insert(tips: list[int], u: int, rng: Random) -> None:
    tips.insert(rng.randint(0, len(tips)), u)


def _busy(lists: Lists, rng: Random) -> list[int]:
    """The arcs of some vertex that has any; a graph with none is given one."""
    if not any(lists):
        _add_arc(lists, rng)
    return rng.choice([tips for tips in lists if tips])


def _add_arc(lists: Lists, rng: Random) -> None:
    _insert(rng.choice(lists), rng.randrange(len(lists)), rng)


def _add_loop(lists: Lists, rng: Random) -> None:
    v = rng.randrange(len(lists))
    _insert(lists[v], v, rng)


def _add_neighbours_arc(lists: Lists, rng: Random) -> None:
    """Give a vertex an arc to a vertex two steps away, along arcs or against them."""
    tips = _busy(lists, rng)
    k = rng.randrange(len(tips))
    near = lists[tips[k]] + [v for v, others in enumerate(lists) if tips[k] in others]
    tips.insert(k + rng.randrange(2), rng.choice(near))


def _add_mate(lists: Lists, rng: Random) -> None:
    v = rng.randrange(len(lists))
    _insert(lists[rng.choice(lists[v] or [v])], v, rng)


def _repeat_arc(lists: Lists, rng: Random) -> None:
    tips = _busy(lists, rng)
    k = rng.randrange(len(tips))
    tips[k:k] = [tips[k]] * (1 << int(rng.random() ** 3 * 6))


def _remove_arc(lists: Lists, rng: Random) -> None:
    tips = _busy(lists, rng)
    del tips[rng.randrange(len(tips))]


def _redirect_arc(lists: Lists, rng: Random) -> None:
    tips = _busy(lists, rng)
    tips[rng.randrange(len(tips))] = rng.randrange(len(lists))


def _move_arc(lists: Lists, rng: Random) -> None:
    tips = _busy(lists, rng)
    _insert(tips, tips.pop(rng.randrange(len(tips))), rng)


def _reorder_arcs(lists: Lists, rng: Random) -> None:
    order = rng.choice((list.reverse, list.sort, rng.shuffle))
    for tips in rng.choice((lists, [_busy(lists, rng)])):
        order(tips)


def _copy_arcs(lists: Lists, rng: Random) -> None:
    """Let one vertex have the arcs of another, before or after its own, or in their place."""
    theirs, v = _busy(lists, rng), rng.randrange(len(lists))
    lists[v] = rng.choice((theirs + lists[v], lists[v] + theirs, theirs + lists[v][-1:], theirs[:]))


def _swap_vertices(lists: Lists, rng: Random) -> None:
    v, w = rng.randrange(len(lists)), rng.choice((len(lists) - 1, rng.randrange(len(lists))))
    lists[v], lists[w] = lists[w], lists[v]
    lists[:] = [[{v: w, w: v}.get(u, u) for u in tips] for tips in lists]


def _new_first_vertex(lists: Lists) -> None:
    """Make room for a vertex 0, which a search from the last vertex does not take for a root."""
    lists[:] = [[], *([u + 1 for u in tips] for tips in lists)]


def _add_twin(lists: Lists, rng: Random) -> None:
    """Add a vertex with the arcs of another, and an arc to it beside one to the other."""
    _new_first_vertex(lists)
    tips = _busy(lists, rng)
    k = rng.randrange(len(tips))
    lists[0] = lists[tips[k]][:]
    tips.insert(k, 0)


def _subdivide_arc(lists: Lists, rng: Random) -> None:
    _new_first_vertex(lists)
    tips = _busy(lists, rng)
    k = rng.randrange(len(tips))
    lists[0], tips[k] = [tips[k]], 0


def _remove_vertex(lists: Lists, rng: Random) -> None:
    lists[:] = without_vertices(lists, {rng.randrange(len(lists))}) or lists


def _double(lists: Lists, rng: Random) -> None:
    """Set a copy beside the graph, perhaps with an arc from the copy to it."""
    n = len(lists)
    lists += [[u + n for u in tips] for tips in lists]
    if rng.randrange(3):
        _insert(lists[n + rng.randrange(n)], n - 1, rng)


_WEIGHTS: dict[Callable[[Lists, Random], None], int] = {
    _add_arc: 8,
    _add_neighbours_arc: 8,
    _add_loop: 1,
    _add_mate: 2,
    _repeat_arc: 2,
    _remove_arc: 6,
    _redirect_arc: 4,
    _move_arc: 4,
    _reorder_arcs: 1,
    _copy_arcs: 3,
    _swap_vertices: 2,
    _add_twin: 3,
    _subdivide_arc: 3,
    _remove_vertex: 3,
    _double: 1,
}
_CHANGES = tuple(change for change, weight in _WEIGHTS.items() for _ in range(weight))


def mutated(lists: Lists, rng: Random) -> Lists:
    """A copy with one change, or now and then a few."""
    copy = [tips[:] for tips in lists] or [[]]
    for _ in range(rng.choice((1, 1, 1, 1, 1, 2, 2, 4))):
        rng.choice(_CHANGES)(copy, rng)
    return copy
