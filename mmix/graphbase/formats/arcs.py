"""What the readers share: arcs gathered one by one, and vertices that have only numbers."""

from __future__ import annotations

import html
import re
from array import array
from collections.abc import Sequence
from html.entities import html5
from typing import overload

import numpy as np

from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.formats.weights import warn_of_weight, whole_number
from mmix.graphbase.graph import Graph, Ints
from mmix.graphbase.limits import MAX_NAME, check_size

BOTH_WAYS = "an undirected edge is two arcs"

_BRACKET_OR_ARROW = re.compile(r"[\[\]{}<>→]")
_ENTITY = re.compile(r"&(?:#\d{1,7}|#[xX][0-9a-fA-F]{1,6}|(\w++));")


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


def oddity(name: str) -> str | None:
    """Why this is unlike the name of a vertex, if it is."""
    if name and not any(map(str.isalnum, name)):
        return "is only punctuation"
    if _BRACKET_OR_ARROW.search(name) or name.count("(") != name.count(")"):
        return "holds a bracket or an arrow"
    return None


def unescaped(text: str) -> str:
    """The text with a letter for each entity, such as `&amp;`. Any other `&` stays as it is."""

    def letter(entity: re.Match[str]) -> str:
        return html5.get(f"{entity[1]};", entity[0]) if entity[1] else html.unescape(entity[0])

    return _ENTITY.sub(letter, text)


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


def with_mates(tails: Ints, tips: Ints, copies: Ints) -> tuple[Ints, Ints, Ints]:
    """Each pair 0, 1 or 2 times, the second time turned round; and the pair that each arc is of."""
    source = np.arange(len(tips)).repeat(copies)
    is_mate = np.diff(source, prepend=-1) == 0
    tails, tips = tails[source], tips[source]
    return np.where(is_mate, tips, tails), np.where(is_mate, tails, tips), source


class ArcCollector:
    """The arcs and edges of a file, in its order."""

    def __init__(self, file: GraphFile) -> None:
        self.file = file
        self.tails, self.tips, self.directed = array("q"), array("q"), array("b")
        self._lengths = array("q")
        self._weighted = False
        self._bad_weight: tuple[int, str] | None = None
        self._first_line = 0

    def __len__(self) -> int:
        return len(self.tips)

    def add(
        self, tail: int, tip: int, line: int, weight: str | None = None, directed: bool = True
    ) -> None:
        """Add an arc, or an undirected edge. Without a weight it has length 1."""
        length = whole_number(weight) if weight else 1
        if weight:
            self._weighted = True
            if length is None and not self._bad_weight:
                self._bad_weight = line, weight
        self._first_line = self._first_line or line
        self.tails.append(tail)
        self.tips.append(tip)
        self.directed.append(directed)
        self._lengths.append(length or 0)

    def graph(
        self, names: Sequence[str], weight_name: str | None = None, vertex: Ints | None = None
    ) -> Graph:
        """The graph on vertices with these names. An edge is two arcs, unless it is a loop.

        `vertex` maps the ends that were added to the vertices, if they are not the same.
        """
        file, tails, tips = self.file, np.asarray(self.tails), np.asarray(self.tips)
        if vertex is not None:
            tails, tips = vertex[tails], vertex[tips]
        has_mate = (np.asarray(self.directed) == 0) & (tails != tips)
        check_size(len(names), len(self) + int(has_mate.sum()), file.name)
        tails, tips, source = with_mates(tails, tips, 1 + has_mate)
        lengths = None
        if self._bad_weight:
            warn_of_weight(file, *self._bad_weight)
        elif self._weighted:
            lengths = np.asarray(self._lengths)[source]
            if weight_name:
                file.assume(f"`{weight_name}` gives the lengths")
        if has_mate.any():
            file.assume(BOTH_WAYS)
        if len(self):
            file.show_first_arc(self._first_line, names[tails[0]], names[tips[0]], "has")
        return Graph.from_arrays(len(names), tails, tips, file.id, names, lengths)
