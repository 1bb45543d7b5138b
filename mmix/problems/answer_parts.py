"""The forms that an answer takes. Each keeps arrays, and names vertices only when asked."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from mmix.graphbase.graph import Graph, Ints


def _names(graph: Graph, vertices: Ints) -> list[str]:
    return list(map(graph.name, vertices.tolist()))


@dataclass(frozen=True)
class Vertices:
    """A sequence of vertices, such as the preorder."""

    title: str
    vertices: Ints

    def __len__(self) -> int:
        return len(self.vertices)

    def as_json(self, graph: Graph) -> Any:
        return _names(graph, self.vertices)


@dataclass(frozen=True)
class Groups:
    """Sets of vertices: group k is `vertices[starts[k]:starts[k + 1]]`."""

    title: str
    """In the singular: "strong component"."""
    vertices: Ints
    starts: Ints
    note: str = ""
    """How the groups are ordered."""

    @classmethod
    def by_leader(cls, title: str, leaders: Ints) -> Groups:
        """Vertices with the same leader, the largest group first and each leader first in its."""
        n = len(leaders)
        sizes = np.bincount(leaders, minlength=n)
        heads = np.flatnonzero(sizes)
        heads = heads[np.argsort(-sizes[heads], kind="stable")]
        rank = np.zeros(n, np.min_scalar_type(2 * len(heads)))  # narrow keys sort faster
        rank[heads] = np.arange(1, 2 * len(heads), 2)
        keys = rank.take(leaders)
        keys[heads[leaders[heads] == heads]] -= 1
        order = np.argsort(keys, kind="stable")
        return cls(title, order, np.concatenate(([0], np.cumsum(sizes[heads]))), "largest first")

    def __len__(self) -> int:
        return len(self.starts) - 1

    def group(self, k: int) -> Ints:
        return self.vertices[self.starts[k] : self.starts[k + 1]]

    def as_json(self, graph: Graph) -> Any:
        names = _names(graph, self.vertices)
        return [names[start:end] for start, end in pairwise(self.starts.tolist())]


@dataclass(frozen=True)
class Arcs:
    """A sequence of arcs."""

    title: str
    tails: Ints
    tips: Ints

    def __len__(self) -> int:
        return len(self.tails)

    def as_json(self, graph: Graph) -> Any:
        return [[graph.name(v), graph.name(w)] for v, w in np.c_[self.tails, self.tips].tolist()]


@dataclass(frozen=True)
class Values:
    """A value for each vertex; `show` turns one into its JSON form."""

    title: str
    values: Ints
    show: Callable[[int], str | int | None] = int

    def __len__(self) -> int:
        return len(self.values)

    def as_json(self, graph: Graph) -> Any:
        return [[graph.name(v), self.show(value)] for v, value in enumerate(self.values.tolist())]


@dataclass(frozen=True)
class Numbers:
    """A sequence of numbers, such as the sorted keys."""

    title: str
    values: Ints

    def __len__(self) -> int:
        return len(self.values)

    def as_json(self, input: object) -> Any:
        return self.values.tolist()


@dataclass(frozen=True)
class Scalar:
    """One number, word or truth value."""

    title: str
    value: float | str | None

    def __len__(self) -> int:
        return 1

    def as_json(self, input: object) -> Any:
        return self.value


@dataclass(frozen=True)
class Items:
    """A list or a dict of anything that JSON can hold."""

    title: str
    items: list[Any] | dict[str, Any]

    def __len__(self) -> int:
        return len(self.items)

    def as_json(self, input: object) -> Any:
        return self.items


@dataclass(frozen=True)
class Pairs(Items):
    """A list of [name, value], in which a name may occur twice."""

    items: list[Any]


AnswerPart: TypeAlias = Vertices | Groups | Arcs | Values | Numbers | Scalar | Items
