"""Gives every vertex its place: each connected piece is untangled, turned, and put on a shelf."""

from __future__ import annotations

import math
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from mmix.graphbase.drawing.shapes import RADIUS, Boxes, Points, Reals, unit
from mmix.graphbase.drawing.untangling import untangle
from mmix.graphbase.graph import Graph, Ints

_EDGE = 92  # the length of an edge between circles
_GAP = 18  # the least distance between two boxes
_BORDER = 30  # round each piece, where loops go


def _distances(graph: Graph) -> Reals:
    """The distances between vertices, whatever the directions of the arcs."""
    distances = np.full((graph.n, graph.n), np.inf)
    distances[graph.tails, graph.tips] = distances[graph.tips, graph.tails] = 1
    np.fill_diagonal(distances, 0)
    for k in range(graph.n):
        np.minimum(distances, distances[:, k, None] + distances[k], out=distances)
    return distances


def _turned(points: Points, adjacent: NDArray[np.bool_], inflow: Ints) -> Points:
    """The points lying wide, or else with edges upright, and arcs mostly going right and down."""
    points = points - points.mean()
    if abs(elongation := (points**2).sum()) > 0.05 * (abs(points) ** 2).sum():
        points = points * unit(-np.angle(elongation) / 2)
    elif abs(squareness := ((points[:, None] - points)[adjacent] ** 4).sum()) > 1:
        points = points * unit(-np.angle(squareness) / 4)
    flow = complex((points * inflow).sum() - points[0] / 1000)
    right, down = math.copysign(1, flow.real), math.copysign(1, flow.imag)
    return np.asarray(right * points.real + down * 1j * points.imag)


def _coiled(points: Points) -> Points:
    """A long thin piece wound into a spiral, so that it fits a screen; any other as it is."""
    thickness = np.ptp(points.imag)
    if np.ptp(points.real) < 12 + 12 * thickness:
        return points
    pitch, core = thickness + 1, 2 * thickness + 1.5
    radius = np.sqrt(core**2 + pitch * (points.real - points.real.min()) / np.pi)
    coil: Points = (radius - points.imag) * unit(2 * np.pi * (radius - core) / pitch)
    return coil


def _scaled(points: Points, half_widths: Reals) -> Points:
    """The points in the drawing's units, stretched for wide labels, with no boxes touching."""
    spines = half_widths - RADIUS
    stretch = _EDGE + spines.mean() + spines.max() / 2
    points = points.real * stretch + 1j * points.imag * math.sqrt(_EDGE * (_EDGE + spines.mean()))
    u, v = np.triu_indices(len(points), 1)
    for _ in range(2000):
        offsets = points[u] - points[v]
        across = np.maximum(abs(offsets.real) - spines[u] - spines[v], 0)
        close = np.hypot(across, offsets.imag) < 2 * RADIUS + _GAP
        if not close.any():
            break
        # The slight growth of the whole makes sure that pushing comes to an end.
        push = 2 * unit(np.angle(offsets[close] + 0.1j))
        np.add.at(points, u[close], push)
        np.add.at(points, v[close], -push)
        points *= 1.002
    return np.asarray(points)


def _shelved(pieces: list[tuple[Points, Reals]]) -> list[Points]:
    """The pieces side by side in rows, as words are set, so that the whole is wider than tall."""
    corners, sizes = [], []
    for points, half_widths in pieces:
        left, top = (points.real - half_widths).min(), points.imag.min() - RADIUS
        right, bottom = (points.real + half_widths).max(), points.imag.max() + RADIUS
        corners.append(complex(left, top))
        sizes.append(complex(right - left + 2 * _BORDER, bottom - top + 2 * _BORDER))
    width = max(math.sqrt(2 * sum(s.real * s.imag for s in sizes)), *(s.real for s in sizes))
    placed = [points for points, _ in pieces]
    x = y = height = 0.0
    for k in sorted(range(len(pieces)), key=lambda k: -round(sizes[k].imag)):
        if x + sizes[k].real > width:
            x, y, height = 0, y + height, 0
        height = max(height, sizes[k].imag)
        placed[k] = placed[k] - corners[k] + complex(x, y + (height - sizes[k].imag) / 2)
        x += sizes[k].real
    return placed


def packed(centres: Points, half_widths: Reals) -> Points:
    """The vertices moved, as little as may be, to the cells of a honeycomb that fills a screen."""
    from scipy.optimize import linear_sum_assignment

    cell = complex(2 * half_widths.max() + 2 * _GAP, 2 * RADIUS + 1.6 * _GAP)
    columns = math.ceil(math.sqrt(len(centres) * 4 / 3 * cell.imag / cell.real))
    row, column = np.divmod(np.arange(-(-len(centres) // columns) * columns), columns)
    cells: Points = (column + row % 2 / 2) * cell.real + 1j * row * cell.imag
    here, there = ((p - p.mean()) / p.std() for p in (centres, cells))
    return cells[linear_sum_assignment(abs(here[:, None] - there) ** 2)[1]]


def place_among(graph: Graph, half_widths: Reals, fixed: Mapping[int, complex]) -> Points:
    """The `fixed` places, and for each other vertex the free place nearest to its neighbours.

    A fixed vertex moves only if it would touch an earlier one.
    """
    boxes, placed = Boxes(np.zeros(graph.n, np.complex128), half_widths), list[int]()
    turns: Reals = np.arange(40 * graph.n, dtype=np.float64)
    spiral = RADIUS * np.sqrt(turns) * unit(2.4 * turns)  # as the seeds of a sunflower lie
    for v in sorted(range(graph.n), key=lambda v: v not in fixed):
        if v in fixed:
            centre, gap = fixed[v], _GAP / 2
        else:
            ends = np.concatenate((graph.tips[graph.tails == v], graph.tails[graph.tips == v]))
            neighbours = np.intersect1d(ends, placed).tolist() or placed
            centre, gap = boxes.centres[neighbours].mean(), _EDGE / 2
        for tries in (centre + spiral[:1], centre + spiral):
            room = boxes.clearance(tries[:, None], np.array(placed, np.intp)).min(1, initial=np.inf)
            if (free := room >= half_widths[v] + gap).any():
                break
        boxes.centres[v] = tries[free.argmax() if free.any() else room.argmax()]
        placed.append(v)
    return boxes.centres


def place(graph: Graph, half_widths: Reals) -> Points:
    """The centre of each vertex's box."""
    distances = _distances(graph)
    leader = np.isfinite(distances).argmax(1)
    members = [np.flatnonzero(leader == v) for v in np.unique(leader)]
    inflow = np.bincount(graph.tips, minlength=graph.n) - np.diff(graph.starts)
    pieces = []
    for piece in members:
        within = distances[np.ix_(piece, piece)]
        points = untangle(within, len(piece) / graph.n)
        points = _coiled(_turned(points, within == 1, inflow[piece]))
        points = _scaled(points, half_widths[piece])
        pieces.append((points, half_widths[piece]))
    centres = np.empty(graph.n, np.complex128)
    centres[np.concatenate(members)] = np.concatenate(_shelved(pieces))
    return centres
