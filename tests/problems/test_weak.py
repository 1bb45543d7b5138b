"""The verifier of weak components."""

from itertools import permutations, product

import networkx as nx
import pytest

from mmix.graphbase.graph import Graph
from tests.problems.halted import Halted, four_vertices, linked, nearly_acyclic
from tests.programs.harness import chain, subsets, to_networkx
from tests.programs.knuth import run


def plant(halted, order, fronts):
    """The flaw of the list `order`, cut into weak components before each of `fronts`."""
    return halted.flaw(SETTLED=f"v{order[0]}", LINK=linked(order), WLINK=linked(fronts))


def right_answers(graph):
    """Each topological order that keeps strong components together, with the classes of (13)."""
    digraph = to_networkx(graph)
    reach = nx.transitive_closure(digraph, reflexive=True).has_edge
    alike = nx.Graph((v, w) for v in digraph for w in digraph if reach(v, w) == reach(w, v))
    dag = nx.condensation(digraph)
    for components in nx.all_topological_sorts(dag):
        for parts in product(*(permutations(dag.nodes[k]["members"]) for k in components)):
            order = sum(parts, ())
            fronts = [min(weak, key=order.index) for weak in nx.connected_components(alike)]
            yield order, tuple(sorted(fronts, key=order.index))


def test_of_all_lists_and_all_cuts_just_the_right_ones_are_accepted(either_way):
    for graph in four_vertices(8):
        halted = Halted("W", graph)
        answers = [(o, (o[0], *cuts)) for o in permutations(range(4)) for cuts in subsets(o[1:])]
        accepted = {answer for answer in answers if not plant(halted, *answer)}
        assert accepted == set(right_answers(graph)), graph.arcs()


def test_right_answers_with_many_weak_components_pass(either_way):
    assert max(run("W", graph).figures()["weak_components"] for graph in nearly_acyclic(200)) > 3
    assert run("W", chain(9)).figures()["weak_components"] == 9


@pytest.mark.parametrize(
    ("arcs", "order", "fronts", "flaw"),
    [
        ([(2, 1)], [1, 2, 0], [1], "the arc 2 → 1 runs against the order of the SETTLED list"),
        (
            [(2, 1), (1, 2)],
            [2, 0, 1],
            [2],
            "the SETTLED list does not keep each strong component together",
        ),
        (
            [(2, 1), (1, 0)],
            [2, 1, 0],
            [2, 0],
            "1 and 2 are put together, but are not in one weak component",
        ),
        (
            [(2, 1), (2, 0)],
            [2, 1, 0],
            [2, 1, 0],
            "0 and 1 are kept apart, but are in one weak component",
        ),
        ([], [2, 1, 0], [2, 0, 1], "WLINK(0) points backward in the SETTLED list"),
        ([], [2, 0], [2], "the SETTLED list lacks 1"),
    ],
)
def test_each_fault_is_named(either_way, arcs, order, fronts, flaw):
    assert plant(Halted("W", Graph.from_arcs(3, arcs)), order, fronts) == flaw


@pytest.mark.parametrize(
    ("changes", "flaw"),
    [
        ({"LINK": {0: "v1"}}, "the LINK list runs in a circle at 1"),
        ({"LINK": {0: 8}}, "LINK(0) is neither a vertex nor the end of a list"),
        ({"SETTLED": 8}, "SETTLED is neither a vertex nor the end of a list"),
    ],
)
def test_a_list_that_does_not_end_is_a_wrong_answer(changes, flaw):
    assert Halted("W", Graph.from_arcs(2, [(1, 0)])).flaw(**changes) == flaw
