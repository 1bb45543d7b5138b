"""Lengths for the arcs, and names for the vertices, of the graphs that `mmix check` tries."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from random import Random

import numpy as np

from mmix.graphbase.graph import Graph, Ints

LENGTHS = range((1 << 40) + 1)
"""Too long for a tetrabyte, yet a path through a million vertices stays below 2^60."""


def _below(limit: int) -> Callable[[Graph, Random], Ints]:
    return lambda graph, rng: (np.frombuffer(rng.randbytes(8 * graph.m), "<i8") % limit).astype(int)


def _spans(graph: Graph) -> Ints:
    spans: Ints = np.abs(graph.tails - graph.tips)
    return spans


_SCHEMES: tuple[Callable[[Graph, Random], Ints], ...] = (
    _below(1000),
    _below(LENGTHS.stop),
    _below(2),
    lambda graph, rng: np.arange(graph.m, 0, -1),  # each arc seen beats those before it
    lambda graph, rng: _spans(graph) ** 2,  # a path of many arcs beats a path of few
    _below(4),
    _below(10),
    _below(10),
    lambda graph, rng: 1 << _below(41)(graph, rng),
    lambda graph, rng: LENGTHS[-1] - _below(3)(graph, rng),
    lambda graph, rng: np.arange(1, graph.m + 1),
    lambda graph, rng: 2 * _spans(graph) + graph.tails,
    lambda graph, rng: np.full(graph.m, rng.randrange(2)),
)


def some_lengths(graph: Graph, rng: Random, scheme: int | None = None) -> Ints:
    """Zeros, ties, large numbers, or an order that works against a search."""
    lengths = (rng.choice(_SCHEMES) if scheme is None else _SCHEMES[scheme])(graph, rng)
    return np.minimum(lengths, LENGTHS[-1])


def some_name(rng: Random) -> str:
    """Mostly short, and often the beginning of another."""
    letters = rng.choice(("ab", "ab", "abcdefghijklmnopqrstuvwxyz", "aA z-", "aéж语😀"))
    length = rng.choice((0, 1, 1, 2, 2, 3, 4, 5, 7, 8, 9))
    start = "a" * rng.choice((8, 16, 40, 300)) if rng.randrange(10) == 0 else ""
    return start + "".join(rng.choices(letters, k=length))


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with a number added to each repeat; an edge list could not keep equal ones."""
    found: dict[str, None] = {}
    for v, name in enumerate(names):
        while name in found:
            name += str(v)
        found[name] = None
    return list(found)
