"""What a run has cost."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from mmix.isa import Opcode
from mmix.machine.cache import CacheCounts

BAD_GUESS_OOPS = 2


def oops_of(opcode: Opcode, times: int, taken: int) -> int:
    """The oops of an instruction that ran so many times, and was so often taken if a branch."""
    if not opcode.is_branch:
        return opcode.oops * times
    bad_guesses = times - taken if opcode.is_probable else taken
    return opcode.oops * times + BAD_GUESS_OOPS * bad_guesses


class Totals(NamedTuple):
    """The figures of MMIXware's statistics line."""

    instructions: int
    mems: int
    oops: int
    good_guesses: int
    bad_guesses: int


@dataclass(frozen=True)
class Counts:
    """An instruction that RESUME inserts is in the totals, but has no address to be counted at."""

    instructions: int
    mems: int
    oops: int
    good_guesses: int
    bad_guesses: int
    spills_out: int
    """Octabytes that the register stack moved to memory; they cost no mems."""
    spills_in: int
    executed: Mapping[int, int]
    """How often the instruction at each address ran, where that is not zero."""
    taken: Mapping[int, int]
    """How often the branch at each address was taken, where that is not zero."""
    cache: CacheCounts | None = None
    """None unless the machine was given caches."""
    called: Mapping[int, int] = field(default_factory=dict)
    """How often a PUSHGO went to each address, rounded down to a multiple of 4."""
