"""`depth-first-times`: PRE and POST on one clock, as in Tarjan and Zwick's Figure 1."""

from __future__ import annotations

import numpy as np

from mmix.graphbase.graph import Ints
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.problems.answer import Answer, FinalState, refute
from mmix.problems.graphs.forest import DepthFirstOrders, in_order


def _read_times(records: FinalState) -> Ints:
    """The n times of the previsits, then those of the postvisits: each of 1 to 2n once."""
    n, name = records.graph.n, records.graph.name
    times = np.concatenate((records.naturals("PRE"), records.naturals("POST")))
    refute(
        (times < 1) | (times > 2 * n),
        lambda k: (
            f"{'PRE' if k < n else 'POST'}({name(k % n)}) is {times[k]}, not between 1 and {2 * n}"
        ),
    )
    refute(np.bincount(times) > 1, lambda time: f"two visits have the time {time}")
    return times


class DepthFirstTimes(DepthFirstOrders):
    """PRE(v) and POST(v) are the times, 1 to 2n, of v's visits in any depth-first exploration."""

    name = "depth-first-times"

    def __init__(self, records: FinalState) -> None:
        Answer.__init__(self, records)
        n, times = self.graph.n, _read_times(records)
        visits = in_order(times)
        self.began = times[:n]
        self.pre, self.post = np.empty((2, n), np.int64)
        self.pre[visits[visits < n]] = self.post[visits[visits >= n] - n] = np.arange(1, n + 1)
        self.parent = self.read_parents(records)

    def verify(self, facts: GroundTruth) -> None:
        super().verify(facts)
        # By then all earlier vertices have had both visits, except for the ancestors.
        due = 2 * self.pre - self.depths
        refute(
            self.began != due,
            lambda v: (
                f"PRE({self.graph.name(v)}) is {self.began[v]}, "
                f"but the search comes there at time {due[v]}"
            ),
        )
