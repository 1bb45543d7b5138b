"""The searches and strong-component algorithms of Tarjan and Zwick."""

import itertools
from contextlib import suppress

import networkx as nx
import pytest

from mmix.graphbase.graph import Graph
from tests.programs.harness import (
    DEEP,
    chain,
    digraphs,
    flaw_after,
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
    "TZ-T": ("3m+16n", lambda m, n, r, s, c: 3 * m + 15 * n - 5 * r - 3 * s - c),
    "TZ-C": ("3m+18n", lambda m, n, r, s, c: 3 * m + 15 * n - 4 * r - 2 * s - c),
    "TZ-B": ("6m+14n", lambda m, n, r, s, c: 6 * m + 13 * n - 2 * r - 2 * s - c),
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
def test_a_search_may_go_a_million_deep(name):
    figures = verified(name, chain(DEEP, closed=True)).answers[0].figures()
    assert figures["depth" if name in ("TZ-V", "TZ-A") else "largest_strong"] == DEEP


def explorations(successors):
    """The times of the visits in every depth-first exploration, as PRE followed by POST."""
    n = len(successors)

    def go(visits, path):
        if len(visits) == 2 * n:
            yield tuple(visits.index(k) + 1 for k in range(2 * n))
            return
        unvisited = [w for w in (successors[path[-1]] if path else range(n)) if w not in visits]
        for w in unvisited:
            yield from go([*visits, w], [*path, w])
        if not unvisited:
            yield from go([*visits, n + path[-1]], path[:-1])

    return set(go([], []))


@pytest.mark.parametrize("arcs", [[(0, 1), (0, 2)], [(0, 1), (1, 2), (2, 0), (1, 0), (0, 2)]])
def test_of_all_orders_of_the_visits_just_those_of_an_exploration_are_accepted(arcs):
    graph = Graph.from_arcs(3, arcs)
    accepted = {
        times
        for times in itertools.permutations(range(1, 7))
        if not flaw_after(
            "TZ-A", graph, {"PRE": dict(enumerate(times[:3])), "POST": dict(enumerate(times[3:]))}
        )
    }
    assert accepted == explorations(graph.successors())


@pytest.mark.parametrize(
    ("times", "flaw"),
    [
        ({"POST": {0: 5}}, "POST(0) is 5, not between 1 and 4"),
        ({"PRE": {1: 0}}, "PRE(1) is 0, not between 1 and 4"),
        ({"PRE": {0: 1}}, "two visits have the time 1"),
    ],
)
def test_times_that_no_clock_shows_are_named(times, flaw):
    assert flaw_after("TZ-A", chain(2), times) == flaw


def test_of_all_choices_of_leaders_just_one_from_each_component_is_accepted():
    graph = Graph.from_arcs(3, [(0, 1), (1, 0), (1, 2)])
    accepted = [
        leaders
        for leaders in itertools.product(["v0", "v1", "v2", "v3", 0], repeat=3)
        if not flaw_after("TZ-T", graph, {"LEADER": dict(enumerate(leaders))})
    ]
    assert accepted == [("v0", "v0", "v2"), ("v1", "v1", "v2")]
