"""A seeded search for graphs that break a program. It knows nothing of any algorithm.

Parents for mutation are of two sorts. Champions hold the record for closeness to the bound in
their size class; ties go to the newcomer, so that a climb can cross a plateau.
Novelties made some instruction run a number of times that no graph did before, and so lead to
rare paths.
"""

from __future__ import annotations

from dataclasses import dataclass
from random import Random

from mmix.analysis.check.trial_log import TrialLog, tightness
from mmix.analysis.runner import Run
from mmix.inputs.graphs.lists import Lists, as_graph
from mmix.inputs.graphs.mutation import mutated

MOST_VERTICES = 63
MOST_ARCS = 1000


@dataclass
class _Champion:
    """A record and its holder. The longer it stands, the less often it is tried."""

    score: float
    lists: Lists
    tries: int = 0


class Search:
    """The parents found so far, and one step of breeding from them."""

    def __init__(self, log: TrialLog, rng: Random) -> None:
        self._log = log
        self._rng = rng
        self._champions: dict[int, _Champion] = {}
        self._novelties: list[Lists] = []
        self._behaviours: set[tuple[int, int]] = set()

    def consider(self, run: Run) -> None:
        """Keep the graph of a run as a parent, if it sets a record or shows something new."""
        graph = run.graph
        if not 0 < graph.n <= MOST_VERTICES or graph.m > MOST_ARCS:
            return
        score = tightness(run) if run.slack is None else float(-run.slack / graph.n)
        size = max(graph.n.bit_length(), 3)
        champion = self._champions.get(size)
        if champion is None or score > champion.score:
            self._champions[size] = _Champion(score, graph.successors())
        elif score == champion.score:
            champion.lists = graph.successors()
        behaviours = {(at, times.bit_length()) for at, times in run.counts.executed.items()}
        if not behaviours <= self._behaviours:
            self._behaviours |= behaviours
            self._novelties.append(graph.successors())

    def _parent(self) -> Lists:
        rng, champions = self._rng, list(self._champions.values())
        if champions and rng.random() < 0.75:
            [champion] = rng.choices(champions, [1 / (50 + c.tries) for c in champions])
            champion.tries += 1
            return champion.lists
        recent = self._novelties[-5:] if rng.randrange(2) else self._novelties
        return rng.choice(recent or [[[]]])

    def step(self) -> None:
        """Try one mutant."""
        mutant = mutated(self._parent(), self._rng)
        if run := self._log.examine(as_graph(mutant, "a digraph found by search"), "search"):
            self.consider(run)
