"""The ways in which a failing digraph is made smaller."""

import numpy as np
import pytest

from mmix.graphbase.graph import Graph
from mmix.inputs.graphs.shrinking import REMOVALS

VERTICES, ARCS, MERGED, BYPASSED = REMOVALS
TAILS, TIPS, LENGTHS = np.array([[0, 1, 1, 2, 2, 3], [1, 2, 3, 1, 2, 0], [5, 2, 7, 4, 1, 6]])


@pytest.mark.parametrize(
    ("reduction", "gone", "expected"),
    [
        (VERTICES, range(1, 2), "c1c d6a"),
        (VERTICES, range(2, 9), "a5b"),
        (ARCS, range(1, 5), "a5b d6a"),
        (MERGED, range(1, 2), "a5c c7d c1c d6a"),
        (BYPASSED, range(1, 2), "a5c a7d c4c c7d c1c d6a"),
    ],
)
def test_the_arcs_that_stay_keep_their_lengths_and_names(reduction, gone, expected):
    graph = reduction.apply(Graph.from_arrays(4, TAILS, TIPS, "g", "abcd", LENGTHS), gone)
    arcs = zip(graph.arcs(), graph.lengths, strict=True)
    assert " ".join(f"{graph.name(v)}{x}{graph.name(w)}" for (v, w), x in arcs) == expected
