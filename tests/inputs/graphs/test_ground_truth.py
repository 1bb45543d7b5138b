"""What is said of graphs too large for the definitions."""

from itertools import pairwise
from random import Random

import networkx as nx
import numpy as np
import pytest

from mmix.graphbase.generators import uniform
from mmix.graphbase.graph import Graph
from mmix.inputs.graphs import ground_truth
from mmix.inputs.graphs.ground_truth import GroundTruth
from tests.problems.halted import Halted


def with_outskirts(seed):
    """A random digraph, with paths and cycles that enter it, leave it, or do both or neither."""
    rng, n = Random(seed), 130
    arcs = uniform(n, rng.choice((300, 450, 600, 900)), seed).arcs()
    for _ in range(rng.randrange(5)):
        path = range(n, n + rng.choice((1, 2, 3, 30)))
        arcs += pairwise(path)
        extras = [(rng.randrange(n), n), (path[-1], rng.randrange(n)), (path[-1], n), (n, n)]
        arcs += [arc for arc in extras * 2 if rng.random() < 0.25]
        n += len(path)
    names = rng.sample(range(n), n) if seed % 2 else range(n)
    return Graph.from_arcs(n, [(names[v], names[w]) for v, w in arcs])


def by_networkx(graph):
    digraph = nx.DiGraph(graph.arcs())
    digraph.add_nodes_from(range(graph.n))
    greatest = {v: max(part) for part in nx.strongly_connected_components(digraph) for v in part}
    strong, seen, roots = [greatest[v] for v in range(graph.n)], set(), 0
    for v in reversed(range(graph.n)):
        if v not in seen:
            roots += 1
            seen |= nx.descendants(digraph, v)
    links = {(strong[v], strong[w]) for v, w in digraph.edges if strong[v] != strong[w]}
    return strong, len(set(strong)), roots, sorted(links)


def test_components_roots_and_links_agree_with_networkx():
    for seed in range(40):
        known = GroundTruth(graph := with_outskirts(seed))
        links = list(zip(*known.links(known.strong), strict=True))
        assert (known.strong.tolist(), known.s, known.r, links) == by_networkx(graph), seed


@pytest.mark.parametrize("seed", range(4))
def test_wrong_partitions_are_refused_in_the_same_words_as_by_the_definition(seed, monkeypatch):
    graph, rng = uniform(140, 480, seed), Random(seed)
    right = np.array(by_networkx(graph)[0])
    giant = np.bincount(right).argmax()
    inside = rng.choice(np.flatnonzero(right == giant)[:-1])
    alone, other = rng.sample(list(np.flatnonzero(right != giant)), 2)
    plants = [
        (right == giant, inside, None),
        (inside, inside, "are kept apart"),
        (alone, giant, "are put together"),
        (alone, other, "are put together"),
        (right == giant, alone, "are put together"),
        ([alone, other], [other, alone], "outside its component"),
    ]
    halted = Halted("TZ-T", graph)
    for where, leader, words in plants:
        leaders = right.copy()
        leaders[where] = leader
        flaw = halted.flaw(LEADER=[f"v{v}" for v in leaders])
        assert words in flaw if words else flaw is None
        with monkeypatch.context() as patch:
            patch.setattr(ground_truth, "SMALL_N", graph.n)
            assert halted.flaw() == flaw
