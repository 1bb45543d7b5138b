"""Trying a program on one graph after another, and keeping what the runs showed.

Effort is measured in units of one run on a tiny graph, never by the clock, so that a check
gives the same result on every computer.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from itertools import accumulate, chain
from typing import Literal, TypeAlias

import numpy as np

from mmix.analysis.formula import Number
from mmix.analysis.runner import Run, Runner
from mmix.errors import Fault, LimitExceeded, MmixError
from mmix.graphbase.graph import Graph
from mmix.graphbase.operations import undirected

Lists: TypeAlias = list[list[int]]
"""A digraph that is easy to change: the tips of each vertex's arcs."""


def as_graph(lists: Lists, id: str) -> Graph:
    starts = np.array([0, *accumulate(map(len, lists))], np.int64)
    return Graph(id, starts, np.array(list(chain.from_iterable(lists)), np.int64))


@dataclass(frozen=True)
class Trial:
    """What happened on one graph: a run that halted, or the error that stopped it."""

    graph: Graph
    run: Run | None
    error: MmixError | None = None

    @property
    def failure(self) -> Literal["wild", "answer", "bound"] | None:
        if self.run is None:
            return "wild"
        if self.run.flaw:
            return "answer"
        return None if self.run.ok else "bound"


def tightness(run: Run) -> float:
    """The share of its bound that a run uses; with no bound, its mems per vertex and arc."""
    mems = run.counts.mems
    allowed = run.graph.m + run.graph.n if run.slack is None else mems + run.slack
    return float(mems / allowed) if allowed > 0 else 0.0


class Examiner:
    """Runs trials. It keeps the first failure, the tightest run, and a row of counts per graph."""

    def __init__(self, runner: Runner) -> None:
        self.runner = runner
        self.program = runner.program
        self.spent = 0.0
        self.tried = Counter[str]()
        self.failed: Trial | None = None
        self.tightest: Run | None = None
        self.values: list[list[Number]] = []
        """For each graph, the values of `program.variables`."""
        self.costs: list[tuple[int, ...]] = []
        """For each graph, mems, oops, and how often each instruction of `program.code` ran."""
        self.covering: list[Graph] = []
        """Small graphs that between them reach every instruction that any small one did."""
        self._unreached = set(self.program.code)
        self._seen: set[int] = set()

    def attempt(self, graph: Graph) -> Trial:
        """Run the program, and record nothing but the effort."""
        if self.program.undirected:
            graph = undirected(graph)
        try:
            run = self.runner.run(graph)
            trial, instructions = Trial(graph, run), run.counts.instructions
        except (Fault, LimitExceeded) as error:
            trial = Trial(graph, None, error)
            instructions = self.runner.machine.counts().instructions
        self.spent += 1 + min(graph.n / 25, 6) + graph.m / 500 + instructions / 200_000
        return trial

    def examine(self, graph: Graph, kind: str) -> Run | None:
        """Try a graph of this kind. The result is None if the run failed or was a repeat."""
        trial = self.attempt(graph)
        key = hash((trial.graph.starts.tobytes(), trial.graph.tips.tobytes()))
        if key in self._seen:
            return None
        self._seen.add(key)
        self.tried[kind] += 1
        if trial.failure and self.failed is None:
            self.failed = trial
        if trial.run is not None:
            self._record(trial.run)
        return None if trial.failure else trial.run

    def _record(self, run: Run) -> None:
        counts = run.counts
        self.values.append([run.value(name) for name in self.program.variables])
        executed = counts.executed.get
        self.costs.append((counts.mems, counts.oops, *[executed(a, 0) for a in self.program.code]))
        if self.tightest is None or tightness(run) > tightness(self.tightest):
            self.tightest = run
        if counts.instructions < 50_000 and not self._unreached.isdisjoint(counts.executed):
            self._unreached.difference_update(counts.executed)
            self.covering.append(run.graph)
