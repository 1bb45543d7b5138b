"""What the tests of Knuth's further programs share."""

import functools
import re
from pathlib import Path
from random import Random

import networkx as nx

from mmix.graphbase.graph import Graph
from mmix.graphbase.operations import undirected
from tests.programs.harness import runner

PROGRAMS = (
    "Q-sequential",
    "BFS",
    "BFS-lazy",
    "BFS-forest",
    "D-recursive",
    "D-classify",
    "D-time",
    "T-eager",
    "T-print",
    "T-recursive",
    "T-packed",
    "T-lowbit",
    "condensation",
    "certificate",
    "period",
    "W-fast",
    "union-find",
)


def run(name, graph):
    """A run whose answer was verified. An undirected program gets the reverse arcs too."""
    found = runner(name).run(undirected(graph) if runner(name).program.kind.undirected else graph)
    assert found.flaw is None, graph.arcs()
    return found


def result(name, graph):
    return {key: part.as_json(graph) for key, part in run(name, graph).answer_parts().items()}


def reached(found, label):
    return found.counts.executed.get(found.program.image.symbols[label].value, 0)


@functools.cache
def random_graphs(count=120):
    """Digraphs with loops and parallel arcs: some plain, some nearly acyclic, some periodic."""
    rng, graphs = Random(5), []
    for k in range(count):
        n = rng.randint(2, 14)
        rank, period = rng.sample(range(n), n), rng.randint(2, 4)
        arcs = [(rng.randrange(n), rng.randrange(n)) for _ in range(rng.randint(n, 6 * n))]
        if k % 3 == 0:
            arcs = arcs[: 2 * n]
        elif k % 3 == 1:
            arcs = [(v, w) for v, w in arcs if rank[v] < rank[w] or rng.random() < 0.08]
        else:
            arcs = [(v, w) for v, w in arcs if (rank[v] + 1 - rank[w]) % period == 0]
        graphs.append(Graph.from_arcs(n, arcs))
    return graphs


def as_networkx(graph):
    """With the names of the report, and the vertices in the order that the book tries them."""
    digraph = nx.DiGraph()
    digraph.add_nodes_from(map(graph.name, reversed(range(graph.n))))
    digraph.add_edges_from((graph.name(v), graph.name(w)) for v, w in graph.arcs())
    return digraph


def catalogue_table(heading):
    """The rows of the tables of docs/results/catalogue.md that have a column with this heading."""
    page = (Path(__file__).parents[2] / "docs/results/catalogue.md").read_text("utf-8")
    rows = []
    for table in re.findall(r"(?:^\|.*\n)+", page, re.M):
        top, _, *body = (list(map(str.strip, line.split("|")[1:-1])) for line in table.splitlines())
        if heading in top:
            rows += [dict(zip(top, cells, strict=True)) for cells in body]
    assert rows
    return rows
