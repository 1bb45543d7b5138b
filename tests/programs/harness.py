"""Graphs and runs for the tests of the programs of Tarjan, Zwick, Reif, Scherlis and the SGB."""

import functools
import itertools
from random import Random

import networkx as nx
import numpy as np

from mmix.analysis.preparation import load
from mmix.analysis.runner import Runner
from mmix.graphbase.graph import Graph
from mmix.library import builtin_programs

DEEP = 100_000


@functools.cache
def runner(name):
    return Runner(load(name), max_instructions=10**9)


def verified(name, graph):
    """A run whose answer and bound hold."""
    run = runner(name).run(graph)
    assert run.verdict.ok, (run.flaw, run.verdict.bound, graph.n, graph.arcs()[:50])
    return run


def result(run, key):
    """A part of the answer, with vertices as numbers."""
    part = run.answer_parts()[key].as_json(run.input)
    return [[int(v) for v in item] if isinstance(item, list) else int(item) for item in part]


def sets(groups):
    return sorted(map(sorted, groups))


def subsets(items):
    items = list(items)
    return (c for k in range(len(items) + 1) for c in itertools.combinations(items, k))


def symmetric(n, edges):
    """The undirected graph with these edges; a loop is one arc."""
    return Graph.from_arcs(n, [a for u, v in edges for a in dict.fromkeys([(u, v), (v, u)])])


def random_arcs(rng, n, density):
    return [(rng.randrange(n), rng.randrange(n)) for _ in range(int(n * rng.random() * density))]


@functools.cache
def digraphs():
    """All digraphs on at most three vertices, loops included; then random ones up to 200."""
    graphs = [
        Graph.from_arcs(n, arcs)
        for n in range(4)
        for arcs in subsets(itertools.product(range(n), repeat=2))
    ]
    rng = Random(1)
    sizes = [rng.randint(2, 12) for _ in range(100)] + [60, 150, 200]
    return graphs + [Graph.from_arcs(n, random_arcs(rng, n, 4)) for n in sizes]


def to_networkx(graph, kind=nx.DiGraph):
    other = kind()
    other.add_nodes_from(range(graph.n))
    other.add_edges_from(graph.arcs())
    return other


def chain(n, closed=False, two_way=False):
    """A path that a search follows to its end, from the last vertex and from the first."""
    tails = np.arange(n - 1, -closed, -1)
    tips = (tails - 1) % n
    if two_way:
        tails, tips = np.append(tails, tips), np.append(tips, tails)
    return Graph.from_arrays(n, tails, tips)


def mutant(folder, name, old, new):
    """The path of a copy of a built-in program with one change."""
    source = builtin_programs()[name].read_text()
    assert source.count(old) == 1, old
    path = folder / "mutant.mms"
    path.write_text(source.replace(old, new))
    return path
