"""Generators, their calls, the built-in graphs, and operations on graphs."""

from collections import Counter
from itertools import combinations, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.random import PCG64

from mmix.errors import InputError
from mmix.graphbase.graph import Graph
from mmix.graphbase.operations import asymmetric_arc, reverse, undirected
from mmix.graphbase.registry import GENERATORS
from mmix.graphbase.sources import describe_builtin, load_graph
from mmix.library import builtin_graphs

ARCS = st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), max_size=12)


@pytest.mark.parametrize("n", [0, 1, 2, 5])
def test_the_plain_families_follow_their_definitions(n):
    for name, arcs in {
        "path": [(v, v + 1) for v in range(n - 1)],
        "cycle": [(v, (v + 1) % n) for v in range(n)],
        "complete": list(permutations(range(n), 2)),
        "tournament": list(combinations(range(n), 2)),
    }.items():
        graph = load_graph(f"{name}({n})")
        assert (graph.n, graph.arcs()) == (n, arcs)


def test_the_broom_has_its_root_last_and_its_back_arcs_nearest_first():
    assert load_graph("broom(3)").successors() == [[4, 5]] * 3 + [[2, 1, 0], [3], [4], [5]]
    assert (load_graph("broom(10)").n, load_graph("broom(10)").m) == (21, 110)


def test_the_bits_of_k_choose_a_subtournament():
    assert load_graph("subtournament(4,37)").arcs() == [(0, 1), (0, 3), (2, 3)]


def test_a_seed_names_the_raw_numbers_of_pcg64():
    # The first outputs for the seed 0xdeadbeaf, from numpy's own test set for PCG64.
    raw = [0x60D24054E17A0698, 0xD5E79D89856E4F12, 0xD254972FE64BD782, 0xF1E3072A53C72571]
    graph = load_graph(f"uniform(1000,2,{0xDEADBEAF})")
    assert graph.tails.tolist() == sorted(r % 1000 for r in raw[:2])
    assert graph.tips.tolist() == [r % 1000 for r in raw[2:]]


def test_a_large_uniform_digraph_takes_all_its_tails_first_and_then_its_tips():
    tails, tips = (PCG64(7).random_raw(140_000) % 999).reshape(2, -1).tolist()
    assert load_graph("uniform(999,70000,7)").arcs() == list(zip(sorted(tails), tips, strict=True))


def test_uniform_arcs_fall_evenly_on_all_pairs():
    counts = Counter(load_graph("uniform(5,25000,1)").arcs())
    assert len(counts) == 25
    assert all(abs(count - 1000) < 130 for count in counts.values())


def test_geometric_degrees_have_the_distribution_of_exercise_26():
    shares = np.bincount(np.diff(load_graph("geometric(100000,5/6,1)").starts)) / 100000
    assert shares[:8] == pytest.approx([(5 / 6) ** d / 6 for d in range(8)], abs=0.004)
    assert load_graph("geometric(9,0,1)").m == 0


def test_a_dag_has_no_cycle_and_a_mapping_has_one_arc_from_each_vertex(network):
    for seed in range(10):
        dag = load_graph(f"dag(8,40,{seed})")
        assert dag.m == 40
        assert nx.is_directed_acyclic_graph(network(dag))
        assert load_graph(f"mapping(8,{seed})").tails.tolist() == list(range(8))


@pytest.mark.parametrize(
    "call",
    [
        "uniform( 1e2, 10^2 )",
        "geometric(50,5/6,2)",
        "geometric(50,.5,2)",
        "dag(9,1_0,3)",
        "board()",
    ],
)
def test_the_id_of_a_generated_graph_makes_it_again(call):
    graph = load_graph(call)
    assert load_graph(graph.id).arcs() == graph.arcs() != []


def test_the_registry_knows_the_parameters():
    assert GENERATORS["geometric"].signature == "geometric(n,p,seed)"
    assert GENERATORS["roget"].parameters == ("n", "min_distance", "prob", "seed")
    assert (GENERATORS["dag"].random, GENERATORS["broom"].random) == (True, False)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("uniform(1e12,5,1)", "the limit is 50,000,000"),
        ("complete(1e6)", "the limit is 250,000,000"),
        ("geometric(10,0.9999999999,1)", "arcs are too many"),
        ("board(1000,1000,0,0,-1,0,0)", "too large"),
        ("board(3,3,0,0,1e18,-1,0)", "too many moves"),
        ("board(1,-92)", "91 dimensions"),
        ("random_graph(1e7,1)", "too large"),
        ("random_graph(3,4)", "only 3 different"),
        ("random_graph(1,1,1,0)", "only 0 different"),
        ("random_graph(2,1,1,1,1,{1,2})", "add up to"),
        ("words(5,{1,2})", "nine numbers"),
        ("uniform(0,1,1)", "at least one vertex"),
        ("uniform(3,1,-1)", "seed"),
        ("uniform(3)", "must be 2 to 3, but is 1"),
        ("uniform(,3,1)", "n must be an integer"),
        ("uniform(1.5,3)", "n must be an integer"),
        ("geometric(3,1)", "less than 1"),
        ("geometric(3,1/0)", "such as 0.8"),
        ("path(-1)", "cannot have -1"),
        ("dag(1,1)", "two vertices"),
        ("broom(0)", "at least 1"),
        ("subtournament(3,8)", "less than 2"),
        ("unifrom(3,3)", "did you mean uniform"),
        ("whirpool", "did you mean whirlpool"),
    ],
)
def test_a_bad_call_is_refused_with_its_cause(call, message):
    with pytest.raises(InputError, match=message):
        load_graph(call)


def test_pi_has_the_lists_of_knuths_second_display():
    lists = load_graph("pi").successors()
    assert [lists[v] for v in (9, 5, 8, 4)] == [[7, 3, 5, 7], [9, 3, 8], [4, 3, 8], [1, 1]]
    assert sum(map(len, lists)) == 21


def test_the_whirlpool_is_that_of_answer_65(network, spelled):
    graph = load_graph("whirlpool")
    names, arcs = spelled(graph)
    sizes = sorted(map(len, nx.strongly_connected_components(network(graph))), reverse=True)
    assert (len(names), len(arcs), names[-1]) == (122, 424, "aa")
    assert (len(sizes), sizes[:3], sizes.count(1)) == (38, [50, 18, 5], 25)
    assert [tip for tail, tip in arcs if tail == "12"] == ["45", "42", "15", "OUT"]
    assert nx.condensation(network(graph)).number_of_edges() == 97


def test_the_teaching_graphs_are_what_they_say(network, caplog):
    graphs = {name: network(load_graph(name)) for name in builtin_graphs()}
    assert nx.is_directed_acyclic_graph(graphs["dressing"])
    assert nx.number_strongly_connected_components(graphs["triangles"]) == 3
    assert nx.number_strongly_connected_components(graphs["layers"]) == 7
    assert sorted(nx.articulation_points(nx.Graph(graphs["bowtie"]))) == ["3", "5", "6"]
    assert asymmetric_arc(load_graph("bowtie")) is None
    assert describe_builtin(builtin_graphs()["pi"]).startswith("Knuth's digraph")
    assert not caplog.text


@given(ARCS)
def test_undirected_adds_just_the_missing_mates_after_the_other_arcs(arcs):
    graph = Graph.from_arcs(5, arcs)
    mirrored = Counter((v, u) for u, v in arcs)
    assert Counter(reverse(graph).arcs()) == mirrored
    assert Counter(undirected(graph).arcs()) == Counter(arcs) | mirrored
    for old, new in zip(graph.successors(), undirected(graph).successors(), strict=True):
        assert new[: len(old)] == old
    assert asymmetric_arc(graph) in (Counter(arcs) - mirrored or [None])


@pytest.mark.parametrize(
    ("n", "arcs", "names", "cause"),
    [
        (2, [(0, 2)], None, "less than n = 2"),
        (2, [(-1, 0)], None, "at least 0"),
        (2, [(0.5, 1)], None, "integers"),
        (2, [("a", "b")], None, "integers"),
        (2, [(0, 1, 1), (1, 0, 1)], None, "a pair"),
        (-1, [], None, "cannot have -1"),
        (2, [], ["a"], "names for 2 vertices"),
    ],
)
def test_arcs_that_make_no_graph_are_refused(n, arcs, names, cause):
    with pytest.raises(InputError, match=cause):
        Graph.from_arcs(n, arcs, names=names)


def test_an_outregular_digraph_has_d_random_arcs_from_each_vertex():
    graph = load_graph("outregular(50,3,1)")
    assert {len(tips) for tips in graph.successors()} == {3}
    assert len(set(graph.tips.tolist())) > 40
    assert load_graph("outregular(50,1,1)").arcs() == load_graph("mapping(50,1)").arcs()


@pytest.mark.parametrize("n", [0, 1, 9])
def test_a_random_tournament_has_one_arc_for_each_pair(n):
    arcs = load_graph(f"random_tournament({n},1)").arcs()
    assert sorted(tuple(sorted(arc)) for arc in arcs) == load_graph(f"tournament({n})").arcs()


def test_a_notebook_draws_a_graph_if_it_is_small():
    assert "<svg" in load_graph("diamond")._repr_svg_()
    assert load_graph("path(999)")._repr_svg_() is None
