"""The verifier of shortest paths, on lengths of every sign and size."""

from itertools import product

import numpy as np
import pytest

from mmix.graphbase.graph import Graph
from tests.problems.halted import Halted

MOST = 2**63 - 1


def accepted(n, arcs, values):
    """The answers that pass, of all that are made of these values and are 0 at the last vertex."""
    tails, tips, lengths = np.array(arcs).T
    halted = Halted("Dijkstra", Graph.from_arrays(n, tails, tips, lengths=lengths))
    answers = [(*rest, 0) for rest in product(values, repeat=n - 1)]
    return [a[:-1] for a in answers if not halted.flaw(DIST=[d % 2**64 for d in a])]


@pytest.mark.parametrize(
    ("arcs", "right"),
    [
        ([(2, 1, 2), (1, 0, 1), (2, 0, 4)], [(3, 2)]),
        ([(2, 1, 2), (1, 0, 0), (0, 1, 0)], [(2, 2)]),
        ([(2, 1, 2), (1, 0, -3), (2, 0, 1)], [(-1, 2)]),
        ([(2, 1, 2), (1, 0, -3), (0, 1, 1)], []),  # a negative cycle
        ([(2, 1, 2), (0, 1, 0)], [(-2, 2), (-1, 2), (3, 2), (4, 2)]),
    ],
)
def test_just_the_true_distances_are_accepted(either_way, arcs, right):
    assert accepted(3, arcs, range(-2, 5)) == right


def test_a_sum_that_overflows_is_no_distance():
    values = [-2, 1, MOST, -MOST]
    assert accepted(3, [(2, 1, MOST), (1, 0, MOST), (2, 0, 1)], values) == [(1, MOST)]
    assert accepted(3, [(2, 1, MOST), (1, 0, MOST)], values) == []
    assert accepted(3, [(2, 1, -MOST), (1, 0, -MOST), (2, 0, 1)], values) == []


def test_a_single_vertex_is_at_distance_0():
    assert Halted("Dijkstra", Graph.from_arcs(1, [])).flaw(DIST=[1])
