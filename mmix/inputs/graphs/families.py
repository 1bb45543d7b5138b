"""The graphs that every check tries: all the small ones, some families, and the random models."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import combinations_with_replacement, pairwise, product
from random import Random

from mmix.graphbase import generators
from mmix.graphbase.graph import Graph
from mmix.graphbase.sources import load_graph
from mmix.inputs.graphs.lists import as_graph
from mmix.library import builtin_graphs

_SIZES = (2, 3, 4, 6, 10, 17, 33, 70, 140, 300, 600, 1200, 2400)
_MOST_ARCS = 25_000


def count_small(size: int) -> int:
    """The number of digraphs with m + n ≤ size."""
    return 1 + sum(
        math.comb(m + n - 1, m) * int(n**m) for n in range(1, size + 1) for m in range(size - n + 1)
    )


def small_graphs(size: int) -> Iterator[Graph]:
    """Every digraph with m + n ≤ size, smallest first: loops, parallel arcs, all arc orders."""
    yield as_graph([], "the empty digraph")
    for total in range(1, size + 1):
        for n in range(1, total + 1):
            m = total - n
            for cuts in combinations_with_replacement(range(m + 1), n - 1):
                spans = list(pairwise((0, *cuts, m)))
                for tips in product(range(n), repeat=m):
                    yield as_graph([list(tips[a:b]) for a, b in spans], "a small digraph")


def simple_graphs(n: int) -> Iterator[Graph]:
    """Every digraph on n vertices without parallel arcs, its arcs in increasing order."""
    subsets = [[v for v in range(n) if bits >> v & 1] for bits in range(1 << n)]
    for lists in product(subsets, repeat=n):
        yield as_graph(list(lists), "a small digraph")


def _made(name: str, successors: Callable[[int, int], list[int]]) -> Callable[[int], Graph]:
    """A family given by the tips of vertex v among n; tips out of range are dropped."""

    def make(n: int) -> Graph:
        lists = [[u for u in successors(v, n) if 0 <= u < n] for v in range(n)]
        return as_graph(lists, f"{name} of {n} vertices")

    return make


FAMILIES: tuple[Callable[[int], Graph], ...] = (
    generators.path,
    generators.cycle,
    generators.complete,
    generators.tournament,
    generators.broom,
    _made("no arcs,", lambda v, n: []),
    _made("a star", lambda v, n: [] if v else list(range(1, n))),
    _made("an inward star", lambda v, n: [0]),
    _made("a two-way star", lambda v, n: [0] if v else list(range(1, n))),
    _made("a two-way path", lambda v, n: [v + 1, v - 1]),
    _made("a binary tree", lambda v, n: [2 * v + 1, 2 * v + 2]),
    _made("a lollipop", lambda v, n: [v + 1 if v + 1 < n else n // 2]),
    _made("a chain of triangles", lambda v, n: [v + 1, v - 2 if v % 3 == 2 else -1]),
    _made("a braid", lambda v, n: [(v | 1) + 1, (v | 1) + 2]),
    _made("a grid", lambda v, n: [v + 1, v + math.isqrt(n)]),
    _made("two layers", lambda v, n: list(range(n // 2, n)) if v < n // 2 else []),
)


def _variants(graph: Graph) -> Iterator[Graph]:
    """A graph, and the same with the orders that a search depends on turned round."""
    yield graph
    lists, last = graph.successors(), graph.n - 1
    mirrored = [[last - u for u in tips] for tips in reversed(lists)]
    yield as_graph(mirrored, f"{graph.id}, numbered backward")
    yield as_graph([tips[::-1] for tips in mirrored], f"{graph.id}, all orders reversed")
    doubled = [[*tips, v, *tips] for v, tips in enumerate(lists)]
    yield as_graph(doubled, f"{graph.id}, with loops and parallel arcs")


def growing(family: Callable[[int], Graph]) -> Iterator[Graph]:
    """The members of a family at growing sizes, with their variants."""
    for size in _SIZES:
        graph = family(size)
        if graph.m > _MOST_ARCS:
            return
        yield from _variants(replace(graph, names=None))
        if graph.m * 3 > _MOST_ARCS:
            return


def examples() -> Iterator[Graph]:
    """The built-in graphs, with their vertices numbered as a witness's are."""
    for graph in map(load_graph, builtin_graphs()):
        yield Graph(graph.id, graph.starts, graph.tips)


def random_graphs(rng: Random) -> Iterator[Graph]:
    """Graphs of the random models without end, most of them small, sparse to dense."""
    while True:
        n = 2 + int(2 ** (rng.random() ** 2 * 8))
        degree = min(2 ** rng.uniform(-1.5, 3.5), n)
        m, seed = round(degree * n), rng.randrange(1_000_000)
        match rng.randrange(8):
            case 0 | 1:
                yield generators.geometric(n, round(degree / (1 + degree), 2), seed)
            case 2:
                yield generators.dag(n, min(m, n * (n - 1) // 2), seed)
            case 3:
                yield generators.mapping(n, seed)
            case _:
                yield generators.uniform(n, m, seed)
