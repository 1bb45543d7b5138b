"""Where to draw the vertices and arcs of a digraph. The same graph always gets the same drawing."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mmix.errors import Diagnostic, InputError
from mmix.graphbase.drawing.placing import packed, place, place_among
from mmix.graphbase.drawing.routing import Stroke, route
from mmix.graphbase.drawing.shapes import FONT_SIZE, RADIUS, Boxes, half_width, label
from mmix.graphbase.graph import Graph

MAX_DRAWN_VERTICES = 300
MAX_DRAWN_ARCS = 1500
_MARGIN = 14
_FEW_ARCS = 60
_FEW = 40  # vertices, which fit a panel without packing


@dataclass(frozen=True)
class Node:
    """A box with round ends, of half-width rx and half-height ry, centred at (x, y)."""

    x: float
    y: float
    rx: float
    ry: float
    label: str


@dataclass(frozen=True)
class Curve:
    """An arc as SVG path data: its line, and its filled arrowhead. Words go at (x, y)."""

    path: str
    head: str
    x: float
    y: float


@dataclass(frozen=True)
class Drawing:
    """Vertices and arcs, indexed as in the graph, in SVG's units with y going down."""

    width: int
    height: int
    font_size: int
    vertices: tuple[Node, ...]
    arcs: tuple[Curve, ...]
    left: float = 0
    top: float = 0


def _curve(stroke: Stroke, middle: complex, origin: complex) -> Curve:
    def spelled(points: tuple[complex, ...]) -> list[str]:
        return [f"{(p - origin).real:.1f} {(p - origin).imag:.1f}" for p in points]

    start, *rest = spelled(stroke.controls)
    middle -= origin
    path = f"M{start}{'Q' if len(rest) == 2 else 'C'}{' '.join(rest)}"
    head = f"M{'L'.join(spelled(stroke.head))}Z"
    return Curve(path, head, round(middle.real, 1), round(middle.imag, 1))


def _middles(strokes: list[Stroke]) -> list[complex]:
    """For each arc a point near its middle; if they are few, one that no other arc passes."""
    if not 1 < len(strokes) <= _FEW_ARCS:
        return [stroke.at(0.5) for stroke in strokes]
    points = np.array([[stroke.at(t / 40) for t in range(41)] for stroke in strokes])
    tries = points[:, [20, 17, 23, 14, 26]]
    gaps = abs(tries[:, :, None, None] - points).min(3)
    gaps[range(len(strokes)), :, range(len(strokes))] = np.inf
    best = np.minimum(gaps.min(2), FONT_SIZE).argmax(1)
    return [complex(row[k]) for row, k in zip(tries, best, strict=True)]


def draw(
    graph: Graph, compact: bool = False, fixed: Mapping[int, complex] | None = None
) -> Drawing:
    """Lay a digraph out. Raises InputError if it is too large to be legible.

    A `compact` drawing of many vertices suits a small panel, at the price of more crossings.
    Vertices that are `fixed` keep those places, in the drawing's own coordinates.
    """
    if graph.n > MAX_DRAWN_VERTICES or graph.m > MAX_DRAWN_ARCS:
        message = (
            f"{graph.id} is too large to draw: it has {graph.n:,} vertices and {graph.m:,} arcs, "
            f"and the limit is {MAX_DRAWN_VERTICES} vertices and {MAX_DRAWN_ARCS:,} arcs"
        )
        hint = "take a smaller graph, or write a .dot file for Graphviz"
        raise InputError(Diagnostic(message, hint=hint))
    if not graph.n:
        return Drawing(2 * _MARGIN, 2 * _MARGIN, FONT_SIZE, (), ())
    labels = [label(graph.name(v)) for v in range(graph.n)]
    widths = np.array([half_width(text) for text in labels])
    places = place_among(graph, widths, fixed) if fixed else place(graph, widths)
    if compact and graph.n > _FEW and not fixed:
        places = packed(places, widths)
    boxes = Boxes(places, widths)
    strokes = route(graph, boxes)
    corners = widths + 1j * RADIUS
    inked = [stroke.at(t / 8) for stroke in strokes for t in range(9)]
    points = np.concatenate((boxes.centres - corners, boxes.centres + corners, inked))
    corner = complex(points.real.min() - _MARGIN, points.imag.min() - _MARGIN)
    origin = 0j if fixed else corner
    centres = (boxes.centres - origin).round(1).tolist()
    return Drawing(
        math.ceil(np.ptp(points.real)) + 2 * _MARGIN,
        math.ceil(np.ptp(points.imag)) + 2 * _MARGIN,
        FONT_SIZE,
        tuple(
            Node(centre.real, centre.imag, rx, RADIUS, text)
            for centre, rx, text in zip(centres, widths.tolist(), labels, strict=True)
        ),
        tuple(_curve(*each, origin) for each in zip(strokes, _middles(strokes), strict=True)),
        round((corner - origin).real, 1),
        round((corner - origin).imag, 1),
    )
