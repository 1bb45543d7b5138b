"""The verifiers accept right answers and refuse damaged ones, by definition and at scale."""

from random import Random

import networkx as nx
import pytest

from mmix.graphbase.graph import Graph
from mmix.inputs.graphs import ground_truth as facts


@pytest.fixture(params=["by definition", "in linear time"])
def either_way(request, monkeypatch):
    if request.param == "in linear time":
        monkeypatch.setattr(facts, "SMALL_N", -1)


def graphs(count):
    """Mostly forward arcs, so that there are several strong and weak components."""
    rng = Random(1)
    for _ in range(count):
        n = rng.randint(2, 9)
        rank, density = rng.sample(range(n), n), rng.random()
        pairs = [(v, w) for v in range(n) for w in range(n)] * 2
        rng.shuffle(pairs)
        yield Graph.from_arcs(
            n,
            [
                (v, w)
                for v, w in pairs
                if rng.random() < (density if rank[v] < rank[w] else 0.04) / 2
            ],
        )


def damaged(runner, graph, damage):
    """The flaw found after `damage(get, put, address)` has been at the memory of a right run."""
    layout, memory, record = runner.load(graph), runner.machine.memory, runner.program.vertex
    runner.machine.run()

    def address(v):
        return layout.vertices + record.size * v

    damage(
        lambda field, v: memory.load(address(v) + record.fields[field], 8),
        lambda field, v, value: memory.store(address(v) + record.fields[field], 8, value),
        address,
    )
    return runner.finish(layout).flaw


def test_r_and_s_agree_with_networkx(either_way):
    for graph in graphs(150):
        digraph = nx.DiGraph(graph.arcs())
        digraph.add_nodes_from(range(graph.n))
        known = facts.GroundTruth(graph)
        assert known.s == nx.number_strongly_connected_components(digraph)
        assert known.r == sum(max(nx.ancestors(digraph, v), default=-1) < v for v in digraph)


def test_right_answers_pass(runner, either_way):
    runs = [runner("W").run(graph) for graph in graphs(300)]
    assert [run.flaw for run in runs] == [None] * 300
    assert max(run.answers[1].figures()["weak_components"] for run in runs) > 3


@pytest.mark.parametrize(
    ("name", "field"),
    [("Q", "MARK"), ("D", "PARENT"), ("D", "PRE"), ("D", "POST"), ("T", "REP"), ("W", "REP")],
)
def test_exchanging_two_different_values_is_always_caught(runner, either_way, name, field):
    rng, tried = Random(2), 0
    for graph in graphs(120):
        v, w = rng.sample(range(graph.n), 2)
        values = []

        def exchange(get, put, address, v=v, w=w, values=values):
            values += [get(field, v), get(field, w)]
            put(field, v, values[1])
            put(field, w, values[0])

        flaw = damaged(runner(name), graph, exchange)
        assert (flaw is not None) == (values[0] != values[1]), graph.arcs()
        tried += flaw is not None
    assert tried > 20


@pytest.mark.parametrize(
    ("name", "field"), [("Q", "MARK"), ("D", "PARENT"), ("D", "PRE"), ("T", "REP"), ("W", "LINK")]
)
@pytest.mark.parametrize("value", [0, 12345, 2**63, 2**64 - 1, 2**61 + 1])
def test_nonsense_in_a_field_is_a_wrong_answer(runner, name, field, value):
    graph = Graph.from_arcs(3, [(2, 1), (1, 0)])
    assert damaged(runner(name), graph, lambda get, put, address: put(field, 1, value))


def test_weak_components_wrongly_joined_or_parted_are_caught(runner, either_way):
    path, apart = Graph.from_arcs(3, [(2, 1), (1, 0)]), Graph.from_arcs(3, [(2, 1), (2, 0)])
    joined = damaged(runner("W"), path, lambda get, put, address: put("WLINK", 2, address(0)))
    assert joined == "1 and 2 are put together, but are not in one weak component"

    def part(get, put, address):
        put("WLINK", 0, address(1))
        put("WLINK", 1, address(3))

    assert (
        damaged(runner("W"), apart, part) == "0 and 1 are kept apart, but are in one weak component"
    )


def test_a_circular_list_is_a_wrong_answer_and_no_hang(runner):
    graph = Graph.from_arcs(2, [(1, 0)])
    flaw = damaged(runner("W"), graph, lambda get, put, address: put("LINK", 0, address(1)))
    assert "circle" in flaw


def test_a_forest_that_is_not_depth_first_is_caught(runner):
    def flatten(get, put, address):  # 1 and 0 both become children of 2, though 1 → 0
        put("PARENT", 0, address(2))
        put("POST", 1, 1)
        put("POST", 0, 2)

    flaw = damaged(runner("D"), Graph.from_arcs(3, [(2, 1), (2, 0), (1, 0)]), flatten)
    assert flaw == "1 was finished while its successor 0 was unseen"
