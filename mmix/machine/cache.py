"""A model of data caches, which counts accesses and misses and changes nothing else.

Each level is set-associative, starts empty, and evicts the line that was least recently used.
A store is treated as a load is. A miss is one access to the next level, at the same address.
"""

from __future__ import annotations

import re
from array import array
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from mmix.errors import Diagnostic, InputError

MOST_LEVELS, MOST_WAYS, MOST_LINES = 4, 1 << 12, 1 << 23

_LEVEL = r"(?ai)(\d{1,12})([KMG]?)(?:i?B)?:(\d{1,12}):(\d{1,12})"
_UNITS = {"G": 1 << 30, "M": 1 << 20, "K": 1 << 10, "": 1}


class CacheLevel(NamedTuple):
    """`size` and `line` are in bytes."""

    size: int
    ways: int
    line: int

    @property
    def sets(self) -> int:
        return self.size // (self.ways * self.line)

    def __str__(self) -> str:
        unit = next(unit for unit, size in _UNITS.items() if self.size % size == 0)
        return f"{self.size // _UNITS[unit]}{unit}:{self.ways}:{self.line}"


def _refusal(text: str, reason: str) -> InputError:
    hint = "write SIZE:WAYS:LINE for each level, nearest first, as in 32K:8:64,1M:16:64"
    return InputError(Diagnostic(f"`{text[:80]}` is not a cache: {reason}", hint=hint))


def _parse_level(text: str) -> CacheLevel:
    if not (match := re.fullmatch(_LEVEL, text)):
        raise _refusal(text, "a level is three whole numbers, and only the size may have K, M or G")
    size, ways, line = int(match[1]) * _UNITS[match[2].upper()], int(match[3]), int(match[4])
    if line < 8 or line & line - 1:
        raise _refusal(text, f"a line has 8, 16, 32, 64, ... bytes, not {line}")
    if not 1 <= ways <= MOST_WAYS:
        raise _refusal(text, f"there may be from 1 to {MOST_WAYS} ways, not {ways}")
    if not size or size % (ways * line):
        raise _refusal(text, f"the size must be a positive multiple of WAYS×LINE = {ways * line}")
    if size // line > MOST_LINES:
        raise _refusal(text, f"a level may have at most {MOST_LINES:,} lines")
    return CacheLevel(size, ways, line)


def parse_cache(text: str) -> tuple[CacheLevel, ...]:
    """The levels of SIZE:WAYS:LINE[,...], nearest the processor first. Raises InputError."""
    parts = [part.strip() for part in text.split(",")]
    if not all(parts):
        raise _refusal(text, "a level is missing")
    if len(parts) > MOST_LEVELS:
        raise _refusal(text, f"there may be at most {MOST_LEVELS} levels")
    return tuple(map(_parse_level, parts))


class Traffic(NamedTuple):
    """The accesses to each level, and the misses there."""

    accesses: tuple[int, ...]
    misses: tuple[int, ...]

    @classmethod
    def of(cls, depths: Sequence[int]) -> Traffic:
        """From the numbers of accesses that missed exactly 0, 1, 2, ... levels."""
        reached = tuple(sum(depths[k:]) for k in range(len(depths)))
        return cls(reached[:-1], reached[1:])


class CacheCounts(NamedTuple):
    """What the caches have seen. Input and output do not go through them."""

    levels: tuple[CacheLevel, ...]
    program: Traffic
    """Of the program's loads and stores."""
    spills: Traffic
    """Of what the register stack, SAVE and UNSAVE have moved; it is no part of `program`."""
    at: Mapping[int, Traffic]
    """`program` by the address of the instruction, but for instructions that RESUME inserts."""

    def as_json(self) -> list[dict[str, int]]:
        keys = (*CacheLevel._fields, "accesses", "misses", "spill_accesses", "spill_misses")
        rows = zip(self.levels, *self.program, *self.spills, strict=True)
        return [dict(zip(keys, (*level, *counts), strict=True)) for level, *counts in rows]


class Cache:
    """The state of all levels. Native code works on the same arrays."""

    def __init__(self, levels: Sequence[CacheLevel]) -> None:
        self.levels = tuple(levels)
        self.tags = [array("Q", bytes(8 * (level.size // level.line))) for level in levels]
        """For each set, one more than the number of each line in it, the latest used first."""
        self.program, self.spills = (array("Q", [0] * (len(levels) + 1)) for _ in range(2))
        """How many accesses have missed exactly 0, 1, 2, ... levels."""
        self.at: dict[int, list[int]] = {}
        """The same, by instruction, for those that Python has interpreted."""
        self.depth = 0
        """How many levels the latest interpreted access missed. An Observer may look at it."""

    def clear(self) -> None:
        for numbers in (*self.tags, self.program, self.spills):
            numbers[:] = array("Q", bytes(8 * len(numbers)))
        self.at = {}

    def access(self, address: int, instruction: int | None) -> None:
        """A load or store by the instruction at the address `instruction`, if it has one."""
        self._look_up(address)
        self.program[self.depth] += 1
        if instruction is not None:
            self.at.setdefault(instruction, [0] * len(self.program))[self.depth] += 1

    def spill(self, address: int) -> None:
        self._look_up(address)
        self.spills[self.depth] += 1

    def counts(self, at: Mapping[int, Sequence[int]]) -> CacheCounts:
        by_address = {address: Traffic.of(depths) for address, depths in at.items()}
        program, spills = Traffic.of(self.program), Traffic.of(self.spills)
        return CacheCounts(self.levels, program, spills, by_address)

    def _look_up(self, address: int) -> None:
        self.depth = 0
        for level, tags in zip(self.levels, self.tags, strict=True):
            number = address // level.line
            first = number % level.sets * level.ways
            ways = tags[first : first + level.ways]
            hit = number + 1 in ways
            ways.pop(ways.index(number + 1) if hit else -1)
            ways.insert(0, number + 1)
            tags[first : first + level.ways] = ways
            if hit:
                return
            self.depth += 1
