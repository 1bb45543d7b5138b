"""Guessing counters: how often some lines run in all, or in each round of a loop around them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from typing import Literal

import numpy as np

from mmix.proof.deriving.frequencies import Frequencies
from mmix.proof.deriving.traces import Numbers, Steps
from mmix.proof.trusted.counters import LOGARITHMS, Counter, Limit
from mmix.proof.trusted.flow import Site

_M = Limit(m=1)
_NEAR_N = [Limit(n=1, constant=k) for k in (-1, 0, 1)]
_LIMITS = [
    *(Limit(n=1, constant=k) for k in (0, 1, 2)),
    *(Limit(n=2, constant=k) for k in (0, 1)),
    *(Limit(n=1, constant=k, divisor=2) for k in (0, 1)),
    *(Limit(n=j, m=1, constant=k) for j in (0, 1) for k in (0, 1)),
]
_FOR_TRIPLES = 16  # sites, at most
_WAYS = 2  # of counting one site, that are kept for each total


def _value(limit: Limit, n: Numbers, m: Numbers) -> Numbers:
    value: Numbers = (limit.n * n + limit.m * m + limit.constant) // limit.divisor
    return value


def is_usual(reached: Numbers, n: Numbers) -> bool:
    """Whether inputs of most sizes reach some limit; if not, larger ones may well pass it."""
    return 2 * len(np.unique(n[reached])) > len(np.unique(n))


def _constant(times: Numbers, n: Numbers) -> list[Limit]:
    return [Limit(constant=int(times.max()))] if is_usual(times == times.max(), n) else []


class Counting:
    """The counters of these sites whose claims hold in all the traces, or all the runs."""

    def __init__(
        self, table: Frequencies, steps: Steps, sites: Sequence[Site], sizes: Sequence[str]
    ) -> None:
        self._table, self._steps = table, steps
        self._sites = [site for site in sites if steps.at[site]]
        self._limits = [limit for limit in _LIMITS if "m" in sizes or not limit.m]
        self._n = table.value({"n": 1}).astype(np.int64)
        self._m = table.value({"m": 1}).astype(np.int64) if "m" in sizes else 0 * self._n

    def _single(self, site: Site, limits: Sequence[Limit]) -> Iterator[Counter]:
        times, steps = self._table.sites[site], self._steps
        traced = np.bincount(steps.trace[steps.at[site]], minlength=len(steps.n))
        for limit in (*_constant(traced, steps.n), *limits):
            if (times <= np.maximum(_value(limit, self._n, self._m), 0)).all():
                yield Counter((site,), limit)
        for limit in LOGARITHMS:
            if (times <= self._table.value({LOGARITHMS[limit]: 1})).all():
                yield Counter((site,), limit, "halving")

    def singles(self) -> Iterator[Counter]:
        for site in self._sites:
            yield from self._single(site, self._limits)

    def groups(self) -> Iterator[Counter]:
        """Two or three lines, which together meet a limit exactly in some larger run."""
        times = self._table.sites
        rooms = {x: _value(x, self._n, self._m) for x in (*_LIMITS[:3], _M) if x in self._limits}
        for limit, room in rooms.items():
            fitting = [site for site in self._sites if (times[site] <= room).all()]
            for size in (2, 3) if len(fitting) <= _FOR_TRIPLES else (2,):
                for group in combinations(fitting, size):
                    spare = room - sum(times[site] for site in group)
                    if spare.min() == 0 and not spare[room > 4].all():
                        yield Counter(group, limit)

    def _in_rounds(self, site: Site, outer: Site) -> tuple[Numbers, ...]:
        """Whenever the site runs: the round, how often it has run in that round, n and m."""
        steps = self._steps
        mine, rounds = np.array(steps.at[site]), np.array(steps.at[outer])
        trace = steps.trace[mine]
        begun = np.searchsorted(rounds, mine)
        k = begun - np.searchsorted(steps.trace[rounds], trace)
        c = np.arange(1, len(mine) + 1) - np.searchsorted(begun, begun)
        return k, c, steps.n[trace], steps.m[trace]

    def _inner(self, site: Site, outers: Sequence[Counter]) -> Iterator[Counter]:
        """The counters of a site in the rounds of one other, which has all of these counters."""
        k, c, n, m = self._in_rounds(site, outers[0].sites[0])
        if k.min() < 1 or c.max() < 2:
            return
        laws: list[tuple[Limit, Literal["linear", "halving"]]] = [
            (limit, "linear")
            for limit in (*_constant(c, n), *_NEAR_N, _M)
            if (c <= _value(limit, n, m)).all()
        ]
        laws += ((x, "halving") for x in LOGARITHMS if (2.0 ** (c - 1) <= _value(x, n, m)).all())
        yield from (Counter((site,), *law, outer) for law in laws for outer in outers)
        rows: dict[Literal["rising", "falling"], Numbers] = {"rising": k, "falling": n - k}
        for law, row in rows.items() if outers[0].outer is None else ():
            shift = int((c - row).max())
            limit = Limit(n=1, constant=int((row + shift - n).max()))
            if abs(shift) <= 2 and limit in _NEAR_N:
                yield Counter((site,), limit, law, outers[0], shift)

    def nested(self, depth: int) -> list[Counter]:
        """Those of inner loops, down to this depth."""
        limits = [*_NEAR_N, *(x for x in self._limits if x == _M)]
        outers = [counter for site in self._sites for counter in self._single(site, limits)]
        outers = [counter for counter in outers if counter.limit != Limit(constant=1)]
        found: list[Counter] = []
        for _ in range(1, depth):
            by_site: dict[Site, list[Counter]] = defaultdict(list)
            for counter in outers:
                by_site[counter.sites[0]].append(counter)
            by_total: dict[object, list[Counter]] = defaultdict(list)
            for site, outer in permutations(self._sites, 2):
                for counter in self._inner(site, by_site[outer]) if outer in by_site else ():
                    by_total[site, frozenset(counter.total.items())].append(counter)
            outers = [counter for ways in by_total.values() for counter in ways[:_WAYS]]
            outers = [x for x in outers if self._table.breaking(x.inequality()) is None]
            found += outers
        return found
