"""The stages of a check: which graphs are tried, and in what order.

A wrong answer or a wild run ends the hunt. A broken bound only spares the search,
for the formulas need varied runs all the same.
"""

from __future__ import annotations

import math
from itertools import chain
from random import Random

from mmix.analysis.check.search import Search
from mmix.analysis.check.trial_log import TrialLog
from mmix.analysis.runner import Run
from mmix.graphbase.graph import Graph
from mmix.inputs.graphs import test_graphs
from mmix.progress import Progress

UNITS = 28_000
"""The work of a check at effort 1; see TrialLog."""

_LONG_RUN = 2_000_000  # instructions, past which a family stops growing
_LARGE = 70_000  # vertices at effort 1: more than a wyde can count
_LARGEST = 1_000_000
_AFFORDABLE = 500  # instructions that a large run may be expected to take, per unit of _LARGE


class Stages:
    """Each stage stops at its share of the effort."""

    def __init__(self, log: TrialLog, rng: Random, effort: float, progress: Progress) -> None:
        self._log = log
        self._rng = rng
        self._search = Search(log, rng)
        self._effort = effort
        self._budget = effort * UNITS
        self._progress = progress
        self.exhaustive_size = 2
        while test_graphs.count_small(self.exhaustive_size + 1) <= self._budget / 5:
            self.exhaustive_size += 1

    def run(self) -> None:
        self._small()
        self._families()
        self._random()
        self._garbage()
        self._large()
        self._mutants()

    def _deadline(self, share: float) -> float:
        return self._log.spent + share * self._budget

    def _go_on(self, activity: str, until: float = math.inf) -> bool:
        log = self._log
        done = min(log.spent / (1.15 * self._budget), 1)  # the shares add up to about that
        self._progress(f"{activity}: {log.tried.total():,} graphs", done)
        return log.spent < until and log.sound

    def _examine(self, graph: Graph, kind: str) -> Run | None:
        if (run := self._log.examine(graph, kind)) and run.ok:
            self._search.consider(run)
        return run

    def _small(self) -> None:
        size = self.exhaustive_size
        simple = test_graphs.simple_graphs(3 if size >= 7 else 2)
        for graph in chain(test_graphs.small_graphs(size), simple):
            if not self._go_on("Every small digraph"):
                break
            self._examine(graph, "small")

    def _families(self) -> None:
        for graph in test_graphs.examples():
            if self._go_on("Families"):
                self._examine(graph, "families")
        for family in test_graphs.FAMILIES:
            until = self._deadline(1 / 80)
            for graph in test_graphs.growing(family):
                if not self._go_on("Families", until):
                    break
                run = self._examine(graph, "families")
                if run and run.counts.instructions > _LONG_RUN:
                    break

    def _random(self) -> None:
        graphs, until = test_graphs.random_graphs(self._rng), self._deadline(1 / 8)
        while self._go_on("Random models", until):
            self._examine(next(graphs), "random")

    def _garbage(self) -> None:
        log, until = self._log, self._deadline(1 / 25)
        others = self._rng.sample(list(log.short), len(log.short))
        for graph in [run.graph for run in log.covering] + others:
            if not self._go_on("Other garbage", until):
                break
            log.vary_garbage(graph)

    def _large(self) -> None:
        """A family grows only while its next run promises to be short; n² steps are no fault."""
        top = min(int(self._effort * _LARGE), _LARGEST)
        for family in test_graphs.LARGE:
            last, expected = math.inf, 0.0
            for size in test_graphs.ladder(top):
                if expected > _AFFORDABLE * top or not self._go_on("Large digraphs"):
                    break
                if run := self._log.examine(family(size), "families"):
                    taken = run.counts.instructions
                    last, expected = taken, taken * max(taken / last, 4)

    def _mutants(self) -> None:
        until = self._deadline(1 / 2)
        while self._go_on("Searching", until) and self._log.failed is None:
            self._search.step()
