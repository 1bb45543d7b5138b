"""A seeded search for graphs that break a program. It knows nothing of any algorithm.

Parents for mutation are of two sorts. Champions hold the record of their size class for
closeness to the bound; ties go to the newcomer, so that a climb can cross a plateau. Novelties
made some instruction run a number of times that no graph did before, and so lead to rare paths.
"""

from __future__ import annotations

from random import Random

from mmix.analysis.checking.examiner import Examiner, Lists, as_graph, tightness
from mmix.analysis.checking.mutation import mutated
from mmix.analysis.runner import Run

MOST_VERTICES = 63
MOST_ARCS = 1000


class Search:
    """The parents found so far, and one step of breeding from them."""

    def __init__(self, examiner: Examiner, rng: Random) -> None:
        self._examiner = examiner
        self._rng = rng
        self._champions: dict[tuple[str, int], tuple[float, Lists]] = {}
        self._novelties: list[Lists] = []
        self._behaviours: set[tuple[int, int]] = set()

    def consider(self, run: Run) -> None:
        """Keep the graph of a run as a parent, if it sets a record or shows something new."""
        graph = run.graph
        if not 0 < graph.n <= MOST_VERTICES or graph.m > MOST_ARCS:
            return
        scores = {"share": tightness(run)}
        if run.slack is not None:
            scores["slack"] = float(-run.slack / graph.n)
        for measure, score in scores.items():
            key = measure, max(graph.n.bit_length(), 3)
            if key not in self._champions or score >= self._champions[key][0]:
                self._champions[key] = score, graph.successors()
        behaviours = {(at, times.bit_length()) for at, times in run.counts.executed.items()}
        if not behaviours <= self._behaviours:
            self._behaviours |= behaviours
            self._novelties.append(graph.successors())

    def _parent(self) -> Lists:
        rng, luck = self._rng, self._rng.random()
        measure = "slack" if luck < 0.55 else "share"
        champions = [lists for key, (_, lists) in self._champions.items() if key[0] == measure]
        if luck < 0.75 and champions:
            return rng.choice(champions)
        recent = self._novelties[-5:] if rng.randrange(2) else self._novelties
        return rng.choice(recent or [[[]]])

    def step(self) -> None:
        """Try one mutant."""
        mutant = mutated(self._parent(), self._rng)
        if run := self._examiner.examine(as_graph(mutant, "a digraph found by search"), "search"):
            self.consider(run)
