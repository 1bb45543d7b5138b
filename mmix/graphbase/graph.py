"""A digraph as arrays, with no Python object per arc."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from mmix.errors import InputError, printable
from mmix.graphbase.limits import check_size

Ints = NDArray[np.int64]
Column: TypeAlias = Ints | list[str]
Table: TypeAlias = Mapping[str, Column]
"""For each field, its value in every record."""


@dataclass(frozen=True, eq=False)
class Records:
    """A graph in the three kinds of record of the GraphBase; `records.py` explains them."""

    util_types: str
    graph: Table
    vertices: Table
    arcs: Table


def _vertices(ends: Ints, n: int) -> Ints:
    """`ends` as an array of vertices. Raises InputError if one is not among 0 to n-1."""
    ends = np.asarray(ends)
    if len(ends) and (ends.dtype.kind not in "iu" or ends.min() < 0 or ends.max() >= n):
        raise InputError(f"the ends of arcs must be integers, at least 0 and less than n = {n:,}")
    return ends.astype(np.int64, copy=False)


def stable_order(keys: Ints) -> Ints:
    """A stable argsort of nonnegative keys. A plain sort, of keys and places in one, is faster."""
    size = len(keys)
    if size < 1000 or (int(keys.max()) + 1) * size >= 1 << 63:
        return np.argsort(keys, kind="stable")
    packed = keys * size
    packed += np.arange(size)
    packed.sort()
    packed %= size
    return packed


@dataclass(frozen=True, eq=False)
class Graph:
    """A digraph on the vertices 0 to n-1, loops and parallel arcs allowed.

    The arcs from v lead to `tips[starts[v]:starts[v + 1]]`, and are visited in that order.
    """

    id: str
    starts: Ints
    tips: Ints
    names: Sequence[str] | None = None
    """A name for each vertex; without them a vertex is called by its number."""
    lengths: Ints | None = None
    """The LEN of each arc; without them every arc has length 1."""
    records: Records | None = None
    """The graph as the GraphBase holds it, with its utility fields, if it is one of those."""
    read_as: str | None = None
    """How its file was read: the format, what was assumed, and the first arc."""
    caveats: tuple[str, ...] = ()
    """Why its file may have been misread."""

    @classmethod
    def from_arcs(
        cls,
        n: int,
        arcs: Iterable[tuple[int, int]],
        id: str = "digraph",
        names: Sequence[str] | None = None,
        lengths: Sequence[int] | None = None,
    ) -> Graph:
        """The digraph with these (tail, tip) pairs; arcs from one vertex keep their order."""
        try:
            tails, tips = np.array([(tail, tip) for tail, tip in arcs]).reshape(-1, 2).T
        except (TypeError, ValueError):
            raise InputError("each arc must be a pair (tail, tip)") from None
        if lengths is None:
            return cls.from_arrays(n, tails, tips, id, names)
        given = np.array(lengths)
        if len(given) and (given.dtype.kind != "i" or given.ndim > 1):
            raise InputError("each length must be a 64-bit integer")
        return cls.from_arrays(n, tails, tips, id, names, given.astype(np.int64))

    @classmethod
    def from_arrays(
        cls,
        n: int,
        tails: Ints,
        tips: Ints,
        id: str = "digraph",
        names: Sequence[str] | None = None,
        lengths: Ints | None = None,
    ) -> Graph:
        """The digraph with arcs tails[k] → tips[k]; arcs from one vertex keep their order."""
        check_size(n, len(tips))
        tails, tips = _vertices(tails, n), _vertices(tips, n)
        if len(tails) != len(tips) or (lengths is not None and len(lengths) != len(tips)):
            raise InputError("there must be a tail, a tip and any length for each arc")
        if names is not None and len(names) != n:
            raise InputError(f"there are {len(names):,} names for {n:,} vertices")
        order = stable_order(tails)
        starts = np.zeros(n + 1, dtype=np.int64)
        np.cumsum(np.bincount(tails, minlength=n), out=starts[1:])
        return cls(id, starts, tips[order], names, None if lengths is None else lengths[order])

    @property
    def n(self) -> int:
        return len(self.starts) - 1

    @property
    def m(self) -> int:
        return len(self.tips)

    @cached_property
    def tails(self) -> Ints:
        """The vertex that each arc leaves."""
        return np.arange(self.n, dtype=np.int64).repeat(self.starts[1:] - self.starts[:-1])

    def name(self, v: int) -> str:
        return str(v) if self.names is None else self.names[v]

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(f"{printable(self.id)}: n = {self.n:,}, m = {self.m:,}")

    def _repr_svg_(self) -> str | None:
        """The drawing that a notebook shows, unless the graph is too large for one."""
        from mmix.graphbase.formats import svg

        try:
            return b"".join(svg.write(self, self.id)).decode()
        except InputError:
            return None

    def arcs(self) -> list[tuple[int, int]]:
        """Every (tail, tip), in order. For small graphs."""
        return list(zip(self.tails.tolist(), self.tips.tolist(), strict=True))

    def successors(self) -> list[list[int]]:
        """The tips of each vertex's arcs, in order. For small graphs."""
        starts, tips = self.starts.tolist(), self.tips.tolist()
        return [tips[starts[v] : starts[v + 1]] for v in range(self.n)]
