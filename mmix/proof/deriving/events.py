"""Finding, in traces, what happens at most once for each vertex or arc."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import combinations
from operator import or_
from typing import NamedTuple, TypeAlias

import numpy as np

from mmix.proof.deriving.blocks import stretches, uses
from mmix.proof.deriving.traces import SampleRun
from mmix.proof.trusted.flow import Site
from mmix.proof.trusted.memory import FieldPlace
from mmix.proof.trusted.paths import Event, Model
from mmix.proof.trusted.terms import Term

KINDS = ("vertex", "arc")
_LARGEST_GROUP = 10
_REMNANT = 0.2  # of all records; see Keys.completed


class Key(NamedTuple):
    """A term of the registers that gives a different record each time that a site is reached."""

    kind: str
    site: Site
    term: Term
    records: int
    """A bit for each record of each trace, set if it was held."""
    accesses: frozenset[tuple[bool, FieldPlace]]
    """What the site's stretch of code does to the record: whether it stores, and where."""
    lateness: int
    """The sum of the steps at which it was reached."""
    is_dead: bool
    """Whether the program itself has no more use for the register."""


Group: TypeAlias = tuple[Key, ...]


def as_event(group: Group) -> Event:
    return Event(
        group[0].kind,
        tuple((key.site, key.term) for key in sorted(group, key=lambda key: key.site.address)),
    )


def reached(group: Group) -> int:
    return reduce(or_, (key.records for key in group))


class _Steps:
    """The steps of all the traces, end to end."""

    def __init__(self, traces: Sequence[SampleRun]) -> None:
        lengths = [len(trace.sites) for trace in traces]
        self.registers = np.array([r for t in traces for r in t.registers], np.uint64).view(
            np.int64
        )
        self.at: dict[Site, list[int]] = defaultdict(list)
        for step, site in enumerate(site for trace in traces for site in trace.sites):
            self.at[site].append(step)
            if site.taken is not None:
                self.at[Site(site.address)].append(step)
        self.tables, self.totals = {}, {}
        for kind in KINDS:
            spans = [trace.records(kind) for trace in traces]
            firsts = np.cumsum([0, *map(len, spans)])
            rows = [(r.start, r.stop, r.step, k) for r, k in zip(spans, firsts[:-1], strict=True)]
            self.tables[kind] = np.repeat(np.array(rows, np.int64), lengths, axis=0)
            self.totals[kind] = int(firsts[-1])

    def different_records(self, site: Site, kind: str) -> Iterator[tuple[int, bytes, int]]:
        """Each column of registers that holds a new record every time; in order, and as bits."""
        steps = self.at[site]
        if not 0 < len(steps) <= self.totals[kind]:
            return
        values = self.registers[steps]
        start, stop, size, first = (column[:, None] for column in self.tables[kind][steps].T)
        numbers, offsets = np.divmod(values - start, size)
        numbers += first
        for column in np.flatnonzero(((start <= values) & (values < stop) & (offsets == 0)).all(0)):
            times = np.bincount(numbers[:, column])
            if times.max() == 1:
                bits = int.from_bytes(
                    np.packbits(times == 1, bitorder="little").tobytes(), "little"
                )
                yield int(column), numbers[:, column].tobytes(), bits


class Keys:
    """The keys of a program, and the groups of them that never hold the same record."""

    def __init__(self, model: Model, traces: Sequence[SampleRun]) -> None:
        self.singles: list[Key] = []
        self.stretch: dict[Site, Site] = {}
        if not traces:
            return
        steps, live = _Steps(traces), uses(model).registers
        self._totals = steps.totals
        for first, sites in stretches(model.flow).items():
            self.stretch |= dict.fromkeys(sites, first)
            for kind in KINDS:
                self.singles += self._of_stretch(model, steps, sites, kind, live)

    @staticmethod
    def _of_stretch(
        model: Model, steps: _Steps, sites: list[Site], kind: str, live: Mapping[int, set[int]]
    ) -> list[Key]:
        found: dict[bytes, Key] = {}
        for site in sites:
            i, place = model.flow.instructions[site.address], model.memory.places.get(site.address)
            for column, order, bits in steps.different_records(site, kind):
                if column == len(model.registers):
                    continue
                register = model.registers[column]
                dead = register not in live[site.address]
                key = Key(kind, site, f"${register}", bits, frozenset(), sum(steps.at[site]), dead)
                if place and place.kind == kind and register == i.y:
                    old = found.get(order, key)
                    accesses = old.accesses | {(i.opcode.is_store, place)}
                    found[order] = (old if old.accesses else key)._replace(accesses=accesses)
                elif order not in found or found[order].is_dead > key.is_dead:
                    found[order] = key
        return sorted(found.values(), key=lambda key: (not key.accesses, key.is_dead))

    def disjoint(self, group: Group) -> bool:
        apart = len({self.stretch[key.site] for key in group}) == len(group)
        return apart and reached(group).bit_count() == sum(k.records.bit_count() for k in group)

    def alike(self, phase: Callable[[Site, FieldPlace], int | None] = lambda *_: 0) -> list[Group]:
        """The largest groups whose keys make the same access, such as two fetches of ARCS.

        They must also have the same phase, and that must not be None.
        """
        by_access: dict[tuple[bool, FieldPlace, int], list[Key]] = defaultdict(list)
        for key in self.singles:
            for is_store, place in sorted(key.accesses):
                if (when := phase(key.site, place)) is not None:
                    by_access[is_store, place, when].append(key)
        groups: list[Group] = []
        for size in range(_LARGEST_GROUP, 0, -1):
            for keys in by_access.values():
                for group in filter(self.disjoint, combinations(keys[:_LARGEST_GROUP], size)):
                    if not any(set(group) <= set(other) for other in groups):
                        groups.append(group)
        return list(map(self._completed, groups))

    def _completed(self, group: Group) -> Group:
        """A group that misses a few records gains the last key that holds just those."""
        kind, total = group[0].kind, self._totals[group[0].kind]
        missed = reached(group) ^ (1 << total) - 1
        if len(group) == 1 or missed.bit_count() > _REMNANT * total:
            return group
        rest = [key for key in self.singles if (key.kind, key.records) == (kind, missed)]
        rest = [key for key in rest if self.disjoint((*group, key))]
        return (*group, max(rest, key=lambda key: key.lateness)) if rest else group

    def pairs(self) -> Iterator[Group]:
        both = combinations(self.singles, 2)
        return (pair for pair in both if pair[0].kind == pair[1].kind and self.disjoint(pair))
