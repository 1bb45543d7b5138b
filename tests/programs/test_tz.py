"""The searches and strong-component algorithms of Tarjan and Zwick."""

import itertools
from contextlib import suppress

import networkx as nx
import pytest

from mmix.graphbase.graph import Graph
from mmix.program.formula import parse_formula
from tests.programs.harness import (
    DEEP,
    chain,
    digraphs,
    result,
    runner,
    sets,
    to_networkx,
    verified,
)

# The published bound, and the count derived in docs/results/tarjan-zwick.md.
COUNTS = {
    "TZ-V": ("3m+10n", lambda m, n, r, s, c: 3 * m + 9 * n - 4 * r),
    "TZ-A": ("3m+9n", lambda m, n, r, s, c: 3 * m + 8 * n - 3 * r - c),
    "TZ-T": ("3m+16n", lambda m, n, r, s, c: 3 * m + 14 * n - 5 * r - 3 * s - c),
    "TZ-C": ("3m+18n", lambda m, n, r, s, c: 3 * m + 15 * n - 4 * r - 2 * s - c),
    "TZ-B": ("6m+14n", lambda m, n, r, s, c: 6 * m + 13 * n - 2 * r - 2 * s - c),
}
OTHERS = {
    "TZ-A-inplace": "6m+9n-3r-c",
    "TZ-T-trees": "3m+15n-5r-4s-c+t",
    "TZ-B-build": "10m+14n-2r-2s-c",
    "Pearce": "3m+16n-8r-3s",
    "Dijkstra-strong": "3m+11n+3p",
    "Cheriyan-Mehlhorn": "3m+15n-4r-c+t",
    "Gabow": "3m+13n-3r-c",
}


@pytest.fixture(scope="module")
def cases():
    """Each graph, with what networkx makes of it when searching from a vertex above all."""
    found = []
    for graph in digraphs():
        other = to_networkx(graph)
        strong = sets(nx.strongly_connected_components(other))
        other.add_node("top")
        other.add_edges_from(("top", v) for v in reversed(range(graph.n)))
        tree = nx.dfs_tree(other, "top")
        children = sum(tree.out_degree(root) for root in tree["top"])
        answer = {
            "strong": strong,
            "preorder": list(nx.dfs_preorder_nodes(other, "top"))[1:],
            "postorder": list(nx.dfs_postorder_nodes(other, "top"))[:-1],
        }
        found.append((graph, answer, (graph.m, graph.n, len(tree["top"]), len(strong), children)))
    return found


@pytest.mark.parametrize("name", COUNTS)
def test_answers_agree_with_networkx_and_mems_with_the_derivation(name, cases):
    bound, formula = COUNTS[name]
    assert runner(name).program.bound.text == bound
    for graph, answer, parameters in cases:
        run = verified(name, graph)
        assert run.counts.mems == formula(*parameters)
        if name in ("TZ-V", "TZ-A"):
            assert result(run, "preorder") == answer["preorder"]
            assert result(run, "postorder") == answer["postorder"]
        else:
            assert sets(result(run, "strong")) == answer["strong"]


@pytest.mark.parametrize("name", OTHERS)
def test_the_other_versions_agree_with_networkx_and_with_their_formulas(name, cases):
    formula = parse_formula(OTHERS[name], runner(name).program.variables)
    key = "preorder" if name == "TZ-A-inplace" else "strong"
    for graph, answer, _ in cases:
        run = verified(name, graph)
        assert run.counts.mems == run.evaluate(formula)
        assert (sets(result(run, key)) if key == "strong" else result(run, key)) == answer[key]


def test_networkx_finds_an_out_tree_and_an_in_tree_in_each_component(cases):
    for graph, answer, _ in cases[-100:]:
        run = verified("TZ-T-trees", graph)
        inward = [(w, v) for v, w in result(run, "in_trees")]
        for arcs in (result(run, "out_trees"), inward):
            forest = to_networkx(Graph.from_arcs(graph.n, arcs))
            assert nx.is_branching(forest)
            assert sets(nx.weakly_connected_components(forest)) == answer["strong"]


def arcs_before_stopping(graph, rule):
    """The arcs that a forward search advances on, by the paper's recursive description."""
    successors, low, leaders, followers, arcs = graph.successors(), {}, [], [], []

    def stop_if_done(v, s):
        done = {"T": low[v] == low[s], "C": leaders == [s], "B": True}[rule]
        if done and len(low) == graph.n:
            raise StopIteration

    def dfs(v, s):
        pre = low[v] = len(low)
        numbers[v], below = pre, len(followers)
        leaders.append(v)
        stop_if_done(v, s)
        for w in successors[v]:
            arcs.append((v, w))
            if w not in low:
                dfs(w, s)
            elif low[w] < graph.n:
                leaders[:] = [u for u in leaders if numbers[u] <= numbers[w]]
            low[v] = min(low[v], low[w])
            stop_if_done(v, s)
        followers.append(v)
        if low[v] == pre:
            leaders.pop()
            low.update(dict.fromkeys(followers[below:], graph.n))
            del followers[below:]

    numbers = {}
    with suppress(StopIteration):
        for s in reversed(range(graph.n)):
            if s not in low:
                dfs(s, s)
    return len(arcs)


def entries(run, label):
    return run.counts.executed.get(run.program.image.symbols[label].value, 0)


@pytest.mark.parametrize("rule", "TCB")
def test_an_early_variant_stops_just_where_the_paper_says_and_never_costs_more(rule, cases):
    for graph, answer, parameters in cases:
        run = verified(f"TZ-{rule}-early", graph)
        assert sets(result(run, "strong")) == answer["strong"]
        assert entries(run, f"{rule}4") == arcs_before_stopping(graph, rule)
        assert run.counts.mems <= COUNTS[f"TZ-{rule}"][1](*parameters)


def test_the_backward_search_of_a_complete_digraph_stops_after_one_list():
    graph = Graph.from_arcs(9, itertools.permutations(range(9), 2))
    assert entries(verified("TZ-B-early", graph), "B11") == 8


@pytest.mark.parametrize("name", [*COUNTS, "TZ-T-early", "TZ-C-early", "TZ-B-early"])
def test_a_search_may_go_very_deep(name):
    figures = verified(name, chain(DEEP, closed=True)).figures()
    assert figures["depth" if name in ("TZ-V", "TZ-A") else "largest_strong"] == DEEP
