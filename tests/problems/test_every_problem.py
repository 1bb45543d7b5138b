"""What holds for all the verifiers, by definition and in linear time."""

import re
from pathlib import Path
from random import Random

import networkx as nx
import pytest

import mmix
from mmix.graphbase.graph import Graph
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.library import builtin_programs
from mmix.problems import PROBLEMS
from tests.problems.halted import Halted, nearly_acyclic
from tests.programs.knuth import random_graphs, run


def test_r_and_s_agree_with_networkx(either_way):
    for graph in nearly_acyclic(150):
        digraph = nx.DiGraph(graph.arcs())
        digraph.add_nodes_from(range(graph.n))
        known = GroundTruth(graph)
        assert known.s == nx.number_strongly_connected_components(digraph)
        assert known.r == sum(max(nx.ancestors(digraph, v), default=-1) < v for v in digraph)


@pytest.mark.parametrize(
    "name",
    [
        "condensation",
        "certificate",
        "period",
        "BFS",
        "W",
        "T-print",
        "Dijkstra",
        "D-time",
        "BFS-forest",
        "SGB-strong",
    ],
)
def test_right_answers_pass(name, either_way):
    assert all(run(name, graph).verdict.ok for graph in random_graphs()[:60])


@pytest.mark.parametrize(
    ("name", "field"),
    [("Q", "MARK"), ("D", "PARENT"), ("D", "PRE"), ("D", "POST"), ("T", "REP"), ("W", "REP")],
)
def test_exchanging_two_different_values_is_always_caught(either_way, name, field):
    rng, caught = Random(2), 0
    for graph in nearly_acyclic(120):
        v, w = rng.sample(range(graph.n), 2)
        halted = Halted(name, graph)
        x, y = halted.get(field, v), halted.get(field, w)
        flaw = halted.flaw(**{field: {v: y, w: x}})
        assert (flaw is not None) == (x != y), graph.arcs()
        caught += flaw is not None
    assert caught > 20


@pytest.mark.parametrize(
    ("name", "field"), [("Q", "MARK"), ("D", "PARENT"), ("D", "PRE"), ("T", "REP"), ("W", "LINK")]
)
@pytest.mark.parametrize("value", [0, 12345, 2**63, 2**64 - 1, 2**61 + 1])
def test_nonsense_in_a_field_is_a_wrong_answer(name, field, value):
    graph = Graph.from_arcs(3, [(2, 1), (1, 0)])
    assert Halted(name, graph).flaw(**{field: {1: value}})


@pytest.mark.parametrize(
    ("name", "field", "graph", "too_large"),
    [
        ("D", "PRE", "path(255)", "path(256)"),
        ("TZ-V", "POST", "path(127)", "path(128)"),
        ("D-time", "TIME", "path(256)", "path(257)"),
        ("topological", "RANK", "path(255)", "path(257)"),
        ("Dijkstra", "DIST", "cycle(255)", None),
    ],
)
def test_a_field_of_one_byte_holds_up_to_255(name, field, graph, too_large, tmp_path):
    source = builtin_programs()[name].read_text()
    source = re.sub(rf"^(%! (vertex|arc) .*\b{field})\b", r"\1:1", source, flags=re.M)
    source = re.sub(rf"\b(LD|ST)OU(  \w+,\w+,{field})\b", r"\1BU\2", source)
    path = tmp_path / "narrow.mms"
    path.write_text(source.replace("GREG  -1", "GREG  255").replace("BN    x,1F ", "JMP   1F "))
    assert mmix.count(path, graph).verified
    assert too_large is None or mmix.count(path, too_large).verified is False


def test_the_manual_names_every_problem_with_all_that_it_reads():
    manual = (Path(__file__).parents[2] / "docs/reference/problems.md").read_text("utf-8")
    for name, problem in PROBLEMS.items():
        assert f"| `{name}` |" in manual
        for word in (*problem.vertex_fields, *problem.arc_fields, *problem.registers):
            assert re.search(rf"\b{word}\b", manual), word
