"""Finding, in traces, what happens at most once for each vertex or arc."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import reduce
from itertools import combinations
from operator import or_
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from mmix.isa import MASK
from mmix.proof.deriving.blocks import registers_in, stretches, uses
from mmix.proof.deriving.traces import Numbers, Steps
from mmix.proof.invariants.evaluation import value_of
from mmix.proof.trusted.flow import Site
from mmix.proof.trusted.memory import FieldPlace
from mmix.proof.trusted.paths import Event, Model
from mmix.proof.trusted.terms import Term, symbols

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
    is_orderly: bool
    """Whether the records come in the order of their addresses, or in the reverse."""


Group: TypeAlias = tuple[Key, ...]


def as_event(group: Group) -> Event:
    return Event(
        group[0].kind,
        tuple((key.site, key.term) for key in sorted(group, key=lambda key: key.site.address)),
    )


def reached(group: Group) -> int:
    return reduce(or_, (key.records for key in group))


def _further_keys(model: Model, at: int) -> Iterator[Term]:
    """The record of an access; and the vertex that is put in the workspace, or its number."""
    i, place, memory = model.flow.instructions[at], model.memory.places.get(at), model.memory
    if place and place.kind in KINDS:
        yield _record(model, at)
    elif place and place.kind == "cell" and i.opcode.is_store:
        stored = i.X if i.opcode.stores_constant else _operand(model, i.X)
        yield stored
        yield ("+", memory.start, ("*", memory.vertex.size, stored))


def _candidates(model: Model, steps: Steps, site: Site) -> dict[Term, Numbers]:
    """The terms that may be keys at a site, each with its value whenever the site ran."""
    columns = steps.registers[steps.at[site]].T.view(np.uint64)
    registers: dict[Any, Any] = {f"${k}": columns[j] for j, k in enumerate(model.registers)}
    found: dict[Term, Numbers] = dict(registers)
    for term in _further_keys(model, site.address):
        if all(name in registers for name in symbols(term)):
            found[term] = np.zeros_like(columns[0]) + (value_of(term, registers) & MASK)
    return {term: values.view(np.int64) for term, values in found.items()}


def _operand(model: Model, number: int) -> Term:
    return f"${number}" if number in model.registers else model.loaded[number]


def _record(model: Model, at: int) -> Term:
    """The record that an access goes to."""
    i, offset = model.flow.instructions[at], model.memory.places[at].offset
    base = _operand(model, i.y)
    return ("-", ("+", base, _operand(model, i.z)), offset) if i.z_is_register else base


class _Records:
    """The records of one kind in all the traces, numbered from first to last."""

    def __init__(self, steps: Steps, kind: str) -> None:
        spans = [trace.records(kind) for trace in steps.traces]
        firsts = np.cumsum([0, *map(len, spans)])
        rows = [(r.start, r.stop, r.step, k) for r, k in zip(spans, firsts[:-1], strict=True)]
        self._spans = np.array(rows, np.int64)[steps.trace]
        self.kind, self.total = kind, int(firsts[-1])

    def different(self, steps: list[int], values: Numbers) -> Iterator[tuple[int, bytes, int]]:
        """Each column that holds a new record at every step; with those, in order and as bits."""
        start, stop, size, first = (column[:, None] for column in self._spans[steps].T)
        numbers, offsets = np.divmod(values - start, size)
        numbers += first
        for column in np.flatnonzero(((start <= values) & (values < stop) & (offsets == 0)).all(0)):
            times = np.bincount(numbers[:, column])
            if times.max() == 1:
                bits = np.packbits(times == 1, bitorder="little").tobytes()
                yield int(column), numbers[:, column].tobytes(), int.from_bytes(bits, "little")


class Keys:
    """The keys of a program, and the groups of them that never hold the same record."""

    def __init__(self, model: Model, steps: Steps) -> None:
        self._model, self._steps, self._live = model, steps, uses(model).registers
        self.singles: list[Key] = []
        self.stretch: dict[Site, Site] = {}
        self._records = {kind: _Records(steps, kind) for kind in KINDS}
        for first, sites in stretches(model.flow).items():
            self.stretch |= dict.fromkeys(sites, first)
            for records in self._records.values():
                if 0 < len(steps.at[first]) <= records.total:
                    self.singles += self._of_stretch(sites, records)

    def _of_stretch(self, sites: list[Site], records: _Records) -> list[Key]:
        model, kind = self._model, records.kind
        found: dict[bytes, Key] = {}
        for site in sites:
            i, place = model.flow.instructions[site.address], model.memory.places.get(site.address)
            steps, columns = self._steps.at[site], _candidates(model, self._steps, site)
            for column, order, bits in records.different(steps, np.array([*columns.values()]).T):
                term = [*columns][column]
                moves = np.diff(columns[term])[np.diff(self._steps.trace[steps]) == 0]
                orderly = bool((moves > 0).all() or (moves < 0).all())
                dead = not registers_in(term) <= self._live[site.address]
                key = Key(kind, site, term, bits, frozenset(), sum(steps), dead, orderly)
                if place and place.kind == kind and term == _record(model, site.address):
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
        kind, total = group[0].kind, self._records[group[0].kind].total
        missed = reached(group) ^ (1 << total) - 1
        if len(group) == 1 or missed.bit_count() > _REMNANT * total:
            return group
        rest = [key for key in self.singles if (key.kind, key.records) == (kind, missed)]
        rest = [key for key in rest if self.disjoint((*group, key))]
        return (*group, max(rest, key=lambda key: key.lateness)) if rest else group

    def pairs(self) -> Iterator[Group]:
        both = combinations(self.singles, 2)
        return (pair for pair in both if pair[0].kind == pair[1].kind and self.disjoint(pair))
