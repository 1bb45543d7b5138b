"""Making a failing graph as small as it will go while it fails in the same way."""

from __future__ import annotations

from collections.abc import Iterator
from random import Random

from mmix.analysis.checking.examiner import Examiner, Lists, Trial, as_graph
from mmix.analysis.checking.mutation import mutated, without_vertices


def _stretches(total: int) -> Iterator[range]:
    """Halves of range(total), then quarters, and so on down to single elements."""
    length = total
    while length:
        length = (length + 1) // 2
        yield from (range(start, start + length) for start in range(0, total, length))
        if length == 1:
            return


def _without_arcs(lists: Lists, gone: range) -> Lists:
    numbers = iter(range(sum(map(len, lists))))
    return [[u for u in tips if next(numbers) not in gone] for tips in lists]


def _merged(lists: Lists, gone: range, into: int) -> Lists:
    """The vertices `gone` made one with `into`; the arcs that joined them disappear."""
    merged = [[into if u in gone else u for u in tips] for tips in lists]
    outward = [u for v in gone if v < len(lists) for u in merged[v] if u != into]
    merged[into] = [u for u in lists[into] if u not in gone] + outward
    return without_vertices(merged, gone)


def _bypassed(lists: Lists, v: int) -> Lists:
    """Each arc to v replaced by the arcs from v."""
    spliced = [[w for u in tips for w in (lists[v] if u == v else [u])] for tips in lists]
    return without_vertices(spliced, {v})


def _size(lists: Lists) -> tuple[int, int]:
    return len(lists), sum(map(len, lists))


def _reductions(lists: Lists) -> Iterator[Lists]:
    n, m = _size(lists)
    for gone in _stretches(n):
        yield without_vertices(lists, gone)
        if gone.stop < n:
            yield _merged(lists, gone, gone.stop)
    yield from (_without_arcs(lists, gone) for gone in _stretches(m))
    yield from (_bypassed(lists, v) for v in range(n))


class _Shrinker:
    """The smallest failure so far, and the ways to improve on it."""

    def __init__(self, examiner: Examiner, failed: Trial, effort: float) -> None:
        self.examiner = examiner
        self.best = failed
        self.deadline = examiner.spent + effort

    @property
    def exhausted(self) -> bool:
        return self.examiner.spent >= self.deadline

    def offer(self, lists: Lists) -> Trial:
        trial = self.examiner.attempt(as_graph(lists, "witness"))
        old, new = self.best.graph, trial.graph
        if trial.failure == self.best.failure and (new.n, new.m) < (old.n, old.m):
            self.best = trial
        return trial

    def reduce(self) -> None:
        """Take out vertices and arcs, many at a time at first, until none can go."""
        while True:
            before = self.best
            for lists in _reductions(before.graph.successors()):
                if self.exhausted:
                    return
                self.offer(lists)
                if self.best is not before:
                    break
            else:
                return

    def climb(self, rng: Random, patience: int = 1200) -> bool:
        """Look for a graph with fewer vertices that breaks the bound, by raising its mems."""
        n, lists = self.best.graph.n, self.best.graph.successors()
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


def shrink(examiner: Examiner, failed: Trial, rng: Random, effort: float) -> Trial:
    """The smallest graph found, within `effort`, that fails as `failed` does."""
    shrinker = _Shrinker(examiner, failed, effort)
    shrinker.reduce()
    while failed.failure == "bound" and shrinker.climb(rng):
        shrinker.reduce()
    return shrinker.best
