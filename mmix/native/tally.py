"""From the counters of exits to the counts of instructions.

Each pass through a trace adds one to a single counter, that of the exit it leaves by. An exit
knows which instructions were done on the way to it, so every count follows exactly.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from operator import mul
from typing import NamedTuple

from mmix.machine.counts import BAD_GUESS_OOPS
from mmix.machine.decoding import Instruction, is_branch, is_probable

_FIELD = 80  # bits; four totals share one integer, so that one sum adds them all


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
    good = is_branch(i.opcode) and taken == is_probable(i.opcode)
    bad = is_branch(i.opcode) and not good
    oops = i.opcode.oops + BAD_GUESS_OOPS * bad
    return i.opcode.mems | oops << _FIELD | good << 2 * _FIELD | bad << 3 * _FIELD


def total_cost(costs: Sequence[int], counters: Sequence[int]) -> list[int]:
    """The mems, oops, good guesses and bad guesses that these counters stand for."""
    total: int = sum(map(mul, costs, counters))
    return [total >> k * _FIELD & (1 << _FIELD) - 1 for k in range(4)]


def add_executed(into: dict[int, int], exits: Sequence[Exit], counters: Sequence[int]) -> None:
    for exit, times in zip(exits, counters, strict=False):
        if times:
            for address in range(exit.start, exit.end, 4):
                into[address] = into.get(address, 0) + times


def add_taken(into: dict[int, int], exits: Sequence[Exit], counters: Sequence[int]) -> None:
    for exit, times in zip(exits, counters, strict=False):
        if times and exit.taken:
            into[exit.end - 4] = into.get(exit.end - 4, 0) + times


class Frequencies(Mapping[int, int]):
    """Counts by address, worked out when first looked at: most short runs need only totals."""

    def __init__(
        self, interpreted: dict[int, int], exits: Sequence[Exit], counters: list[int], taken: bool
    ) -> None:
        self._parts = dict(interpreted), exits, counters
        self._add = add_taken if taken else add_executed

    @cached_property
    def _counts(self) -> dict[int, int]:
        self._add(*self._parts)
        return self._parts[0]

    def __getitem__(self, address: int) -> int:
        return self._counts[address]

    def __iter__(self) -> Iterator[int]:
        return iter(self._counts)

    def __len__(self) -> int:
        return len(self._counts)

    def __repr__(self) -> str:
        return repr(self._counts)
