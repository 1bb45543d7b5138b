"""Which registers index an array, and whether the array is kept as a stack or a heap.

A value is an index if it goes into the address of an access, as it is or scaled. So are the values
that are copied to or from an index, differ from one by a constant, or are compared with one. These
relations join instructions into groups, and the values that a group computes share one way of
pointing: address = scale × value + bias.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from mmix.machine.integer import signed
from mmix.replay.arrays import ArrayHistory
from mmix.replay.graph_values import DisjointSets
from mmix.replay.names import SourceNames
from mmix.replay.recording import GLOBAL, Held, Moment, OperandValue, Recording, Slot
from mmix.replay.timeline import Timeline
from mmix.replay.values import copied

_SCALES = {"2ADDU": 2, "4ADDU": 4, "8ADDU": 8, "16ADDU": 16}
_SUMS = ("ADD", "ADDU", "SUB", "SUBU")

Marks = tuple[tuple[str, int], ...]
"""Registers by name, each with the position that it points to."""


class Pointing(NamedTuple):
    scale: int
    bias: int


class Heap(NamedTuple):
    """The position of the root, and at each time the number of elements."""

    root: int
    size: Timeline[int]


class ArrayStack(NamedTuple):
    """The register that moves, and at each time the positions of each item, from the bottom up."""

    name: str
    items: Timeline[tuple[range, ...]]


def _stepped(moment: Moment) -> OperandValue | None:
    """The register whose value an instruction copies, perhaps adding a constant."""
    return moment.y if moment.operation in _SUMS and not moment.z.slot else copied(moment)


def _factor(moment: Moment) -> int:
    """What an instruction multiplies its $Y by; 0 if it is not of that sort."""
    if moment.operation in ("SL", "SLU") and not moment.z.slot:
        return 1 << min(moment.z.held.value, 64)
    if moment.operation in ("ADD", "ADDU") and moment.y == moment.z:
        return 2
    return _SCALES.get(moment.operation, 0)


class Indices:
    """The indices of one array."""

    def __init__(self, array: ArrayHistory, recording: Recording, names: SourceNames) -> None:
        self._array, self._recording, self._names = array, recording, names
        self._groups = DisjointSets()
        for _, moment in recording:
            if moment.result and (source := _stepped(moment)):
                self._groups.join(moment.pc, self._site(source.held))
            elif moment.is_comparison:
                self._groups.join(self._site(moment.y.held), self._site(moment.z.held))
        self._bases: set[Slot | None] = set()
        self._pointing = self._vote()

    def _site(self, held: Held) -> int | None:
        return self._recording.moments[held.origin].pc if held.origin else None

    def _group(self, held: Held) -> object:
        return self._groups.find(self._site(held))

    def _terms(self, operand: OperandValue) -> Iterator[tuple[Held, int]]:
        """The values that an operand of an access brings into the address, with their scales."""
        source = self._recording.moments[operand.held.origin]
        if operand.slot not in self._recording.variables:
            self._bases.add(operand.slot)
        elif _factor(source) > 2 and source.y.slot != operand.slot:
            yield source.y.held, _factor(source)
        elif operand.held.origin:
            yield operand.held, 1

    def _vote(self) -> dict[object, Pointing]:
        """In each group, the way of pointing that most loads have, or else most stores."""
        votes: dict[object, dict[bool, Counter[Pointing]]] = defaultdict(
            lambda: defaultdict(Counter)
        )
        for time, access in self._array.accesses:
            moment = self._recording.moments[time]
            for held, scale in (*self._terms(moment.y), *self._terms(moment.z)):
                pointing = Pointing(scale, access.address - scale * signed(held.value))
                votes[self._group(held)][access.is_write][pointing] += 1
        chosen = {}
        for group, by_direction in votes.items():
            counter = by_direction[False] or by_direction[True]
            pointing, count = counter.most_common(1)[0]
            if group is not None and 4 * count >= counter.total():
                chosen[group] = pointing
        return chosen

    def _position(self, held: Held, value: int | None = None) -> int | None:
        """Where a value points, or where another `value` of the same group would."""
        if (pointing := self._pointing.get(self._group(held))) is None:
            return None
        address = pointing.scale * (signed(held.value) if value is None else value) + pointing.bias
        return (address - self._array.start) // self._array.width

    def marks(self) -> Timeline[Marks]:
        """The registers in scope that point into the array, or just outside it."""
        timeline: Timeline[Marks] = Timeline(())
        known: dict[Slot, tuple[str, int]] = {}
        for time, moment in self._recording:
            for slot, held in moment.changes:
                k = None if slot in self._bases else self._position(held)
                if k is not None and -1 <= k <= len(self._array.elements):
                    known[slot] = self._names.register(slot, time), k
                else:
                    known.pop(slot, None)
            depth, _, size = moment.frame
            in_scope = (
                s
                for s in sorted(known)
                if s.depth == GLOBAL or (s.depth == depth and s.number < size)
            )
            timeline.set(time, tuple(known[slot] for slot in in_scope))
        return timeline

    def heap(self) -> Heap | None:
        """In a heap an index i becomes 2i, or 2i+1, and is then compared with the end."""
        moments = self._recording.moments
        for _, moment in self._recording:
            for child, end in (
                ((moment.y, moment.z), (moment.z, moment.y)) if moment.is_comparison else ()
            ):
                doubling = moments[child.held.origin]
                if (source := _stepped(doubling)) and not _factor(doubling):
                    doubling = moments[source.held.origin]
                pointing = self._pointing.get(self._group(child.held))
                if pointing and end.slot and _factor(doubling) == 2:
                    unit = self._array.width // pointing.scale
                    extra = child.held.value - 2 * doubling.y.held.value
                    if extra in (0, unit) and unit:
                        root = self._position(child.held, unit - extra) or 0
                        return Heap(root, self._heap_sizes(end.slot, unit, root))
        return None

    def _heap_sizes(self, end: Slot, unit: int, root: int) -> Timeline[int]:
        sizes = Timeline(0)
        for time, held in self._recording.registers[end]:
            size = signed(held.value) // unit
            sizes.set(time, size if 0 < size <= len(self._array.elements) - root else 0)
        return sizes

    def stack(self) -> ArrayStack | None:
        """In a stack one register goes into every address, and moves to and fro in equal steps."""
        array, recording = self._array, self._recording
        moments = [recording.moments[time] for time, _ in array.accesses]
        movers = [{o.slot for o in (m.y, m.z) if o.slot in recording.variables} for m in moments]
        slots = set.intersection(*movers) if movers and not array.is_input else set()
        if len(slots) != 1 or (slot := slots.pop()) is None:
            return None
        places = [
            (t, k)
            for t, held in recording.registers[slot]
            if (k := self._position(held)) is not None
        ]
        steps = [
            later - earlier for (_, earlier), (_, later) in pairwise(places) if later != earlier
        ]
        if not steps or set(steps) != {steps[0], -steps[0]}:
            return None
        step, written = (
            steps[0],
            [(a.address - array.start) // array.width for _, a in array.accesses],
        )
        bottom = min(written) if step > 0 else max(written) + step + 1
        items: Timeline[tuple[range, ...]] = Timeline(())
        for time, k in places:
            starts = range(bottom, bottom + k - places[0][1], step)
            items.set(time, tuple(range(first, first + abs(step)) for first in starts))
        return ArrayStack(self._names.register(slot, places[0][0]), items)
