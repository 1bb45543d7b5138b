"""Guessing facts about frequencies, from the plainest to the most intricate.

level 0   a line runs at most once for each vertex, or each arc
      1   so do several lines that make the same access; a line runs once at most, or never
      2   so do any two lines
      3   up to three lines run at most m+n times, say, or lg n; or n times in each round of a loop
      4   a line runs at most s times, say, or no more often than another
      5   a line runs no more often than two others together

Those up to level 2 are events, and those of level 3 are counters. A solver may prove them.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from mmix.program.formula import Number
from mmix.program.polynomial import ONE, Polynomial, combination, factors
from mmix.program.program import SPILLS
from mmix.proof.deriving.counting import Counting
from mmix.proof.deriving.events import Group, Keys, as_event
from mmix.proof.deriving.frequencies import Frequencies
from mmix.proof.trusted.arithmetic import Inequality
from mmix.proof.trusted.counters import Counter
from mmix.proof.trusted.flow import Site
from mmix.proof.trusted.paths import Event
from mmix.proof.trusted.verdict import THEOREMS

EVENTS, PROVABLE, LEVELS = 2, 3, 6
_DEEPEST = 3  # loops within loops


class Fact(NamedTuple):
    """Of two facts that would serve, that with the lower `price` is taken."""

    inequality: Inequality
    price: float
    event: Event | None = None
    counter: Counter | None = None

    @property
    def ghost(self) -> Event | Counter | None:
        return self.event or self.counter

    @property
    def is_provable(self) -> bool:
        return self.ghost is not None or self.inequality in THEOREMS


def _counter_fact(counter: Counter) -> Fact:
    """A fraction is the harder to prove, and a sum of lines the harder to read."""
    price = 7 + counter.limit.divisor + (counter.outer is not None) + 12 * (len(counter.sites) - 1)
    return Fact(counter.inequality(), price, counter=counter)


def _event_fact(group: Group, price: float) -> Fact:
    event = as_event(group)
    penalty = sum((not key.accesses) + key.is_dead / 2 for key in group)
    return Fact(event.inequality(), price + penalty, event)


def _limits(sizes: Sequence[str], terms: Iterable[str], halves: bool) -> list[Polynomial]:
    """What a frequency may be compared with. `terms` are those that a bound may have."""
    limits: list[Polynomial] = [{term: 1} for term in terms]
    limits += ({size: 1, ONE: 1} for size in sizes)
    limits += ({one: 1, other: 1} for one, other in combinations(sizes, 2))
    limits += ({size: 2} for size in sizes)
    for term in terms:
        powers = factors(term)
        if halves and term == "m":
            limits.append({term: Fraction(1, 2)})
        elif powers.total() > 1:
            limits += ({term: Fraction(1, 2)}, {term: 2})
            lower = [{term: 1, name: -1} for name in powers if name in sizes]
            limits += [*lower, *(combination([(Fraction(1, 2), limit)]) for limit in lower)]
        elif term not in (ONE, *sizes):
            limits += ({size: 1, term: -1} for size in sizes)
    return limits


class Guesses:
    """The facts of each level that hold in all the runs."""

    def __init__(
        self,
        table: Frequencies,
        sites: Iterable[Site],
        keys: Keys | None,
        counting: Counting | None,
        sizes: Sequence[str],
        halves: bool,
    ) -> None:
        self._table, self._keys, self._sizes, self._halves = table, keys, sizes, halves
        self._sites, self._counting = list(sites), counting
        self._counters: dict[int, list[Fact]] = {}
        self._alike = keys.alike() if keys else []
        distinct = {table.sites[site].tobytes(): site for site in reversed(self._sites)}
        self._distinct = sorted(
            (site for site in distinct.values() if table.sites[site].any()), key=self._sites.index
        )

    def level(self, level: int, terms: Sequence[str]) -> list[Fact]:
        events = self._singles, self._alike_groups, self._pairs
        makers = (*events, self._counted, self._counts, self._sums)
        facts = makers[level]([term for term in terms if term != SPILLS])
        return [fact for fact in facts if self._table.breaking(fact.inequality) is None]

    def _singles(self, terms: Sequence[str]) -> Iterator[Fact]:
        if self._keys is not None:
            yield from (_event_fact((key,), 1) for key in self._keys.singles)
        yield from (Fact(x, 1) for x in THEOREMS if all(term in terms for term in x.limit))

    def _alike_groups(self, terms: Sequence[str]) -> Iterator[Fact]:
        for group in self._alike:
            for size in range(2, len(group) + 1):
                yield from (_event_fact(part, 1 + size / 10) for part in combinations(group, size))
        for site in self._sites:
            for kind, price in (("run", 3), ("nothing", 8)):
                event = Event(kind, ((site, 0),))
                yield Fact(event.inequality(), price, event)

    def _pairs(self, terms: Sequence[str]) -> Iterator[Fact]:
        return (_event_fact(pair, 4) for pair in (self._keys.pairs() if self._keys else ()))

    def _counted(self, terms: Sequence[str]) -> Iterator[Fact]:
        """Inner loops are looked at as deep as the terms call for, and in every array program."""
        depth = max(1 if "m" in self._sizes else 2, *(factors(term).total() for term in terms))
        if self._counting and depth not in self._counters:
            counters = *self._counting.singles(), *self._counting.groups()
            counters += (*self._counting.nested(min(depth, _DEEPEST)),)
            self._counters[depth] = list(map(_counter_fact, counters))
        return iter(self._counters.get(depth, ()))

    def _counts(self, terms: Sequence[str]) -> Iterator[Fact]:
        for limit in _limits(self._sizes, terms, self._halves):
            yield from (Fact(Inequality({site: 1}, limit), 10) for site in self._distinct)
        for term in terms:
            if term != ONE and term not in self._sizes:
                yield from (Fact(Inequality({site: -1}, {term: -1}), 10) for site in self._distinct)
                yield from (Fact(Inequality({}, {size: 1, term: -1}), 5) for size in self._sizes)
        for one, other in combinations(self._distinct, 2):
            yield from (Fact(Inequality({one: 1, other: 1}, {x: 1}), 14) for x in self._sizes)
        for one, other in permutations(self._distinct, 2):
            yield Fact(Inequality({one: 1, other: -1}, {}), 12)

    def _sums(self, terms: Sequence[str]) -> Iterator[Fact]:
        """Only those that are sometimes met exactly, and where neither line alone would do."""
        columns = np.array([self._table.sites[site] for site in self._distinct])
        for one, column in zip(self._distinct, columns, strict=True):
            needs = column - columns
            short = np.flatnonzero((needs > 0).any(1))
            for j in short:
                runs = np.flatnonzero(needs[j] > 0)
                others = short[short > j]
                for k in others[(columns[np.ix_(others, runs)] - needs[j, runs]).min(1) == 0]:
                    counts: dict[Site, Number] = {self._distinct[j]: -1, self._distinct[k]: -1}
                    yield Fact(Inequality({one: 1} | counts, {}), 20)
