"""The verifiers of connected components and bicomponents."""

from itertools import combinations, product
from random import Random

import networkx as nx
import pytest

from mmix.graphbase.graph import Graph
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.problems.graphs.blocks import by_definition, by_spanning_tree
from tests.problems.halted import Halted
from tests.programs.harness import chain, digraphs, random_arcs, sets, symmetric, to_networkx

BOWTIE = symmetric(6, [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 2), (4, 4)])


def test_any_forest_of_the_right_trees_is_a_right_answer_and_nothing_else_is():
    accepted = {
        links
        for links in product(["v0", "v1", "v2", "v3", 0, 8], repeat=3)
        if not Halted("connected", symmetric(3, [(0, 1)])).flaw(LEADER=links)
    }
    pairs = [(r, "v0") for r in ("v0", "v3", 0)] + [("v1", r) for r in ("v1", "v3", 0)]
    assert accepted == {(*pair, root) for pair in pairs for root in ("v2", "v3", 0)}


def test_links_may_be_long_but_not_circular():
    halted = Halted("connected", chain(200, two_way=True))
    links = {v: f"v{v + 1}" for v in range(199)}
    assert halted.flaw(LEADER=links) is None
    flaw = halted.flaw(LEADER={199: "v197"})
    assert flaw == "the LEADER links from 0 run into a circle"
    flaw = halted.flaw(LEADER={99: 0, 199: 0})
    assert flaw == "0 and 199 are kept apart, but are in one connected component"


@pytest.mark.parametrize("n", [6, 200])
@pytest.mark.parametrize(
    ("blocks", "cuts", "flaw"),
    [
        ({}, {}, None),
        ({(1, 0): 0, (2, 4): 0}, {}, None),
        ({(0, 1): 0, (1, 0): 0}, {}, "the edge 0–1 is in no bicomponent"),
        ({(4, 4): 9}, {}, "the loop 4–4 is put in a bicomponent"),
        ({(4, 3): 7}, {}, "4–3 and 0–1 are put together, but are not in one bicomponent"),
        ({(1, 2): 8, (2, 1): 8}, {}, "1–2 and 0–1 are kept apart, but are in one bicomponent"),
        ({}, {2: 0}, "CUT(2) is 0, but 2 is an articulation point"),
        ({}, {4: 1}, "CUT(4) is 1, but 4 is no articulation point"),
        ({}, {5: 1}, "CUT(5) is 1, but 5 is no articulation point"),
        ({}, {5: 2}, "CUT(5) is 2, not 0 or 1"),
    ],
)
def test_any_labels_will_do_for_bicomponents_and_each_fault_is_named(n, blocks, cuts, flaw):
    graph = Graph.from_arcs(n, BOWTIE.arcs())
    right = {(u, v): 0 if u == v else 7 if max(u, v) < 3 else 9 for u, v in graph.arcs()}
    labels = dict(enumerate({**right, **blocks}.values()))
    assert Halted("bicomponents", graph).flaw(CUT=cuts, BLOCK=labels) == flaw


@pytest.mark.parametrize(
    "method", [by_definition, lambda graph: by_spanning_tree(GroundTruth(graph))]
)
def test_both_methods_of_bicomponents_agree_with_networkx_whatever_the_directions(method):
    rng = Random(6)
    sparse = [symmetric(25, random_arcs(rng, 25, 2)) for _ in range(40)]
    for graph in (*sparse, *digraphs()[-100:]):
        blocks = {}
        for (u, v), label in zip(graph.arcs(), method(graph), strict=True):
            if u != v:
                blocks.setdefault(label, set()).update((u, v))
        assert sets(blocks.values()) == sets(
            nx.biconnected_components(to_networkx(graph, nx.Graph))
        )


def test_whichever_edge_is_left_without_a_label_is_caught():
    edges = list(combinations(range(5), 2))
    graph = symmetric(5, edges)
    for u, v in edges:
        labels = [int({u, v} != set(arc)) for arc in graph.arcs()]
        flaw = Halted("bicomponents", graph).flaw(BLOCK=labels)
        assert flaw == f"the edge {u}–{v} is in no bicomponent"
