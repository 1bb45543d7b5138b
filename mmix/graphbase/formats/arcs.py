"""What the readers share: arcs gathered one by one, and vertices that have only numbers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import overload

import numpy as np

from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.formats.weights import as_lengths
from mmix.graphbase.graph import Graph
from mmix.graphbase.limits import MAX_NAME, check_size

BOTH_WAYS = "an undirected edge is two arcs"


class Numbered(Sequence[str]):
    """The names 1, 2, ..., n, which take no room however many a small file asks for.

    `labels` has other names for some vertices.
    """

    def __init__(self, n: int, labels: dict[int, str] | None = None) -> None:
        self._vertices = range(n)
        self._labels = labels or {}

    def __len__(self) -> int:
        return len(self._vertices)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return [self[v] for v in self._vertices[index]]
        v = self._vertices[index]
        return self._labels.get(v, str(v + 1))


def checked_name(name: str, file: GraphFile, line: int) -> str:
    if len(name) > MAX_NAME:
        raise file.error(f"a name may have at most {MAX_NAME:,} characters", line)
    return name


def is_count(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) <= 40


def are_consecutive(fields: list[str]) -> bool:
    """Whether they count up from 0 or from 1."""
    return any(fields == list(map(str, range(k, k + len(fields)))) for k in (0, 1))


def numbered_vertex(text: str, n: int, file: GraphFile, line: int) -> int:
    """The vertex with this number, in a format that counts them from 1."""
    if is_count(text) and 1 <= int(text) <= n:
        return int(text) - 1
    raise file.error(f"vertices are numbered from 1 to {n:,}, so `{text[:40]}` is none", line)


class ArcCollector:
    """The arcs of a file, in its order."""

    def __init__(self, file: GraphFile) -> None:
        self.file = file
        self._tails: list[int] = []
        self._tips: list[int] = []
        self._weights: dict[int, tuple[int, str]] = {}

    def __len__(self) -> int:
        return len(self._tips)

    def add(
        self, tail: int, tip: int, line: int, weight: str | None = None, directed: bool = True
    ) -> None:
        """An undirected edge is two arcs, unless it is a loop."""
        if weight:
            self._weights[len(self._tips)] = line, weight
        self._tails.append(tail)
        self._tips.append(tip)
        if not directed and tail != tip:
            self.file.assume(BOTH_WAYS)
            self.add(tip, tail, line, weight)

    def graph(self, names: Sequence[str]) -> Graph:
        """The graph on vertices with these names. An arc without a weight has length 1."""
        check_size(len(names), len(self), self.file.name)
        lengths = None
        if self._weights and (given := as_lengths(self._weights.values(), self.file)) is not None:
            lengths = np.ones(len(self), np.int64)
            lengths[list(self._weights)] = given
        tails, tips = np.array(self._tails, np.int64), np.array(self._tips, np.int64)
        return Graph.from_arrays(len(names), tails, tips, self.file.id, names, lengths)
