"""Digraphs as lists of successors."""

from __future__ import annotations

from collections.abc import Callable
from itertools import accumulate, chain, pairwise
from typing import TypeAlias

import numpy as np

from mmix.graphbase.graph import Graph

Lists: TypeAlias = list[list[int]]
"""A digraph that is easy to change: the tips of each vertex's arcs."""


class _Tip(int):
    """A tip that carries the length of its arc, wherever in the lists it is moved or copied."""

    length: int


def _tip(u: int, length: int) -> int:
    tip = _Tip(u)
    tip.length = length
    return tip


def moved(tip: int, u: int) -> int:
    """The same arc with its tip at u."""
    return _tip(u, tip.length) if isinstance(tip, _Tip) else u


def as_lists(graph: Graph) -> Lists:
    if graph.lengths is None:
        return graph.successors()
    tips = list(map(_tip, graph.tips.tolist(), graph.lengths.tolist()))
    return [tips[a:b] for a, b in pairwise(graph.starts.tolist())]


def as_graph(lists: Lists, id: str, new_length: Callable[[], int] | None = None) -> Graph:
    """The graph has lengths only if `new_length` is there to give one to each arc without."""
    starts = np.array([0, *accumulate(map(len, lists))], np.int64)
    tips = list(chain.from_iterable(lists))
    lengths = None
    if new_length is not None:
        lengths = np.array([u.length if isinstance(u, _Tip) else new_length() for u in tips], int)
    return Graph(id, starts, np.array(tips, np.int64), lengths=lengths)
