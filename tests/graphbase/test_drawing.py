"""Drawings are measured as the eye would judge them."""

import re
from itertools import combinations
from xml.etree import ElementTree

import pytest

from mmix.errors import InputError
from mmix.graphbase.drawing import draw
from mmix.graphbase.graph import Graph
from mmix.graphbase.sources import load_graph, render_graph

TANGLE = Graph.from_arcs(
    4, [(0, 0)] * 5 + [(0, 1), (1, 0)] * 3 + [(1, 1), (2, 1)], names=["a", "W" * 40, "漢字", ""]
)
SPECS = ["pi", "bowtie", "dressing", "whirlpool", "complete(6)", "path(20)", "path(1)", "path(0)"]


def points(path):
    numbers = list(map(float, re.findall(r"-?[\d.]+", path)))
    return [complex(*pair) for pair in zip(numbers[::2], numbers[1::2], strict=True)]


def outside(node, point, margin=0):
    """How far a point is from the rim of a vertex's box, made wider by `margin`."""
    across = max(abs(point.real - node.x) - (node.rx - node.ry) - margin, 0)
    return abs(complex(across, point.imag - node.y)) - node.ry


@pytest.mark.parametrize("spec", [*SPECS, TANGLE], ids=[*SPECS, "tangle"])
def test_vertices_stand_apart_and_each_arc_runs_from_rim_to_rim(spec):
    graph = load_graph(spec) if isinstance(spec, str) else spec
    drawing = draw(graph)
    nodes = drawing.vertices
    assert len(nodes) == graph.n
    for a, b in combinations(nodes, 2):
        assert outside(a, complex(b.x, b.y), b.rx - b.ry) > b.ry + 10
    for node in nodes:
        assert node.rx < node.x < drawing.width - node.rx
        assert node.ry < node.y < drawing.height - node.ry
    for (tail, tip), curve in zip(graph.arcs(), drawing.arcs, strict=True):
        assert abs(outside(nodes[tail], points(curve.path)[0])) < 1
        assert abs(outside(nodes[tip], points(curve.head)[0])) < 1.5
        assert 0 < curve.x < drawing.width
        assert 0 < curve.y < drawing.height


def test_loops_and_parallel_arcs_can_be_told_apart():
    middles = [complex(curve.x, curve.y) for curve in draw(TANGLE).arcs]
    assert min(abs(a - b) for a, b in combinations(middles, 2)) > 4


@pytest.mark.parametrize("spec", ["pi", "layers", "bowtie", "board(4,4,0,0,1,0,1)"])
def test_small_planar_graphs_are_drawn_without_crossings(spec):
    graph = load_graph(spec)
    at = [complex(node.x, node.y) for node in draw(graph).vertices]

    def separates(a, b, c, d):
        return ((c - a) / (b - a)).imag * ((d - a) / (b - a)).imag < 0

    for one, other in combinations(graph.arcs(), 2):
        if len({*one, *other}) == 4:
            a, b, c, d = (at[v] for v in (*one, *other))
            assert not (separates(a, b, c, d) and separates(c, d, a, b))


def test_a_compact_drawing_fits_a_screen_with_its_vertices_apart():
    drawing = draw(load_graph("mapping(120,1)"), compact=True)
    assert drawing.height < drawing.width < 1100
    for a, b in combinations(drawing.vertices, 2):
        assert outside(a, complex(b.x, b.y), b.rx - b.ry) > b.ry + 10


def test_a_graph_is_drawn_the_same_every_time():
    assert draw(load_graph("uniform(6,9,1)")) == draw(load_graph("uniform(6,9,1)"))


def test_names_stay_text_in_svg():
    graph = Graph.from_arcs(2, [(0, 1)], "</title>", ["<script>&", "\x1b\uffff"])
    svg = ElementTree.fromstring(b"".join(render_graph(graph, "svg", "g.svg")))
    assert [text.text for text in svg.iterfind(".//{*}text")] == ["<script>&", "\\x1b\\uffff"]


@pytest.mark.parametrize("spec", ["path(301)", "uniform(9,1501)"])
def test_a_graph_too_large_to_draw_is_refused(spec):
    with pytest.raises(InputError, match="too large to draw"):
        draw(load_graph(spec))


def test_fixed_vertices_stay_and_the_others_find_room():
    graph = Graph.from_arcs(5, [(0, 1), (1, 2), (2, 3), (3, 0), (4, 0)])
    drawing = draw(graph, fixed={0: -50 + 20j, 1: 100 + 20j, 2: 100 + 20j})
    places = [complex(node.x, node.y) for node in drawing.vertices]
    assert places[:2] == [-50 + 20j, 100 + 20j]
    assert all(abs(p - q) > 40 for k, p in enumerate(places) for q in places[:k])
    for place in places:
        assert 0 < place.real - drawing.left < drawing.width
        assert 0 < place.imag - drawing.top < drawing.height
