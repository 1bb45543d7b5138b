"""The classic algorithms, against networkx and the mathematics of their analyses."""

import math
from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations, product
from random import Random

import networkx as nx
import numpy as np
import pytest

import mmix
from mmix.graphbase.graph import Graph
from mmix.inputs.arrays.array import Array
from mmix.inputs.integers.integers import Integers
from mmix.program.formula import parse_formula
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


def on(name, keys, **values):
    run = runner(name).run(Array("keys", np.array(keys, np.int64), values))
    assert run.verdict.verified and run.verdict.holds, (keys, run.verdict)
    return run


def harmonic(n):
    return sum(Fraction(1, k) for k in range(1, n + 1))


def averages(name, n, *counts):
    runs = [on(name, keys) for keys in permutations(range(n))]
    return [Fraction(sum(run.value(count) for run in runs), len(runs)) for count in counts]


@pytest.mark.parametrize(
    ("name", "mems"),
    [("insertion", "3(n-1)+2B-A"), ("heapsort", "4n+2P+B+C+D-4"), ("quicksort", "3A+2B+C+4S-X")],
)
def test_ties_and_extreme_keys_are_sorted_in_the_mems_that_the_source_says(name, mems):
    formula = parse_formula(mems, runner(name).program.variables)
    rng, extremes = Random(8), [-(2**63), 0, 2**63 - 1]
    arrays = [keys for n in range(5) for keys in product(extremes, repeat=n)]
    arrays += [[rng.randint(-n, n) for _ in range(n)] for n in range(5, 70)]
    for keys in arrays:
        run = on(name, keys)
        assert run.answer_parts()["sorted"].values.tolist() == sorted(keys)
        assert len(keys) < 2 or run.counts.mems == run.evaluate(formula)


def test_the_changes_of_the_maximum_are_counted_by_stirling_numbers():
    changes = Counter(on("maximum", keys).value("A") for keys in permutations(range(-2, 3)))
    assert [changes[k] for k in range(5)] == [24, 50, 35, 10, 1]
    assert averages("maximum", 4, "A") == [harmonic(4) - 1]


def test_insertion_moves_a_key_for_each_inversion_and_its_time_is_a_formula_in_the_counts():
    for keys in product(range(4), repeat=4):
        run, n = on("insertion", keys), 4
        a = sum(keys[j] < min(keys[:j]) for j in range(1, n))
        b = sum(x > y for x, y in combinations(keys, 2))
        assert (run.value("A"), run.value("B")) == (a, b)
        assert run.counts.mems == 3 * (n - 1) + 2 * b - a
        assert run.counts.oops == 12 * n + 6 * b - 2 * a + 2
    assert averages("insertion", 5, "A", "B") == [harmonic(5) - 1, Fraction(5 * 4, 4)]


@pytest.mark.parametrize("n", [2, 3, 5, 6])
def test_the_averages_of_quicksort_solve_its_recurrence(n):
    h = harmonic(n + 1)
    assert averages("quicksort", n, "A", "B", "C") == [
        Fraction(2 * n - 1, 3),
        (n + 1) * (h / 3 - Fraction(7, 9)) + Fraction(1, 2),
        (n + 1) * (2 * h - Fraction(8, 3)),
    ]


def test_keys_in_order_are_the_worst_for_quicksort():
    assert on("quicksort", range(40)).value("C") == sum(k + 1 for k in range(2, 41))


def test_heapsort_moves_no_equal_key_up_and_no_key_more_than_the_height_of_its_heap():
    assert on("heapsort", [7] * 50).value("B") == 0
    most = sum(int(math.log2(5 // k)) for k in (1, 2)) + sum(int(math.log2(r)) for r in range(1, 5))
    assert max(on("heapsort", keys).value("B") for keys in permutations(range(5))) == most


@pytest.mark.parametrize("n", [1, 2, 7, 8, 16, 21])
def test_binary_search_makes_the_comparisons_of_a_tree_of_least_path_length(n):
    keys, k = range(2, 2 * n + 1, 2), n.bit_length() - 1
    costs = [on("binary-search", keys, K=sought).counts.mems for sought in range(1, 2 * n + 2)]
    assert max(costs) == k + 1
    assert sum(costs[1::2]) == (k + 1) * n - (2 ** (k + 1) - k - 2)
    assert sum(costs[0::2]) == (k + 2) * (n + 1) - 2 ** (k + 1)


def divisions(u, v):
    run = runner("Euclid").run(Integers.of({"u": u, "v": v}))
    assert run.verdict.verified
    return run.value("T")


def test_the_least_numbers_that_need_t_divisions_are_fibonacci_numbers():
    least = {}
    for v, u in sorted(combinations(range(1, 35), 2), key=lambda pair: pair[::-1]):
        least.setdefault(divisions(u, v), (u, v))
    assert list(least.values()) == [(2, 1), (3, 2), (5, 3), (8, 5), (13, 8), (21, 13), (34, 21)]
    assert divisions(7540113804746346429, 4660046610375530309) == 90  # F(92) and F(91)
    assert (divisions(0, 0), divisions(0, 5)) == (0, 1)
