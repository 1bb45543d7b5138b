"""The verifiers of strong components, and of what is built on them."""

from itertools import permutations, product
from random import Random

import networkx as nx
import pytest

from mmix.graphbase.graph import Graph
from tests.problems.halted import Halted, all_orders, four_vertices, linked, ranks
from tests.programs.knuth import as_networkx, random_graphs, run


def test_of_all_choices_of_leaders_just_one_from_each_component_is_accepted():
    graph = Graph.from_arcs(3, [(0, 1), (1, 0), (1, 2)])
    accepted = [
        leaders
        for leaders in product(["v0", "v1", "v2", "v3", 0], repeat=3)
        if not Halted("TZ-T", graph).flaw(LEADER=leaders)
    ]
    assert accepted == [("v0", "v0", "v2"), ("v1", "v1", "v2")]


@pytest.mark.parametrize(
    ("changes", "flaw"),
    [
        ({"LINKS": "a5"}, None),
        ({"FROM": {2: "v0"}}, "2 has no arc from its parent 0"),
        ({"FROM": {1: "v2"}}, "at 1, SETTLED is not in reverse preorder of the FROM links"),
        ({"MIN": {1: "v2"}}, "MIN(1) is 2, but the earliest vertex that 1 or a descendant has"),
        ({"MIN": {1: "v3"}}, "not another vertex with the same leader"),
        ({"MIN": {1: "v1"}}, "not another vertex with the same leader"),
        ({"FROM": {1: 0}}, "FROM(1) is Λ, not another vertex with the same leader"),
        ({"LINK": {0: 0}}, "the SETTLED list lacks 3"),
        ({"LINK": {2: "v0", 0: "v1", 1: "v3"}}, "each leader just after its followers"),
        ({"LINK": {3: "v2", 0: 0}, "SETTLED": "v3"}, "0 is settled before successor 3"),
        ({"LINKS": 0}, "just one arc for each link"),
        ({"ALINK": {5: "a1", 1: 0}}, "just one arc for each link"),
        ({"ALINK": {0: 0}, "LINKS": "a0"}, "just one arc for each link"),
        ({"ALINK": {5: "a5"}}, "do not make a list"),
        ({"LINKS": "v1"}, "do not make a list"),
        ({"ALINK": {1: 0}, "LINKS": "a1"}, None),
    ],
)
def test_every_part_of_the_analysis_is_verified(changes, flaw):
    graph = Graph.from_arcs(4, [(0, 1), (0, 3), (1, 2), (2, 1), (2, 0), (2, 3)])
    found = Halted("SGB-strong", graph).flaw(**changes)
    assert found is None if flaw is None else flaw in found


def test_an_address_inside_an_arc_is_no_link():
    halted = Halted("SGB-strong", Graph.from_arcs(2, [(0, 1)]))
    assert "do not make a list" in halted.flaw(LINKS=halted.arc(0) + 8)


def test_of_all_orders_and_parents_just_those_that_algorithm_t_might_print_are_accepted():
    for graph in four_vertices(40):
        if run("T", graph).value("s") > 1:
            continue
        halted, accepted = Halted("T-print", graph), set()
        sources = [[4, *(v for v, w in graph.arcs() if w == u)] for u in range(4)]
        for parents in product(*sources):
            if parents.count(4) == 1:
                halted.flaw(PARENT=map(halted.vertex, parents))
                accepted |= {o for o in permutations(range(4)) if not halted.printing([o])}
        postorders = {ranks(*order)[1] for order in all_orders(graph)}
        assert accepted == {tuple(sorted(range(4), key=lambda v: -post[v])) for post in postorders}


def test_an_address_inside_an_arc_is_no_low_arc():
    halted = Halted("TZ-T-trees", Graph.from_arcs(2, [(0, 1), (1, 0)]))
    assert halted.flaw(LOWARC={0: halted.arc(0) + 8}) == "LOWARC(0) is not an arc"


def test_min_is_the_vertex_that_roget_components_defines_and_not_just_the_leader():
    halted = Halted("SGB-strong", Graph.from_arcs(3, [(0, 1), (1, 2), (2, 1), (1, 0)]))
    assert halted.flaw(MIN={1: "v0", 2: "v1"}) is None
    assert halted.flaw(MIN={2: "v0"}) == (
        "MIN(2) is 0, but the earliest vertex that 2 or a descendant has an arc to is 1"
    )


def test_the_from_links_must_be_those_of_a_depth_first_search():
    halted = Halted("SGB-strong", Graph.from_arcs(3, list(permutations(range(3), 2))))
    assert halted.flaw(FROM={2: "v0"}) == "1 matured while its successor 2 was unseen"


def test_a_subtree_must_be_together_on_the_settled_list():
    arcs = [(0, 1), (1, 2), (2, 0), (0, 3), (3, 0)]
    flaw = Halted("SGB-strong", Graph.from_arcs(4, arcs)).flaw(
        SETTLED="v2", LINK=linked([2, 3, 1, 0])
    )
    assert flaw == "at 2, SETTLED is not in reverse preorder of the FROM links"


def test_every_wrong_period_is_caught(either_way):
    rng = Random(4)
    for graph in random_graphs()[:45]:
        periods = run("period", graph).answers[1].periods.tolist()
        v = rng.randrange(graph.n)
        periods[v] = rng.choice([p for p in (0, 1, 2, 3, 4, 6, 2**64 - 1) if p != periods[v]])
        assert Halted("period", graph).flaw(GCD=periods).startswith(f"GCD({v}) is ")


TWO_PAIRS = [(0, 1), (1, 0), (2, 3), (3, 2), (2, 0), (3, 1), (4, 3)]


def choices(arcs):
    return [[arc for k, arc in enumerate(arcs) if bits >> k & 1] for bits in range(1 << len(arcs))]


def test_any_one_arc_may_stand_for_each_arc_of_the_condensation(either_way):
    halted = Halted("condensation", Graph.from_arcs(5, TWO_PAIRS))
    accepted = [arcs for arcs in choices(TWO_PAIRS) if halted.printing(arcs) is None]
    assert accepted == [[(2, 0), (4, 3)], [(3, 1), (4, 3)]]
    assert halted.printing([(4, 3), (2, 0)]) is None
    assert halted.printing([(4, 3), (2, 1)]) == "2 → 1 is printed, but is not an arc"
    assert "join the same" in halted.printing([(4, 3), (2, 0), (2, 0)])


def test_a_certificate_is_accepted_just_when_it_is_strong_and_small(either_way):
    arcs = [*permutations(range(3), 2), (3, 0)]
    graph = Graph.from_arcs(4, arcs)
    halted = Halted("certificate", graph)
    for chosen in choices(arcs):
        strong = nx.number_strongly_connected_components(as_networkx(Graph.from_arcs(4, chosen)))
        right = strong == 2 and len(set(chosen) - {(3, 0)}) <= 4
        assert (halted.printing(chosen) is None) == right, chosen


def test_a_certificate_may_be_two_spanning_trees_that_share_arcs():
    halted = Halted("certificate", Graph.from_arcs(3, [(0, 1), (1, 2), (2, 0)]))
    assert halted.printing([(0, 1), (1, 2), (1, 2), (2, 0)]) is None
    assert "not an arc" in halted.printing([(0, 2), (2, 1), (1, 0)])


@pytest.mark.parametrize("name", ["condensation", "certificate"])
def test_nonsense_in_the_workspace_is_a_wrong_answer(name):
    halted = Halted(name, Graph.from_arcs(5, TWO_PAIRS))
    start = halted.layout.workspace
    for out in (0, start - 16, start + 8, start + 2**40, 2**64 - 16):
        assert halted.flaw(OUT=out).startswith("OUT is not")
    assert halted.printing([(4, 5)]) == "the octabyte at Workspace+8 is not a vertex"
