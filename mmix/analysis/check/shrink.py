"""Making a failing graph as small as it will go while it fails in the same way."""

from __future__ import annotations

from collections.abc import Callable
from random import Random
from typing import TypeAlias

from mmix.analysis.check.search import MOST_VERTICES
from mmix.analysis.check.trial_log import Trial, TrialLog
from mmix.analysis.runner import instruction_allowance
from mmix.graphbase.graph import Graph
from mmix.inputs.garbage import NOISE
from mmix.inputs.graphs.lists import Lists, as_graph
from mmix.inputs.graphs.mutation import mutated, without_vertices


def _without_arcs(lists: Lists, gone: range) -> Lists:
    numbers = iter(range(sum(map(len, lists))))
    return [[u for u in tips if next(numbers) not in gone] for tips in lists]


def _merged(lists: Lists, gone: range) -> Lists:
    """The vertices `gone` made one with the next; the arcs that joined them disappear."""
    into = gone.stop
    if into >= len(lists):
        return lists
    merged = [[into if u in gone else u for u in tips] for tips in lists]
    outward = [u for v in gone for u in merged[v] if u != into]
    merged[into] = [u for u in lists[into] if u not in gone] + outward
    return without_vertices(merged, gone)


def _bypassed(lists: Lists, gone: range) -> Lists:
    """Each arc to a vertex of `gone` replaced by the arcs from that vertex, unless too many."""
    if sum(len(lists[u]) for tips in lists for u in tips if u in gone) > 2 * sum(map(len, lists)):
        return lists
    spliced = [[w for u in tips for w in (lists[u] if u in gone else [u])] for tips in lists]
    return without_vertices(spliced, gone)


_Reduction: TypeAlias = Callable[[Lists, range], Lists]

_REDUCTIONS: tuple[tuple[_Reduction, str], ...] = (
    (without_vertices, "n"),
    (_without_arcs, "m"),
    (_merged, "n"),
    (_bypassed, "n"),
)
"""Each takes out a stretch of the n vertices or of the m arcs."""


class _Shrinker:
    """The smallest failure so far, and the ways to improve on it."""

    def __init__(self, log: TrialLog, failed: Trial, effort: float) -> None:
        self.log = log
        self.best = failed
        self.deadline = log.spent + effort

    @property
    def exhausted(self) -> bool:
        return self.log.spent >= self.deadline

    def _attempt(self, graph: Graph) -> Trial:
        """A run that takes far longer than any that halted is not waited for."""
        runner = self.log.runner
        given = runner.max_instructions
        ample = 20_000 + int(10 * self.log.pace * (graph.m + graph.n + 1))
        runner.max_instructions = min(ample, given or instruction_allowance(graph))
        try:
            return self.log.attempt(graph, self.best.garbage)
        finally:
            runner.max_instructions = given

    def offer(self, lists: Lists) -> Trial:
        trial = self._attempt(as_graph(lists, "witness"))
        self.log.spent += sum(trial.size) / 1000  # the making of the lists
        if trial.failure == self.best.failure and trial.size < self.best.size:
            self.best = trial
        return trial

    def sweep(self, reduction: _Reduction, what: str, parts: int) -> None:
        """Cut the vertices or the arcs into so many parts, and try to do without each."""
        total = getattr(self.best.graph, what)
        if parts >= 2 * total:  # they have been tried one by one
            return
        length = -(-total // parts)
        for start in reversed(range(0, total, length)):
            if self.exhausted:
                return
            self.offer(reduction(self.best.graph.successors(), range(start, start + length)))

    def reduce(self) -> None:
        """Take out vertices and arcs, many at a time at first, until none can go."""
        before = None
        while self.best is not before and not self.exhausted:
            before, parts = self.best, 1
            while parts < 2 * max(self.best.graph.n, self.best.graph.m):
                for reduction, what in _REDUCTIONS:
                    self.sweep(reduction, what, parts)
                parts *= 2

    def climb(self, rng: Random, patience: int = 1200) -> bool:
        """Look for a graph with fewer vertices that breaks the bound, by raising its mems."""
        n, lists = self.best.graph.n, self.best.graph.successors()
        if n > MOST_VERTICES:
            return False
        candidates = [without_vertices(lists, {v}) for v in range(n)]
        record, idle = None, 0
        while n > 1 and idle < patience and not self.exhausted and self.best.graph.n == n:
            mutant = candidates.pop() if candidates else mutated(lists, rng)
            idle += 1
            if len(mutant) < n and (run := self.offer(mutant).run) and run.slack is not None:
                if record is None or run.slack < record:
                    record, idle = run.slack, 0
                if run.slack == record:
                    lists = mutant
        return self.best.graph.n < n


def shrink(log: TrialLog, failed: Trial, rng: Random, effort: float) -> Trial:
    """The smallest graph found, within `effort`, that fails as `failed` does."""
    shrinker = _Shrinker(log, failed, effort)
    shrinker.reduce()
    while failed.failure == "bound" and shrinker.climb(rng):
        shrinker.reduce()
    best = shrinker.best
    if best is failed and failed.garbage == NOISE:
        return failed
    # As `mmix count` will run it: with the whole allowance, and the usual garbage if that will do.
    repeats = (log.attempt(best.graph, g) for g in dict.fromkeys((NOISE, failed.garbage)))
    return next((trial for trial in repeats if trial.failure == failed.failure), failed)
