"""Draws the arcs: those between two vertices fan out and bend round others, and loops find room."""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mmix.graphbase.drawing.shapes import RADIUS, Boxes, Points, Reals, unit
from mmix.graphbase.graph import Graph

_HEAD_LENGTH, _HEAD_HALF_WIDTH = 10, 3.8
_FAN = 17  # between the middles of parallel arcs
_ROOM = 9  # between an arc and a vertex that it passes
_BENDS = np.array([0, *(side * k for k in (8, 16, 24, 34, 46, 60, 80, 105) for side in (1, -1))])
_LOOP_SIZE, _LOOP_SPREAD = 44, 0.5  # the spread is in radians
_COMPASS = unit(np.pi * (np.arange(48) / 24 - 0.5))  # from the top


@dataclass(frozen=True)
class Stroke:
    """The control points of a Bézier curve, and the corners of the arrowhead at its end."""

    controls: tuple[complex, ...]
    head: tuple[complex, ...]

    def at(self, t: float) -> complex:
        points = list(self.controls)
        while len(points) > 1:
            points = [p + t * (q - p) for p, q in pairwise(points)]
        return points[0]


def _stroke(controls: tuple[complex, ...], tip: complex) -> Stroke:
    base = controls[-1]
    side = 1j * cmath.rect(_HEAD_HALF_WIDTH, cmath.phase(tip - base))
    return Stroke(controls, (tip, base + side, base - side))


def _blossom(start: complex, end: complex, bend: float | Reals, s: Reals, t: Reals) -> Points:
    """With s = t, points of the parabola whose middle is `bend` to the side of the chord."""
    chord = end - start
    side = 2j * bend * chord / abs(chord)
    points: Points = start + chord * (s + t) / 2 + side * (s + t - 2 * s * t)
    return points


def _arc(boxes: Boxes, u: int, v: int, bend: float) -> Stroke:
    """The parabola from the rim of u to the rim of v."""
    start, end = complex(boxes.centres[u]), complex(boxes.centres[v])
    t = np.linspace(0, 1, 4 * int(abs(end - start) + 2 * abs(bend)))
    points = _blossom(start, end, bend, t, t)
    first = np.argmax(boxes.clearance(points, u) > 0)
    tip = np.flatnonzero(boxes.clearance(points, v) > 0.5)[-1]
    last = np.flatnonzero(abs(points[:tip] - points[tip]) >= _HEAD_LENGTH)[-1]
    controls = _blossom(start, end, bend, t[[first, first, last]], t[[first, last, last]])
    return _stroke(tuple(controls.tolist()), complex(points[tip]))


def _bends(boxes: Boxes, u: int, v: int, count: int) -> Reals:
    """How far each of the arcs between u and v bends, so that all keep clear of other vertices."""
    start, end = complex(boxes.centres[u]), complex(boxes.centres[v])
    length = abs(end - start)
    fan: Reals = np.linspace((1 - count) / 2, (count - 1) / 2, count) * min(
        _FAN, max(length, 120) / count
    )
    t = np.linspace(0, 1, int(length / 10) + 2)
    others = np.setdiff1d(np.arange(len(boxes.centres)), (u, v), assume_unique=True)
    local = (boxes.centres[others] - start) / (end - start)
    distance = abs(local - local.real.clip(0, 1)) * length - boxes.half_widths[others]
    best, least = fan, math.inf
    for bend in _BENDS[abs(_BENDS) < 0.4 * length]:
        bends = fan + bend
        near = others[distance < abs(bends).max() + _ROOM]
        points = _blossom(start, end, bends[:, None], t, t).reshape(-1, 1)
        price = (np.maximum(_ROOM - boxes.clearance(points, near).min(0), 0) ** 2).sum()
        if price + abs(bend) / 2 < least:
            best, least = bends, price + abs(bend) / 2
        if least <= abs(bend) / 2:
            break
    return best


def _hub(boxes: Boxes, v: int, direction: complex) -> complex:
    """The centre of the circle of v's box that faces in a direction."""
    spine = boxes.half_widths[v] - RADIUS
    return complex(boxes.centres[v] + spine * np.clip(3 * direction.real, -1, 1).round())


def _loop(boxes: Boxes, v: int, direction: complex, size: float) -> Stroke:
    centre = _hub(boxes, v, direction)
    out, back = (direction * cmath.rect(1, side * _LOOP_SPREAD) for side in (-1, 1))
    steps = np.linspace(RADIUS, 4 * RADIUS, 200)
    rays = ((centre + way * steps).astype(np.complex128) for way in (out, back))
    start, tip = (complex(ray[np.argmax(boxes.clearance(ray, v) > 0)]) for ray in rays)
    controls = (start, start + size * out, tip + size * back, tip + _HEAD_LENGTH * back)
    return _stroke(controls, tip)


def _loops(boxes: Boxes, v: int, count: int, obstacles: list[complex]) -> list[Stroke]:
    """Loops at v, each where it is farthest from the obstacles, which it then joins."""
    others = np.flatnonzero(np.arange(len(boxes.centres)) != v)
    middles = np.array([_hub(boxes, v, way) + (RADIUS + 18) * way for way in _COMPASS])[:, None]
    room = boxes.clearance(middles, others).min(1, initial=45)
    room = np.minimum(room, abs(middles - np.array(obstacles)).min(1, initial=45))
    loops: list[tuple[int, Stroke]] = []
    for k in range(count):
        # Past a few, loops go round the earlier ones.
        way = int(room.round().argmax()) if k < 3 else loops[k % 3][0]
        loops.append((way, _loop(boxes, v, _COMPASS[way], _LOOP_SIZE + 14 * min(k // 3, 20))))
        room = np.minimum(room, abs(middles - middles[way]).ravel() / 2 - 12)
    obstacles += [loop.at(t / 4) for _, loop in loops for t in (1, 2, 3)]
    return [loop for _, loop in loops]


def route(graph: Graph, boxes: Boxes) -> list[Stroke]:
    """A stroke for each arc."""
    arcs = graph.arcs()
    bundles: dict[tuple[int, int], list[int]] = defaultdict(list)
    for k, (tail, tip) in enumerate(arcs):
        bundles[min(tail, tip), max(tail, tip)].append(k)
    strokes: dict[int, Stroke] = {}
    for (u, v), bundle in bundles.items():
        if u != v:
            for k, bend in zip(bundle, _bends(boxes, u, v, len(bundle)).tolist(), strict=True):
                strokes[k] = _arc(boxes, *arcs[k], bend if arcs[k][0] == u else -bend)
    if looped := [u for u, v in bundles if u == v]:
        obstacles = [stroke.at(t / 12) for stroke in strokes.values() for t in range(13)]
        for v in looped:
            loops = _loops(boxes, v, len(bundles[v, v]), obstacles)
            strokes.update(zip(bundles[v, v], loops, strict=True))
    return [strokes[k] for k in range(graph.m)]
