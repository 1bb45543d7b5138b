"""Reif and Scherlis's programs, against their own executable definitions and networkx."""

import functools
import itertools
import json
from random import Random

import networkx as nx
import pytest

from mmix.analysis.count import count
from tests.programs.harness import (
    DEEP,
    chain,
    digraphs,
    mutant,
    random_arcs,
    result,
    sets,
    subsets,
    symmetric,
    to_networkx,
    verified,
)


def path(adj, u, v, seen=()):
    """Their (1), in which a repeated call is false; (44) is this with `a` seen from the start."""
    return u == v or any(path(adj, w, v, (*seen, u)) for w in adj[u] if w not in (*seen, u))


def strong(adj):
    """Their (25)."""
    every = range(len(adj))
    return {frozenset(s for s in every if path(adj, r, s) and path(adj, s, r)) for r in every}


def bcomps(adj):
    """Their (45) and (46), as sets of vertices."""

    def bc(u, v, found):
        if (u, v) not in found:
            found.add((u, v))
            for w in adj[v]:
                if w != v and path(adj, u, w, seen=(v,)):
                    bc(v, w, found)
        return found

    edges = [(u, v) for u, tips in enumerate(adj) for v in tips if u != v]
    return {frozenset(itertools.chain(*bc(u, v, set()))) for u, v in edges}


@functools.cache
def graphs():
    """All simple graphs on at most five vertices; then random multigraphs, with loops."""
    found = [
        symmetric(n, edges)
        for n in range(6)
        for edges in subsets(itertools.combinations(range(n), 2))
    ]
    rng = Random(2)
    sizes = [rng.randint(1, 12) for _ in range(100)] + [60, 129, 150, 200, 300]
    return found + [symmetric(n, random_arcs(rng, n, 2)) for n in sizes]


def test_connected_finds_the_components_in_3m_plus_4n_mems():
    for graph in graphs():
        run = verified("connected", graph)
        found = sets(result(run, "connected"))
        assert found == sets(nx.connected_components(to_networkx(graph, nx.Graph)))
        assert graph.n > 4 or found == sets(strong(graph.successors()))
        assert run.counts.mems == 3 * graph.m + 4 * graph.n


def test_rs_strong_finds_the_strong_components():
    for graph in digraphs():
        found = sets(result(verified("RS-strong", graph), "strong"))
        assert found == sets(nx.strongly_connected_components(to_networkx(graph)))
        assert graph.n > 5 or found == sets(strong(graph.successors()))


def test_bicomponents_finds_them_and_the_articulation_points():
    for graph in graphs():
        run, other = verified("bicomponents", graph), to_networkx(graph, nx.Graph)
        found = sets(result(run, "bicomponents"))
        assert found == sets(nx.biconnected_components(other))
        assert graph.n > 4 or found == sets(bcomps(graph.successors()))
        assert result(run, "articulation") == sorted(nx.articulation_points(other))
        assert run.counts.mems == 4 * graph.m + 5 * graph.n + 2 * run.value("e")


def test_the_early_stages_give_the_answers_of_the_final_programs():
    for graph in graphs()[-200:-5]:
        early, final = verified("connected-10", graph), verified("connected", graph)
        assert sets(result(early, "connected")) == sets(result(final, "connected"))
        early, final = verified("bicomponents-45", graph), verified("bicomponents", graph)
        assert sets(result(early, "bicomponents")) == sets(result(final, "bicomponents"))
        assert result(early, "articulation") == result(final, "articulation")
    for graph, name in itertools.product(digraphs()[-200:-3], ["RS-strong-25", "RS-strong-35"]):
        theirs = nx.strongly_connected_components(to_networkx(graph))
        assert sets(result(verified(name, graph), "strong")) == sets(theirs)


def test_stage_10_searches_a_connected_graph_n_times():
    graph = chain(30, two_way=True)
    assert verified("connected-10", graph).counts.mems == 30 * (3 * graph.m + 4 * 30)


@pytest.mark.parametrize(
    ("name", "figure", "value"),
    [
        ("connected", "largest_connected", DEEP),
        ("RS-strong", "largest_strong", DEEP),
        ("bicomponents", "articulation_points", DEEP - 2),
    ],
)
def test_the_recursion_may_go_very_deep_and_its_spills_are_counted(name, figure, value):
    run = verified(name, chain(DEEP, two_way=True))
    assert run.figures()[figure] == value
    assert run.counts.spills_out > DEEP


def test_the_ancestry_test_as_printed_in_42_splits_a_cycle_of_two(tmp_path):
    old = "prer,x\n         BNN   x,1F           Is PRE(r) < PRE(w)\n         LDOU  x,w,POST\n"
    new = "x,prer\n BNN x,1F\n LDOU x,w,POST\n CMPU x,postr,x\n BNN x,1F\n JMP @+12\n"
    report = count(mutant(tmp_path, "RS-strong", old, new), chain(2, closed=True))
    assert report.to_dict()["flaw"] == "0 and 1 are kept apart, but are in one strong component"


def test_m_lowered_as_printed_in_67_splits_a_cycle_of_four_but_no_smaller_one(tmp_path):
    printed = mutant(tmp_path, "bicomponents", "PBN   x,B7 ", "PBN   x,B8 ")
    assert count(printed, chain(3, closed=True, two_way=True)).verified
    assert "kept apart" in count(printed, chain(4, closed=True, two_way=True)).to_dict()["flaw"]


def test_a_digraph_is_refused_until_undirected_adds_the_reverse_arcs(cli, tmp_path):
    (tmp_path / "g.txt").write_text("a b\nb c\nc a\nc d\nc d\nd d\ne\n")
    refused = cli("mmix", "count", "bicomponents", "g.txt")
    assert refused.returncode == 2
    assert "not symmetric" in refused.stderr and "--undirected" in refused.stderr
    done = cli("mmix", "count", "bicomponents", "g.txt", "--undirected", "--json")
    assert json.loads(done.stdout)["result"] == {
        "bicomponents": [["a", "b", "c"], ["c", "d"]],
        "articulation": ["c"],
    }
