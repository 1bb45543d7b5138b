"""Small random changes to a digraph: to its arcs, their order, and its vertices."""

from __future__ import annotations

from collections.abc import Callable, Collection
from random import Random

from mmix.inputs.graphs.lists import Lists, moved


def _without_vertices(lists: Lists, gone: Collection[int]) -> Lists:
    """The subgraph on the other vertices, in the same order."""
    number = {v: k for k, v in enumerate(v for v in range(len(lists)) if v not in gone)}
    return [[moved(u, number[u]) for u in lists[v] if u in number] for v in number]


def _insert(tips: list[int], u: int, rng: Random) -> None:
    tips.insert(rng.randint(0, len(tips)), u)


def _how_many(rng: Random) -> int:
    """Mostly 1, and now and then up to 32: what gains a little once may break a bound repeated."""
    return 1 << int(rng.random() ** 3 * 6)


def _some_arcs(lists: Lists, rng: Random) -> list[int]:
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
    tips = _some_arcs(lists, rng)
    k = rng.randrange(len(tips))
    near = lists[tips[k]] + [v for v, others in enumerate(lists) if tips[k] in others]
    tips.insert(k + rng.randrange(2), rng.choice(near))


def _walk(lists: Lists, rng: Random) -> list[int]:
    """A path from the last vertex or another, which mostly takes the first arc that leads on."""
    walk = [rng.choice((len(lists) - 1, rng.randrange(len(lists))))]
    for _ in range(rng.randint(2, 2 * len(lists))):
        if onward := [u for u in lists[walk[-1]] if u not in walk]:
            walk.append(onward[0] if rng.randrange(8) else rng.choice(onward))
    return walk


def _add_fan(lists: Lists, rng: Random) -> None:
    """Give one end of a path arcs to the rest of it, nearest first or farthest first."""
    walk = _walk(lists, rng)[rng.randrange(2) :] or [0]
    v, *fan = walk[::-1] if rng.randrange(4) else walk
    fan = fan if rng.randrange(4) else fan[::-1]
    rest = [u for u in lists[v] if u not in fan]
    lists[v] = rng.choice((fan + rest, rest + fan))


def _add_mate(lists: Lists, rng: Random) -> None:
    v = rng.randrange(len(lists))
    _insert(lists[rng.choice(lists[v] or [v])], v, rng)


def _repeat_arc(lists: Lists, rng: Random) -> None:
    tips = _some_arcs(lists, rng)
    k = rng.randrange(len(tips))
    tips[k:k] = [tips[k]] * _how_many(rng)


def _remove_arc(lists: Lists, rng: Random) -> None:
    tips = _some_arcs(lists, rng)
    del tips[rng.randrange(len(tips))]


def _redirect_arc(lists: Lists, rng: Random) -> None:
    tips = _some_arcs(lists, rng)
    tips[rng.randrange(len(tips))] = rng.randrange(len(lists))


def _move_arc(lists: Lists, rng: Random) -> None:
    tips = _some_arcs(lists, rng)
    _insert(tips, tips.pop(rng.randrange(len(tips))), rng)


def _reorder_arcs(lists: Lists, rng: Random) -> None:
    order = rng.choice((list.reverse, list.sort, rng.shuffle))
    for tips in rng.choice((lists, [_some_arcs(lists, rng)])):
        order(tips)


def _copy_arcs(lists: Lists, rng: Random) -> None:
    """Let one vertex have the arcs of another, before or after its own, or in their place."""
    theirs, v = _some_arcs(lists, rng), rng.randrange(len(lists))
    lists[v] = rng.choice((theirs + lists[v], lists[v] + theirs, theirs + lists[v][-1:], theirs[:]))


def _swap_vertices(lists: Lists, rng: Random) -> None:
    v, w = rng.randrange(len(lists)), rng.choice((len(lists) - 1, rng.randrange(len(lists))))
    lists[v], lists[w] = lists[w], lists[v]
    lists[:] = [[moved(u, {v: w, w: v}.get(u, u)) for u in tips] for tips in lists]


def _new_first_vertices(lists: Lists, rng: Random) -> int:
    """Make room for vertices 0, 1, ..., which a search from the last does not take for roots."""
    count = _how_many(rng)
    lists[:] = [[] for _ in range(count)] + [[moved(u, u + count) for u in tips] for tips in lists]
    return count


def _add_twins(lists: Lists, rng: Random) -> None:
    """Add vertices with the arcs of another, and arcs to them beside one to the other."""
    count = _new_first_vertices(lists, rng)
    tips = _some_arcs(lists, rng)
    k = rng.randrange(len(tips))
    if rng.randrange(2):  # the vertex with the most arcs is likely to be the costliest
        arcs = ((tips, k) for tips in lists for k in range(len(tips)))
        tips, k = max(arcs, key=lambda arc: len(lists[arc[0][arc[1]]]))
    lists[:count] = [lists[tips[k]][:] for _ in range(count)]
    tips[k:k] = range(count)


def _subdivide_arc(lists: Lists, rng: Random) -> None:
    count = _new_first_vertices(lists, rng)
    tips = _some_arcs(lists, rng)
    k = rng.randrange(len(tips))
    lists[:count] = [[u] for u in (tips[k], *range(count - 1))]
    tips[k] = count - 1


def _remove_vertex(lists: Lists, rng: Random) -> None:
    lists[:] = _without_vertices(lists, {rng.randrange(len(lists))}) or lists


def _double(lists: Lists, rng: Random) -> None:
    """Set a copy beside the graph, perhaps with an arc from the copy to it."""
    n = len(lists)
    lists += [[moved(u, u + n) for u in tips] for tips in lists]
    if rng.randrange(3):
        _insert(lists[n + rng.randrange(n)], n - 1, rng)


_WEIGHTS: dict[Callable[[Lists, Random], None], int] = {
    _add_arc: 8,
    _add_neighbours_arc: 8,
    _add_fan: 5,
    _add_loop: 1,
    _add_mate: 2,
    _repeat_arc: 2,
    _remove_arc: 6,
    _redirect_arc: 4,
    _move_arc: 4,
    _reorder_arcs: 1,
    _copy_arcs: 3,
    _swap_vertices: 2,
    _add_twins: 3,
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
