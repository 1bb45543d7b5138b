"""Writes a drawing of a graph as SVG."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape

from mmix.errors import printable
from mmix.graphbase.drawing import Drawing, draw
from mmix.graphbase.graph import Graph


def _text(text: str) -> str:
    return escape(printable(text))


def _arcs(graph: Graph, drawing: Drawing) -> Iterator[str]:
    yield '<g fill="#3d4856" stroke-width="1.3">'
    for (tail, tip), curve in zip(graph.arcs(), drawing.arcs, strict=True):
        yield (
            f'<g class="arc"><title>{_text(f"{graph.name(tail)} → {graph.name(tip)}")}</title>'
            f'<path d="{curve.path}" fill="none" stroke="#5b6777"/><path d="{curve.head}"/></g>'
        )
    yield "</g>"


def _vertices(graph: Graph, drawing: Drawing) -> Iterator[str]:
    yield (
        f'<g font-family="Helvetica, Arial, sans-serif" font-size="{drawing.font_size}" '
        'text-anchor="middle" fill="#111827" stroke-width="1.5">'
    )
    for v, node in enumerate(drawing.vertices):
        yield (
            f'<g class="vertex"><title>{_text(graph.name(v))}</title>'
            f'<rect x="{node.x - node.rx:.1f}" y="{node.y - node.ry:.1f}" width="{2 * node.rx:g}" '
            f'height="{2 * node.ry:g}" rx="{node.ry:g}" fill="#e8f0fb" stroke="#1e3a5f"/>'
            f'<text x="{node.x}" y="{node.y}" dy="0.35em">{_text(node.label)}</text></g>'
        )
    yield "</g>"


def write(graph: Graph, file: str) -> Iterator[bytes]:
    """The contents of an SVG file."""
    drawing = draw(graph)
    size = f'width="{drawing.width}" height="{drawing.height}"'
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} '
        f'viewBox="0 0 {drawing.width} {drawing.height}" role="img">',
        f"<title>{_text(graph.id)}</title>",
        f'<rect {size} fill="#fff"/>',
        *_arcs(graph, drawing),
        *_vertices(graph, drawing),
        "</svg>\n",
    ]
    yield "\n".join(lines).encode()
