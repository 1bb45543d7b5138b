"""Changing and simplifying lists of numbers: the lengths of arcs, keys, and integers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from random import Random
from typing import Any

from mmix.program.cases import Reduction

SIGNED = range(-(1 << 63), 1 << 63)

EDGES = tuple(
    sign * (1 << bits) + step
    for bits in (7, 8, 15, 16, 31, 32, 53, 62, 63)
    for sign in (1, -1)
    for step in (-1, 0, 1)
    if sign * (1 << bits) + step in SIGNED
)
"""The numbers at which bytes, wydes, tetrabytes, floating point and octabytes give out."""


def clamped(x: int, allowed: range) -> int:
    return min(max(x, allowed.start), allowed.stop - 1)


def ranks(values: Sequence[int]) -> list[int]:
    """Numbers from 1 up, in the same order and with the same ties."""
    rank = {x: k for k, x in enumerate(sorted(set(values)), 1)}
    return [rank[x] for x in values]


def weight(values: Sequence[int]) -> tuple[int, int]:
    """Positive numbers are the simplest, and then small ones."""
    return sum(x <= 0 for x in values), sum(map(abs, values))


def mutated(values: Sequence[int], rng: Random, allowed: range = SIGNED) -> list[int]:
    """A copy with one number changed, or two exchanged."""
    copy = list(values)
    if copy:
        i, j = rng.randrange(len(copy)), rng.randrange(len(copy))
        x, y = copy[i], copy[j]
        if rng.randrange(4) == 0:
            copy[i], copy[j] = y, x
        else:
            near = (y, y - 1, y + 1, x - 1, x + 1, x + y, x - y, 2 * x, x // 2, -x, 0)
            far = (min(copy) - 1, max(copy) + 1, rng.randint(min(copy), max(copy)))
            copy[i] = clamped(rng.choice((*near, *far, rng.choice(EDGES))), allowed)
    return copy


def _nearer_zero(shift: int, x: int) -> int:
    step = abs(x) >> shift
    return x - step if x > 0 else x + step


_SIMPLER: tuple[Callable[[int], int], ...] = (
    lambda x: 1,
    lambda x: min(abs(x), SIGNED.stop - 1),
    lambda x: 1 << x.bit_length() >> 1 if x > 0 else max(x, -1),
    *(partial(_nearer_zero, shift) for shift in range(1, 63, 3)),
    lambda x: x - 1 if x > 0 else x + 1,
)


def simplifications(
    get: Callable[[Any], list[int]], put: Callable[[Any, list[int]], Any]
) -> tuple[Reduction, ...]:
    """Ways to simplify the numbers that `get` reads from a case, and `put` puts in a copy."""

    def change(simpler: Callable[[int], int], case: Any, places: range) -> Any:
        before = get(case)
        after = [simpler(x) if k in places else x for k, x in enumerate(before)]
        return put(case, after) if weight(after) < weight(before) else case

    return (
        Reduction(lambda case: 1, lambda case, _: put(case, ranks(get(case)))),
        *(Reduction(lambda case: len(get(case)), partial(change, f)) for f in _SIMPLER),
    )
