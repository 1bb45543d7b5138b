"""Places the vertices of a connected graph in the plane, with edges of length about 1.

Stress majorization (Gansner, Koren and North) makes distances in the plane follow those in the
graph. Then each vertex in turn tries places around it, and moves if that saves crossings or takes
it away from other vertices and edges. Effort is counted in operations, never in time.
"""

from __future__ import annotations

import cmath

import numpy as np
from numpy.random import PCG64

from mmix.graphbase.drawing.shapes import Points, Reals
from mmix.graphbase.graph import Ints

_VERTEX_ROOM = 0.8
_EDGE_ROOM = 0.42
_CROSSING, _CROWDING, _GRAZING = 0.9, 40.0, 4.0  # prices, in units of stress
_TRIES = 24  # places that a vertex tries at a time
_EFFORT = 50_000_000  # comparisons of two edges
_EFFORT_OF_A_MOVE = 25_000  # what numpy's overhead is worth


def _random_points(source: PCG64, count: int) -> Points:
    """Points of the square with corners ±1±i."""
    return (source.random_raw(2 * count) / 2.0**63 - 1).view(np.complex128)


def _classical_scaling(distances: Reals) -> Points:
    squares = distances**2
    squares = squares - squares.mean(0) - squares.mean(1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-squares / 2)
    y, x = (vectors[:, -2:] * np.sqrt(abs(values[-2:]))).T
    points: Points = x + 1j * y
    return points


def _majorized(points: Points, distances: Reals) -> Points:
    identity = np.eye(len(points))
    weights = (1 - identity) / (distances + identity) ** 2
    solver = np.linalg.inv(np.diag(weights.sum(1)) - weights + 1 / len(points))
    for _ in range(150):
        offsets = points[:, None] - points
        pull = (weights * distances / (abs(offsets) + 1e-9) * offsets).sum(1)
        points, before = (solver * pull).sum(1), points
        if abs(points - before).max() < 2e-4:
            break
    return points


def _grazing(points: Points, starts: Points, spans: Points) -> Reals:
    """0 for a point well away from a segment, up to 1 for a point on it."""
    local = (points - starts) / (spans + 1e-9)
    distance = abs(local - local.real.clip(0, 1)) * abs(spans)
    nearness: Reals = np.maximum(1 - distance / _EDGE_ROOM, 0)
    return nearness


class _Placement:
    """Positions that are being improved."""

    def __init__(self, points: Points, distances: Reals, edges: Ints) -> None:
        # A dense graph needs longer edges, or there is no room between its vertices.
        gaps = abs(points[:, None] - points) + np.diag(np.full(len(points), np.inf))
        degree = 2 * len(edges) / len(points)
        roomy = min(0.7 + degree / 10, 1.6) / float(np.median(gaps.min(1)))
        # But the whole must not sprawl, or its labels are tiny on a screen.
        area = 2 * np.pi * float(points.var()) / len(points)
        self.scale = max(1, min(roomy, ((1 + degree / 12 + 8 / len(points)) / area) ** 0.5))
        self.points, self.distances, self.edges = points * self.scale, distances, edges

    def prices(self, v: int, places: Points) -> Reals:
        """How bad it would be for v to be at each of the places."""
        others = np.flatnonzero(self.distances[v])
        points, ideal, at = self.points[others], self.distances[v, others], places[:, None]
        gaps = abs(at - points)
        price = ((gaps / (self.scale * ideal) - 1) ** 2).sum(1)
        price += _CROWDING * (np.maximum(1 - gaps / _VERTEX_ROOM, 0) ** 2).sum(1)
        starts, ends = self.points[self.edges[(self.edges != v).all(1)]].T
        price += _GRAZING * _grazing(at, starts, ends - starts).sum(1)
        neighbours = points[ideal == 1][:, None]
        spokes = at[:, :, None] - neighbours
        price += _GRAZING * (_grazing(points, neighbours, spokes) * (points != neighbours)).sum(
            (1, 2)
        )
        # Two segments cross when each has the other's ends on opposite sides.
        sides = [((p - starts) * (ends - starts).conj()).imag for p in (at, neighbours)]
        a, b = (((p - neighbours) * spokes.conj()).imag for p in (starts, ends))
        crossed = (sides[0][:, None] * sides[1] < -1e-9) & (a * b < -1e-9)
        total: Reals = price + _CROSSING * crossed.sum((1, 2))
        return total

    def improve(self, sweeps: int, source: PCG64) -> float:
        """Move the vertices, by ever smaller steps, and give the price of the result."""
        total = 0.0
        for sweep in range(sweeps):
            reach = self.scale * np.geomspace(0.1, 2.5, _TRIES) * (1 - 0.8 * sweep / sweeps)
            reach[0] = total = 0.0
            for v in range(len(self.points)):
                places = self.points[v] + reach * _random_points(source, _TRIES)
                prices = self.prices(v, places)
                prices[1:] += 0.04  # a symmetric picture is not spoilt for a trifle
                self.points[v] = places[prices.argmin()]
                total += prices.min()
        return total


def untangle(distances: Reals, share: float) -> Points:
    """Positions for vertices at these distances in a graph, using a share of the effort."""
    n = len(distances)
    if n < 3:
        return np.arange(n, dtype=np.complex128)
    if n > 4 and distances.max() == 1:  # crossings cannot be helped, so keep the symmetry
        return np.array([cmath.rect(0.6 + n / 7, 2 * cmath.pi * (v / n - 0.25)) for v in range(n)])
    edges = np.argwhere(np.triu(distances == 1))
    sweep = n * _EFFORT_OF_A_MOVE + 2 * _TRIES * len(edges) * (len(edges) + n)
    affordable = int(share * _EFFORT / sweep)
    sweeps = min(max(affordable, 2), 14)
    source = PCG64(0)
    results: list[tuple[float, Points]] = []
    for attempt in range(min(max(affordable // sweeps, 1), 8, n - 2)):
        noise = _random_points(source, n)
        start = noise if attempt else _classical_scaling(distances) + noise / 10_000
        layout = _Placement(_majorized(start, distances), distances, edges)
        results.append((layout.improve(sweeps, source), layout.points))
    return min(results, key=lambda result: result[0])[1]
