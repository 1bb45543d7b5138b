"""Families of digraphs that are quick to make with millions of vertices."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from mmix.graphbase import generators
from mmix.graphbase.graph import Graph, Ints
from mmix.program.cases import Family


def _graph(name: str, degrees: Ints, tips: Ints) -> Graph:
    return Graph(name, np.append(0, degrees.cumsum()), tips)


def _star(n: int) -> Graph:
    degrees = np.repeat([0, n - 1], [n - 1, 1])
    return _graph(f"a star of {n} vertices, numbered backward", degrees, np.arange(n - 1))


def _inward_star(n: int) -> Graph:
    degrees = np.repeat([0, 1], [1, n - 1])
    return _graph(f"{n} vertices with arcs to the first", degrees, np.zeros(n - 1, int))


def _backward_path(n: int) -> Graph:
    degrees = np.repeat([0, 1], [1, n - 1])
    return _graph(f"path({n}), numbered backward", degrees, np.arange(n - 1))


def _isolated(n: int) -> Graph:
    return _graph(f"{n} vertices and no arcs", np.zeros(n, int), np.arange(0))


def _loops(m: int) -> Graph:
    return _graph(f"one vertex with {m} loops", np.array([m]), np.zeros(m, int))


def _parallel_arcs(m: int) -> Graph:
    return _graph(f"{m} parallel arcs", np.array([0, m]), np.zeros(m, int))


def _fan(n: int) -> Graph:
    """The first vertex has a large in-degree, and its arcs come from every depth."""
    name = f"path({n}), numbered backward, with arcs from all to the first"
    tips = np.column_stack((np.zeros(n - 1, int), np.arange(n - 1))).ravel()
    return _graph(name, np.repeat([0, 2], [1, n - 1]), tips)


def bipartite_dag(k: int) -> Graph:
    """An arc from each of the last k vertices to each of the first k: a hard case for W."""
    name = f"the complete bipartite dag on {k}+{k} vertices"
    return _graph(name, np.repeat([0, k], k), np.tile(np.arange(k), k))


def _copies(graph: Graph, k: int) -> Graph:
    tips = (graph.tips + graph.n * np.arange(k)[:, None]).ravel()
    copies = _graph(f"{k} copies of {graph.id}", np.tile(np.diff(graph.starts), k), tips)
    return replace(copies, lengths=None if graph.lengths is None else np.tile(graph.lengths, k))


def _rooted_copies(graph: Graph, k: int) -> Graph:
    """The copies, and a last vertex with an arc to the last vertex of each."""
    copies = _copies(graph, k)
    return Graph(
        f"{copies.id} under one root",
        np.append(copies.starts, copies.m + k),
        np.append(copies.tips, np.arange(1, k + 1) * graph.n - 1),
        lengths=None if copies.lengths is None else np.append(copies.lengths, np.ones(k, int)),
    )


def _repeated_arcs(graph: Graph, k: int) -> Graph:
    lengths = None if graph.lengths is None else graph.lengths.repeat(k)
    name = f"{graph.id}, with each arc {k} times"
    return Graph(name, graph.starts * k, graph.tips.repeat(k), lengths=lengths)


_FAMILIES = (
    Family("cycle(k)", generators.cycle),
    Family("path(k)", generators.path),
    Family("path(k), numbered backward", _backward_path),
    Family("a star of k vertices, numbered backward", _star),
    Family("k vertices and no arcs", _isolated),
    Family("one vertex with k loops", _loops),
    Family("complete(k)", generators.complete),
    Family("tournament(k)", generators.tournament),
    Family("broom(k)", generators.broom),
    Family("the complete bipartite dag on k+k vertices", bipartite_dag),
)


def families(seeds: Sequence[Graph]) -> Iterator[Family]:
    yield from _FAMILIES
    for seed in seeds:
        name = f"the digraph with successors {seed.successors()}"
        if seed.lengths is not None:
            name += f" and lengths {seed.lengths.tolist()}"
        yield Family(f"k copies of {name}", partial(_copies, seed))
        yield Family(f"k copies, under one root, of {name}", partial(_rooted_copies, seed))
        yield Family(f"{name}, with each arc k times", partial(_repeated_arcs, seed))


LARGE: tuple[Callable[[int], Graph], ...] = (
    generators.cycle,
    generators.path,
    _star,
    lambda size: generators.uniform(size, 2 * size, 1),
    lambda size: generators.complete(math.isqrt(2 * size)),
    lambda size: generators.broom(math.isqrt(4 * size)),
    lambda size: bipartite_dag(math.isqrt(2 * size)),
    _inward_star,
    _fan,
)
"""Deep, shallow and dense digraphs of about a given size."""

EXACT: tuple[Callable[[int], Graph], ...] = (
    generators.cycle,
    _backward_path,
    lambda k: _star(k + 1),
    _parallel_arcs,
)
"""Digraphs with a component, a depth, an out-degree and an in-degree of just k."""
