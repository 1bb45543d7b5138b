"""Digraphs as lists of successors."""

from itertools import accumulate, chain
from typing import TypeAlias

import numpy as np

from mmix.graphbase.graph import Graph

Lists: TypeAlias = list[list[int]]
"""A digraph that is easy to change: the tips of each vertex's arcs."""


def as_graph(lists: Lists, id: str) -> Graph:
    starts = np.array([0, *accumulate(map(len, lists))], np.int64)
    return Graph(id, starts, np.array(list(chain.from_iterable(lists)), np.int64))
