"""The classic algorithms, against networkx and the mathematics of their analyses."""

from random import Random

import networkx as nx
import numpy as np

import mmix
from mmix.graphbase.graph import Graph
from tests.programs.harness import digraphs, random_arcs, result, runner, to_networkx, verified


def test_a_dag_is_sorted_in_exactly_8m_plus_7n_mems():
    for graph in digraphs():
        dag = Graph.from_arcs(graph.n, [(v, w) for v, w in graph.arcs() if v * 7 % 11 < w * 7 % 11])
        run = verified("topological", dag)
        place = result(run, "order").index
        assert all(place(v) < place(w) for v, w in dag.arcs())
        assert run.counts.mems == 8 * dag.m + 7 * dag.n


def with_lengths(n, arcs, lengths):
    tails, tips = np.array(arcs, int).reshape(-1, 2).T
    return Graph.from_arrays(n, tails, tips, lengths=np.array(lengths, int))


def distances(graph):
    """By networkx, from the last vertex."""
    other = to_networkx(Graph.from_arcs(graph.n, []), nx.MultiDiGraph)
    lengths = np.ones(graph.m, int) if graph.lengths is None else graph.lengths
    other.add_weighted_edges_from(np.c_[graph.tails, graph.tips, lengths].tolist())
    found = nx.single_source_dijkstra_path_length(other, graph.n - 1)
    return [[graph.name(v), found.get(v)] for v in range(graph.n)]


def test_dijkstra_agrees_with_networkx_and_sifts_both_ways():
    rng, up, down = Random(7), 0, 0
    for n in [*range(1, 40), 200, 300]:
        arcs = random_arcs(rng, n, 8)
        longest = rng.choice([1, 10, 2**40])
        graph = with_lengths(n, arcs, [rng.randint(0, longest) for _ in arcs])
        run = verified("Dijkstra", graph)
        assert run.answer_parts()["distances"].as_json(graph) == distances(graph)
        up, down = up + run.value("up"), down + run.value("down")
    assert up > 100 < down


def test_dijkstra_agrees_with_networkx_on_the_five_letter_words(sgb):
    words = mmix.load_graph("words(5757,0,0,0)", sgb_data=sgb / "data")
    assert mmix.count("Dijkstra", words).result["distances"] == distances(words)


def test_dijkstra_gives_up_at_a_negative_length_and_its_answer_is_refuted():
    graph = with_lengths(2, [(1, 0)], [-5])
    assert runner("Dijkstra").run(graph).flaw.startswith("DIST(0) is -1, but DIST(1) is 0")
