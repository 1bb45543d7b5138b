"""What the tests of graphs share."""

import networkx as nx
import pytest

from mmix.graphbase.read_options import ReadOptions
from mmix.graphbase.sources import parse_graph


@pytest.fixture(scope="session")
def read():
    """The graph in some text or bytes, as if they were a file called `name`."""
    return lambda text, name="g.txt", **how: parse_graph(
        text.encode() if isinstance(text, str) else text, name, ReadOptions(**how)
    )


@pytest.fixture(scope="session")
def spelled():
    """A graph's names in order, and its arcs in order as pairs of names."""

    def spell(graph):
        names = [graph.name(v) for v in range(graph.n)]
        return names, [(names[u], names[v]) for u, v in graph.arcs()]

    return spell


@pytest.fixture(scope="session")
def network():
    """A graph as networkx holds it, on its names."""

    def convert(graph):
        result = nx.MultiDiGraph((graph.name(u), graph.name(v)) for u, v in graph.arcs())
        result.add_nodes_from(map(graph.name, range(graph.n)))
        return result

    return convert
