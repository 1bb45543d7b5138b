"""Where to draw the vertices and arcs of a digraph. The same graph always gets the same drawing."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from mmix.errors import Diagnostic, InputError
from mmix.graphbase.drawing.placing import packed, place
from mmix.graphbase.drawing.routing import Stroke, route
from mmix.graphbase.drawing.shapes import FONT_SIZE, RADIUS, Boxes, half_width, label
from mmix.graphbase.graph import Graph

MAX_DRAWN_VERTICES = 300
MAX_DRAWN_ARCS = 1500
_MARGIN = 14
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
    """An arc as SVG path data: its line, and its filled arrowhead. (x, y) is its middle."""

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


def _curve(stroke: Stroke, origin: complex) -> Curve:
    def spelled(points: tuple[complex, ...]) -> list[str]:
        return [f"{(p - origin).real:.1f} {(p - origin).imag:.1f}" for p in points]

    start, *rest = spelled(stroke.controls)
    middle = stroke.at(0.5) - origin
    path = f"M{start}{'Q' if len(rest) == 2 else 'C'}{' '.join(rest)}"
    head = f"M{'L'.join(spelled(stroke.head))}Z"
    return Curve(path, head, round(middle.real, 1), round(middle.imag, 1))


def draw(graph: Graph, compact: bool = False) -> Drawing:
    """Lay a digraph out. Raises InputError if it is too large to be legible.

    A `compact` drawing of many vertices suits a small panel, at the price of more crossings.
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
    places = place(graph, widths)
    boxes = Boxes(packed(places, widths) if compact and graph.n > _FEW else places, widths)
    strokes = route(graph, boxes)
    corners = widths + 1j * RADIUS
    inked = [stroke.at(t / 8) for stroke in strokes for t in range(9)]
    points = np.concatenate((boxes.centres - corners, boxes.centres + corners, inked))
    origin = complex(points.real.min() - _MARGIN, points.imag.min() - _MARGIN)
    centres = (boxes.centres - origin).round(1).tolist()
    return Drawing(
        math.ceil(np.ptp(points.real)) + 2 * _MARGIN,
        math.ceil(np.ptp(points.imag)) + 2 * _MARGIN,
        FONT_SIZE,
        tuple(
            Node(centre.real, centre.imag, rx, RADIUS, text)
            for centre, rx, text in zip(centres, widths.tolist(), labels, strict=True)
        ),
        tuple(_curve(stroke, origin) for stroke in strokes),
    )
