"""What holds for all the verifiers, by definition and in linear time."""

from random import Random

import networkx as nx
import pytest

from mmix.graphbase.graph import Graph
from mmix.inputs.graphs.ground_truth import GroundTruth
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
    "name", ["condensation", "certificate", "period", "BFS", "W", "T-print", "Dijkstra"]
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
