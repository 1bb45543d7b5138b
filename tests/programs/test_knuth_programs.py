"""Knuth's further programs: on all small digraphs, against networkx, and against the book."""

import math

import networkx as nx
import numpy as np
import pytest

from mmix.graphbase.generators import broom
from mmix.graphbase.graph import Graph
from mmix.graphbase.sources import load_graph
from mmix.inputs.graphs.families import simple_graphs, small_graphs
from mmix.program.formula import parse_formula
from tests.programs.knuth import (
    PROGRAMS,
    as_networkx,
    catalogue_table,
    random_graphs,
    reached,
    result,
    run,
    runner,
)

EXACT = {row["program"]: row["mems"] for row in catalogue_table("why the declared bound follows")}
"""The counts that the catalogue gives, for runs that do not take the shortcut of step T6."""


def sets(groups):
    return {frozenset(group) for group in groups}


def arcs(text):
    return sorted(list(arc) for arc in text.split())


@pytest.fixture(scope="module")
def tiny():
    return [*small_graphs(6), *simple_graphs(3)]


@pytest.mark.parametrize("name", PROGRAMS)
def test_every_small_digraph_gets_a_right_answer_within_the_bound(name, tiny):
    runs = [run(name, graph) for graph in (*tiny, *random_graphs())]
    assert min(found.verdict.bound.slack for found in runs) >= 0
    if name in EXACT:
        formula = parse_formula(EXACT[name], runs[0].program.variables)
        if "Shortcut" in runs[0].program.image.symbols:
            runs = [found for found in runs if not reached(found, "Shortcut")]
        assert len(runs) > 200
        assert [found.counts.mems for found in runs] == [found.evaluate(formula) for found in runs]


@pytest.mark.parametrize("name", [name for name in PROGRAMS if name[0] in "TWcp"])
def test_strong_components_agree_with_networkx(name):
    for graph in random_graphs():
        theirs = nx.strongly_connected_components(as_networkx(graph))
        assert sets(result(name, graph)["strong"]) == sets(theirs)


@pytest.mark.parametrize("name", ["D-recursive", "D-classify"])
def test_preorder_and_postorder_agree_with_networkx(name):
    for graph in random_graphs():
        digraph, ours = as_networkx(graph), result(name, graph)
        assert ours["preorder"] == list(nx.dfs_preorder_nodes(digraph))
        assert ours["postorder"] == list(nx.dfs_postorder_nodes(digraph))


def test_the_kinds_of_arcs_agree_with_ancestry_in_networkxs_forest():
    for graph in random_graphs():
        forest, ours = nx.dfs_tree(as_networkx(graph)), result("D-classify", graph)
        assert sorted(map(tuple, ours["tree_arcs"])) == sorted(forest.edges)
        for kind, up, down in (("back", 1, 0), ("forward", 0, 1), ("cross", 0, 0)):
            for v, u in ours[f"{kind}_arcs"]:
                assert (nx.has_path(forest, u, v), nx.has_path(forest, v, u)) == (up, down)


@pytest.mark.parametrize("name", ["BFS", "BFS-lazy"])
def test_the_queues_agree_with_networkx(name):
    for graph in random_graphs():
        rest, queues = as_networkx(graph), []
        while rest:
            queues.append(list(nx.bfs_tree(rest, next(iter(rest)))))
            rest.remove_nodes_from(queues[-1])
        assert result(name, graph)["queues"] == queues


def test_the_condensation_agrees_with_networkx():
    for graph in random_graphs():
        dag = nx.condensation(as_networkx(graph))
        number, ours = dag.graph["mapping"], result("condensation", graph)["condensation"]
        assert sorted((number[v], number[w]) for v, w in ours) == sorted(dag.edges)


def test_networkx_finds_the_same_components_in_the_certificate():
    for graph in random_graphs():
        whole = as_networkx(graph)
        part = nx.create_empty_copy(whole)
        part.add_edges_from(result("certificate", graph)["certificate"])
        assert part.edges <= whole.edges
        ours, theirs = (sets(nx.strongly_connected_components(g)) for g in (part, whole))
        assert ours == theirs


def test_periods_are_the_gcds_of_networkxs_cycles():
    seen = set()
    for graph in random_graphs():
        digraph, periods = as_networkx(graph), dict(result("period", graph)["periods"])
        for component in nx.strongly_connected_components(digraph):
            period = math.gcd(*map(len, nx.simple_cycles(digraph.subgraph(component))))
            assert {periods[v] for v in component} == {period or None}
            seen.add(period)
    assert seen >= {0, 1, 2, 3, 4}


def test_union_find_agrees_with_networkx():
    for graph in random_graphs():
        theirs = nx.weakly_connected_components(as_networkx(graph))
        assert sets(result("union-find", graph)["connected"]) == sets(theirs)


def test_weak_components_are_the_chains_of_13_and_w_fast_never_costs_more_than_w():
    for graph in random_graphs():
        reach = nx.transitive_closure(as_networkx(graph), reflexive=True).has_edge
        names = [graph.name(v) for v in range(graph.n)]
        alike = nx.Graph((v, w) for v in names for w in names if reach(v, w) == reach(w, v))
        assert sets(result("W-fast", graph)["weak"]) == sets(nx.connected_components(alike))
        assert run("W-fast", graph).counts.mems <= run("W", graph).counts.mems


def test_sequential_arcs_leave_the_marks_of_answer_1():
    marks = dict(result("Q-sequential", load_graph("pi"))["marks"])
    assert marks == dict.fromkeys("970", "SENT") | {"3": "7"} | dict.fromkeys("584162", "3")


def test_breadth_first_search_makes_n_less_r_more_references_than_q_as_in_answer_10():
    for graph in random_graphs():
        quick = run("Q", graph)
        assert run("BFS", graph).counts.mems == quick.counts.mems + graph.n - quick.value("r")


def test_three_vertices_take_answer_7_past_3m_plus_5n_but_not_the_lazy_queue():
    path = Graph.from_arcs(3, [(2, 1), (1, 0)])
    assert (
        run("BFS-lazy", path).counts.mems < 3 * path.m + 5 * path.n < run("BFS", path).counts.mems
    )


def test_the_arcs_of_1_are_classified_as_in_answer_13():
    pi = load_graph("pi")
    ours, found = result("D-classify", pi), run("D-classify", pi)
    assert sorted(ours["back_arcs"]) == arcs("23 26 41 41 59")
    assert sorted(ours["forward_arcs"]) == arcs("97")
    assert sorted(ours["loops"]) == arcs("33 88")
    assert sorted(ours["cross_arcs"]) == arcs("02 27 53 83 84")
    names = ("tree", "back", "forward", "loops", "cross")
    assert [found.value(name) for name in names] == [8, 5, 1, 2, 5]


def test_the_breadth_first_forest_of_exercise_8():
    forest = result("BFS-forest", load_graph("pi"))["tree_arcs"]
    assert sorted(forest) == arcs("97 93 95 31 58 16 84 62")


def test_the_breadth_first_forest_agrees_with_networkx():
    for graph in random_graphs():
        rest, forest = as_networkx(graph), []
        while rest:
            root = next(iter(rest))
            tree = list(map(list, nx.bfs_edges(rest, root)))
            rest.remove_nodes_from([root, *(u for _, u in tree)])
            forest += tree
        assert result("BFS-forest", graph)["tree_arcs"] == forest


def test_the_arcs_of_1_mature_as_in_answer_43_once_its_two_slips_are_mended():
    printed = "97 62 26 23 27 64 46 41 16 31 33 93 59 53 84 83 88 58 95 97 02"
    mended = printed.replace("62 26 23 27 64 46 41", "26 23 27 62 41 41 64")
    pi = load_graph("pi")
    assert (4, 6) not in pi.arcs()
    assert " ".join(map("".join, result("D-time", pi)["matured"])) == mended


def test_t_prints_its_components_in_reverse_postorder_for_n_more_mems():
    for graph in random_graphs():
        digraph = as_networkx(graph)
        finished = list(nx.dfs_postorder_nodes(digraph)).index
        groups = [sorted(c, key=finished)[::-1] for c in nx.strongly_connected_components(digraph)]
        assert result("T-print", graph)["printed"] == sorted(groups, key=lambda c: finished(c[0]))
        assert run("T-print", graph).counts.mems == run("T", graph).counts.mems + graph.n


def test_t_eager_breaks_its_bound_on_the_broom_and_the_others_keep_theirs():
    eager = run("T-eager", broom(10))
    assert (eager.counts.mems, eager.verdict.bound.slack) == (926, 907 - 926)
    assert all(run(name, broom(40)).verdict.ok for name in PROGRAMS if name != "T-eager")


def test_the_periods_of_exercise_58():
    letters = "ABCDEFGH"
    pairs = ["AB", "AE", "BC", "BG", "CA", "CF", "DH", "EC", "FB", "FD", "HA", "HF"]
    graph = Graph.from_arcs(8, [tuple(map(letters.index, arc)) for arc in pairs], names=letters)
    assert dict(result("period", graph)["periods"]) == dict.fromkeys(letters, 3) | {"G": None}
    assert run("period", graph).value("jumps") == 5


def test_the_whirlpool_has_the_figures_of_answer_65():
    graph = load_graph("whirlpool")
    certificate, condensation = run("certificate", graph), run("condensation", graph)
    assert [certificate.value(name) for name in ("m", "s", "tree", "nontree")] == [424, 38, 84, 40]
    assert certificate.figures()["certificate_arcs"] == 84 + 40
    assert condensation.figures()["condensation_arcs"] == 97
    assert run("period", graph).value("jumps") == 157
    printed = result("certificate", graph)["certificate"]
    assert ["12", "45"] in printed and ["52", "12"] in printed
    assert ["12", "42"] in result("condensation", graph)["condensation"]


def test_the_certificate_removes_no_arc_from_the_example_of_answer_56():
    graph = Graph.from_arcs(4, [(3, 2), (2, 1), (2, 0), (1, 3), (0, 1)], names="4321")
    assert sorted(result("certificate", graph)["certificate"]) == arcs("12 23 24 31 43")


def test_union_find_joins_by_size_and_halves_its_paths():
    """3 goes under the larger tree of 5; so does 4, and the next find lifts its child 1."""
    found = run("union-find", Graph.from_arcs(6, [(5, 0), (4, 1), (3, 0), (3, 1), (2, 1)]))
    machine = runner("union-find").machine
    first = machine.register(found.program.register("Vertices"))
    assert [machine.memory.load(first + 24 * v + 8, 8) for v in range(6)] == [first + 24 * 5] * 6
    assert (found.value("edges"), found.value("unions"), reached(found, "F3")) == (5, 5, 1)


@pytest.mark.parametrize("name", ["D-recursive", "T-recursive"])
def test_recursion_goes_a_million_deep(name):
    n = 1_000_000
    found = run(name, Graph("ring", np.arange(n + 1), np.arange(-1, n - 1) % n))
    assert found.verdict.ok and found.counts.spills_out == found.counts.spills_in > 3 * n
