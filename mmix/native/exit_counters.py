"""From the counters of exits to the counts of instructions.

Each pass through a trace adds one to a single counter, that of the exit it leaves by. An exit
knows which instructions were done on the way to it, so every count follows exactly.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from operator import mul
from typing import NamedTuple, TypeAlias

from mmix.machine.counts import BAD_GUESS_OOPS
from mmix.machine.decoding import Instruction

_FIELD = 80  # bits; four totals share one integer, so that one sum adds them all

Summands: TypeAlias = dict[int, list[int]]
"""For each address, the numbers of the counters that add up to its count."""


class Exit(NamedTuple):
    """A way out of the trace at `start`, after `length` of its instructions."""

    start: int
    length: int
    taken: bool
    """Whether the last of them is a branch that was taken; no other is."""
    cost: int

    @property
    def end(self) -> int:
        return self.start + 4 * self.length


def cost_of(i: Instruction, taken: bool = False) -> int:
    """The mems, oops, good guesses and bad guesses of an instruction, as one integer."""
    good = i.opcode.is_branch and taken == i.opcode.is_probable
    bad = i.opcode.is_branch and not good
    oops = i.opcode.oops + BAD_GUESS_OOPS * bad
    return i.opcode.mems | oops << _FIELD | good << 2 * _FIELD | bad << 3 * _FIELD


class Exits:
    """The exits of all translations, in the order of their counters. It never changes."""

    def __init__(self, exits: Sequence[Exit] = ()) -> None:
        self.all = exits
        self._costs = [exit.cost for exit in exits]

    def cost(self, counters: Sequence[int]) -> list[int]:
        """The mems, oops, good guesses and bad guesses that these counters stand for."""
        total: int = sum(map(mul, self._costs, counters))
        return [total >> k * _FIELD & (1 << _FIELD) - 1 for k in range(4)]

    @cached_property
    def executed(self) -> Summands:
        found: Summands = {}
        for k, exit in enumerate(self.all):
            for address in range(exit.start, exit.end, 4):
                found.setdefault(address, []).append(k)
        return found

    @cached_property
    def taken(self) -> Summands:
        found: Summands = {}
        for k, exit in enumerate(self.all):
            if exit.taken:
                found.setdefault(exit.end - 4, []).append(k)
        return found


class Frequencies(Mapping[int, int]):
    """Counts by address, worked out when looked at: most short runs need only a few."""

    def __init__(
        self, interpreted: Mapping[int, int], summands: Summands, counters: Sequence[int]
    ) -> None:
        self._interpreted, self._summands, self._counters = dict(interpreted), summands, counters

    def _count(self, address: int) -> int:
        native = sum(map(self._counters.__getitem__, self._summands.get(address, ())))
        return self._interpreted.get(address, 0) + native

    @cached_property
    def table(self) -> dict[int, int]:
        return self._interpreted | {a: n for a in self._summands if (n := self._count(a))}

    def __getitem__(self, address: int) -> int:
        if count := self._count(address):
            return count
        raise KeyError(address)

    def __iter__(self) -> Iterator[int]:
        return iter(self.table)

    def __len__(self) -> int:
        return len(self.table)

    def __repr__(self) -> str:
        return repr(self.table)
