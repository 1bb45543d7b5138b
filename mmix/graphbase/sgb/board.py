"""`board` of GB_BASIC: the moves of a generalised chess piece in any number of dimensions."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product

import numpy as np

from mmix.errors import InputError
from mmix.graphbase.graph import Graph, Ints
from mmix.graphbase.sgb.building import Links, build, check_sgb_size

_MAX_DIMENSIONS = 91
_MAX_SEARCH = 200_000  # partial moves looked at
_MAX_MOVES = 20_000
_MAX_TRIALS = 200_000_000  # moves times cells
_TOO_MANY_MOVES = "the piece has too many moves on this board"

Move = tuple[int, ...]


@dataclass(frozen=True)
class _Axis:
    size: int
    stride: int
    wraps: bool

    def coordinate(self, cells: Ints) -> Ints:
        return cells // self.stride % self.size


def _sizes(given: list[int]) -> list[int]:
    """The positive numbers are sizes. A 0 ends them, and -d repeats them to d dimensions."""
    sizes = [size for size in given if size > 0]
    dimensions = -min(given) if min(given) < 0 else len(sizes)
    if dimensions > _MAX_DIMENSIONS:
        raise InputError(f"a board may have at most {_MAX_DIMENSIONS} dimensions")
    return [sizes[k % len(sizes)] for k in range(dimensions)]


def _offsets(axes: list[_Axis], square: int) -> list[Move]:
    """The nonnegative moves of length √square that fit the board, in lexicographic order."""
    partial: list[tuple[Move, int]] = [((), square)]
    searched = 0
    for k, axis in enumerate(axes):
        longer: list[tuple[Move, int]] = []
        for move, left in partial:
            most = math.isqrt(left) if axis.wraps else min(math.isqrt(left), axis.size - 1)
            steps = range(most if k == len(axes) - 1 else 0, most + 1)
            if (searched := searched + len(steps)) > _MAX_SEARCH:
                raise InputError(_TOO_MANY_MOVES)
            longer += [((*move, step), left - step * step) for step in steps]
        partial = longer
    return [move for move, left in partial if not left]


def _moves(axes: list[_Axis], square: int) -> Iterator[Move]:
    """Every move whose first nonzero step is positive."""
    for offset in _offsets(axes, square):
        first = next(k for k, step in enumerate(offset) if step)
        yield from product(*((s, -s) if s and k > first else (s,) for k, s in enumerate(offset)))


def _reach(axes: list[_Axis], move: Move, cells: Ints, rides: bool) -> Ints:
    """How many times in a row the move can be made from each cell."""
    moving = [(axis, step) for axis, step in zip(axes, move, strict=True) if step]
    if not rides:
        most = 1
    elif all(axis.wraps for axis, _ in moving):  # it stops short of where it began
        most = math.lcm(*(axis.size // math.gcd(axis.size, step) for axis, step in moving)) - 1
    else:
        most = len(cells)
    reach = np.full(len(cells), most)
    for axis, step in moving:
        if not axis.wraps:
            at = axis.coordinate(cells)
            np.minimum(reach, (axis.size - 1 - at if step > 0 else at) // abs(step), out=reach)
    return reach


def _arcs(axes: list[_Axis], move: Move, reach: Ints) -> Ints:
    """Rows of tails, tips and lengths for one move."""
    tails = np.arange(len(reach)).repeat(reach)
    lengths = np.arange(1, len(tails) + 1) - (reach.cumsum() - reach)[tails]
    tips = tails.copy()
    for axis, step in zip(axes, move, strict=True):
        if step:
            at = axis.coordinate(tails)
            tips += ((at + step % axis.size * lengths) % axis.size - at) * axis.stride
    return np.stack((tails, tips, lengths))


def _links(axes: list[_Axis], cells: Ints, piece: int, directed: bool) -> Links:
    moves = list(islice(_moves(axes, abs(piece)), _MAX_MOVES + 1))
    if len(moves) > _MAX_MOVES or len(moves) * len(cells) > _MAX_TRIALS:
        raise InputError(_TOO_MANY_MOVES)
    m = 0
    for move in moves:
        m += int(_reach(axes, move, cells, piece < 0).sum())
        check_sgb_size(len(cells), m if directed else 2 * m)
    parts = [_arcs(axes, move, _reach(axes, move, cells, piece < 0)) for move in moves]
    tails, tips, lengths = np.hstack([np.empty((3, 0), np.int64), *parts])
    return Links(tails, tips, lengths, directed)


def board(
    n1: int = 0,
    n2: int = 0,
    n3: int = 0,
    n4: int = 0,
    piece: int = 0,
    wrap: int = 0,
    directed: int = 0,
) -> Graph:
    """Cells joined by moves of length √|piece|, repeated at will if piece < 0.

    Bit k of `wrap` makes coordinate k wrap round. The fields x, y, z are the first coordinates.
    """
    piece = piece or 1
    given = [n1, n2, n3, n4] if n1 > 0 else [8, 8, 0, 0]
    given = [size if min(given[:k], default=1) > 0 else 0 for k, size in enumerate(given)]
    sizes = _sizes(given)
    check_sgb_size(math.prod(sizes), 0)
    cells = np.arange(math.prod(sizes))
    axes = [_Axis(s, math.prod(sizes[k + 1 :]), bool(wrap >> k & 1)) for k, s in enumerate(sizes)]
    links = _links(axes, cells, piece, bool(directed))
    names = list(map(".".join, product(*([str(k) for k in range(size)] for size in sizes))))
    x, y, z = (axis.coordinate(cells) for axis in [*axes, *[_Axis(1, 1, False)] * 2][:3])
    id = f"board({','.join(map(str, given))},{piece},{wrap},{int(bool(directed))})"
    return build(id, names, links, x=x, y=y, z=z)
