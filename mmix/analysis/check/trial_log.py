"""Trying a program on one graph after another, and keeping what the runs showed.

Effort is measured in units of one run on a tiny graph, never by the clock, so that a check
gives the same result on every computer.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from mmix.analysis.runner import Run, Runner
from mmix.errors import Fault, LimitExceeded, MmixError
from mmix.graphbase.graph import Graph
from mmix.graphbase.operations import undirected
from mmix.inputs.garbage import NOISE, PLAUSIBLE
from mmix.program.formula import Number

_SHORT_RUN = 50_000  # instructions, in a run that is cheap to repeat


@dataclass(frozen=True)
class Trial:
    """What happened on one graph: a run that halted, or the error that stopped it."""

    graph: Graph
    garbage: str
    run: Run | None
    error: MmixError | None = None

    @property
    def size(self) -> tuple[int, int]:
        return self.graph.n, self.graph.m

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


class TrialLog:
    """Runs trials. It keeps the worst failure, the tightest run, and a row of counts per graph."""

    def __init__(self, runner: Runner) -> None:
        self.runner = runner
        self.program = runner.program
        self.spent = 0.0
        self.tried = Counter[str]()
        self.failed: Trial | None = None
        """A wrong answer or a wild run; failing those, the smallest graph that broke the bound."""
        self.broke_bound = False
        self.tightest: Run | None = None
        self.values: list[list[Number]] = []
        """For each graph, the values of `program.variables`."""
        self.costs: list[tuple[int, ...]] = []
        """For each graph, mems, oops, and how often each instruction of `program.code` ran."""
        self.covering: list[Run] = []
        """Short runs that between them reach every instruction that any short one did."""
        self.short: dict[Graph, tuple[int, ...]] = {}
        """The graphs of all short runs, with their costs."""
        self.pace = 0.0
        """The most instructions, for each vertex and arc, of a run that halted."""
        self._unreached = set(self.program.code)
        self._seen: set[int] = set()

    @property
    def sound(self) -> bool:
        """Whether the program has halted with the right answer so far."""
        return self.failed is None or self.failed.failure == "bound"

    def attempt(self, graph: Graph, garbage: str = NOISE) -> Trial:
        """Run the program, and record nothing but the effort."""
        if self.program.undirected:
            graph = undirected(graph)
        try:
            run = self.runner.run(graph, garbage=garbage)
            trial, instructions = Trial(graph, garbage, run), run.counts.instructions
        except (Fault, LimitExceeded) as error:
            trial = Trial(graph, garbage, None, error)
            instructions = self.runner.machine.counts().instructions
        self.spent += 1 + min(graph.n / 25, 6) + (graph.m + graph.n) / 500 + instructions / 200_000
        return trial

    def examine(self, graph: Graph, kind: str) -> Run | None:
        """Try a graph of this kind. The result is None if the run was wild or a repeat."""
        trial = self.attempt(graph)
        key = hash((trial.graph.starts.tobytes(), trial.graph.tips.tobytes()))
        if key in self._seen:
            return None
        self._seen.add(key)
        self.tried[kind] += 1
        self._judge(trial)
        if run := trial.run:
            self._record(run)
            if run.counts.instructions < _SHORT_RUN:
                self.short[run.graph] = self.costs[-1]
        return run

    def vary_garbage(self, graph: Graph) -> None:
        """Try the graph of a short run again, with other things in the work fields."""
        for garbage in PLAUSIBLE:
            self._judge(trial := self.attempt(graph, garbage))
            if trial.run and self._costs(trial.run) != self.short[graph]:
                self._record(trial.run)

    def _judge(self, trial: Trial) -> None:
        if trial.failure and self.sound:
            self.broke_bound |= trial.run is not None and (trial.run.slack or 0) < 0
            if not self.failed or trial.failure != "bound" or trial.size < self.failed.size:
                self.failed = trial

    def _costs(self, run: Run) -> tuple[int, ...]:
        counts, executed = run.counts, run.counts.executed.get
        return counts.mems, counts.oops, *[executed(a, 0) for a in self.program.code]

    def _record(self, run: Run) -> None:
        counts, graph = run.counts, run.graph
        self.values.append([run.value(name) for name in self.program.variables])
        self.costs.append(self._costs(run))
        self.pace = max(self.pace, counts.instructions / (graph.m + graph.n + 1))
        if self.tightest is None or tightness(run) > tightness(self.tightest):
            self.tightest = run
        if counts.instructions < _SHORT_RUN and not self._unreached.isdisjoint(counts.executed):
            self._unreached.difference_update(counts.executed)
            self.covering.append(run)
