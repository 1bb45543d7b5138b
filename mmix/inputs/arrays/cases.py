"""The arrays on which `mmix check` tries a program.

Integers that go with the array, such as a key to search for, are varied as if they were further
keys. So they fall on the keys, between them and beyond them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import permutations, product
from random import Random
from typing import Any

import numpy as np

from mmix.graphbase.graph import Ints
from mmix.inputs import number_cases
from mmix.inputs.arrays import generators
from mmix.inputs.arrays.array import Array
from mmix.inputs.garbage import PLAUSIBLE
from mmix.inputs.number_cases import EDGES, SIGNED, clamped, ranks
from mmix.program.cases import Cases, Family, Reduction
from mmix.program.program import Program
from mmix.program.wording import plural

_SIZES = (2, 3, 4, 6, 8, 10, 15, 16, 17, 33, 70, 140, 300, 600, 1200, 2400)
_MOST_MUTATED = 63  # keys
_MOST_EXTENDED = 16
_MOST_SHOWN = 100
_FOUND = "an array found by search"

_SHAPES: dict[str, Callable[[Ints, int], Ints]] = {
    "ascending({})": lambda k, n: k + 1,
    "descending({})": lambda k, n: n - k,
    "{} equal keys": lambda k, n: np.ones_like(k),
    "{} keys that rise and then fall": lambda k, n: np.minimum(2 * k + 1, 2 * (n - k)),
    "{} keys that fall and then rise": lambda k, n: np.maximum(n - 2 * k, 2 * k + 1 - n),
    "{} keys, 2 and 1 in turn": lambda k, n: 2 - k % 2,
    "{} keys, high and low in turn": lambda k, n: np.where(k % 2, k // 2 + 1, n - k // 2),
    "{} keys in short ascending runs": lambda k, n: k % 4 + 1,
    "{} ascending keys with the least last": lambda k, n: (k + 1) % n + 1,
    "{} ascending keys with the greatest first": lambda k, n: (k - 1) % n + 1,
    "{} ascending keys, each twice": lambda k, n: k // 2 + 1,
}
"""The key in place k, among n."""


def _negative(values: Sequence[int]) -> list[int]:
    top = max(values, default=0)
    return [x - top - 1 for x in values]


def _extreme(values: Sequence[int]) -> list[int]:
    """In the same order, from the least octabyte to the greatest, so that differences overflow."""
    order = ranks(values)
    gaps = max(max(order, default=0) - 1, 1)
    return [SIGNED.start + (x - 1) * ((1 << 64) - 1) // gaps for x in order]


def _tied(n: int) -> Iterator[tuple[int, ...]]:
    """Every order of n keys in which some are equal."""
    orders = product(range(1, n), repeat=n) if n else ()
    return (keys for keys in orders if len(set(keys)) == max(keys))


def _without_keys(array: Array, gone: range) -> Array:
    return replace(array, keys=np.delete(array.keys, slice(gone.start, gone.stop)))


def _rearranged(keys: list[int], rng: Random) -> list[int]:
    """With a stretch of keys removed, repeated, moved, sorted, reversed or shuffled."""
    i = rng.randrange(len(keys) + 1)
    j = i + (1 if rng.randrange(2) else rng.randint(1, len(keys) + 1))
    part, rest = keys[i:j], keys[:i] + keys[j:]
    k = rng.randrange(len(rest) + 1)
    new = clamped(rng.choice(keys or [0]) + rng.randint(-1, 1), SIGNED)
    if rng.randrange(3) == 0:
        return rest[:k] + part + rest[k:]
    parts = (
        part[:0],
        part * 2,
        [new, *part],
        sorted(part),
        part[::-1],
        rng.sample(part, len(part)),
    )
    return rest[:i] + rng.choice(parts) + rest[i:]


class ArrayCases(Cases[Array]):
    noun = "array"
    part = "key"
    garbage = PLAUSIBLE  # in the spare cell at each end
    removals = (Reduction(len, _without_keys),)

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self._names: tuple[str, ...] = self.kind.names
        self.simplifications = number_cases.simplifications(
            self._numbers, lambda array, numbers: self._array(array.id, numbers)
        )

    def _numbers(self, array: Array) -> list[int]:
        return [*array, *array.values.values()]

    def _array(self, id: str, numbers: Sequence[int]) -> Array:
        n = len(numbers) - len(self._names)
        values = dict(zip(self._names, numbers[n:], strict=True))
        return Array(id, np.array(numbers[:n], np.int64), values)

    def _sought(self, array: Array, rng: Random) -> Array:
        """With integers that are keys, or next to keys, or places in the array."""

        def value() -> int:
            key = array[rng.randrange(array.n)] if array.n else 0
            near = (key, key, key - 1, key + 1, rng.randint(0, array.n), rng.choice(EDGES))
            return clamped(rng.choice(near), SIGNED)

        return replace(array, values={name: value() for name in self._names})

    def _shaped(self, name: str, n: int) -> Array:
        keys = _SHAPES[name](np.arange(n, dtype=np.int64), n)
        return Array(name.format(n), keys, dict.fromkeys(self._names, n))

    def size(self, case: Array) -> tuple[int]:
        return (case.n,)

    def weight(self, case: Array) -> tuple[int, ...]:
        return number_cases.weight(self._numbers(case))

    def key(self, case: Array) -> Hashable:
        return case.keys.tobytes(), repr(case.values)

    def size_class(self, case: Array) -> int | None:
        return case.n if 0 < case.n <= _MOST_EXTENDED else None

    def exhaustive_size(self, runs: float) -> int:
        """Averages need all permutations of six keys at least, and seven serve for most."""
        size = 7 if runs >= 500 else 6
        while math.factorial(size + 1) <= runs:
            size += 1
        return max(size - len(self._names), 0)

    def small(self, size: int, rng: Random) -> Iterator[Array]:
        for n in range(size + 1):
            count = n + len(self._names)
            orders = list(permutations(range(1, count + 1)))
            yield from (self._array("a small permutation", order) for order in orders)
            if n <= size - 2:
                yield from (self._array("a small array", order) for order in _tied(count))
            if n <= size - 3:
                for order, spread in product((*orders, *_tied(count)), (_negative, _extreme)):
                    yield self._array("a small array", spread(order))

    def permutations(self, n: int) -> Iterator[Array]:
        for order in () if self._names else permutations(range(1, n + 1)):
            yield self._array("a small permutation", order)

    def permutation(self, n: int, rng: Random) -> Array:
        return generators.permutation(n, rng.randrange(1_000_000))

    def is_permutation(self, case: Array) -> bool:
        return sorted(case) == list(range(1, case.n + 1))

    def families(self, rng: Random) -> Iterator[Iterator[Array]]:
        def growing(name: str) -> Iterator[Array]:
            for n in _SIZES:
                array = self._shaped(name, n)
                yield self._sought(array, rng)
                for what, spread in (("negative", _negative), ("extreme", _extreme)):
                    keys = np.array(spread(list(array)), np.int64)
                    yield self._sought(Array(f"{array.id}, made {what}", keys), rng)

        return map(growing, _SHAPES)

    def large(self) -> Iterator[Callable[[int], Array]]:
        def make(generator: Callable[[int], Array], n: int) -> Array:
            return self._sought(generator(n), Random(n))

        few = partial(generators.keys, range=3)
        for generator in (generators.permutation, generators.ascending, generators.descending, few):
            yield partial(make, generator)

    def exact(self) -> Iterator[Callable[[int], Array]]:
        def ascending(end: int, step: int, n: int) -> Array:
            """Its integers are at its first or last key, or just beyond."""
            array = generators.ascending(n)
            return replace(array, values=dict.fromkeys(self._names, array[end] + step))

        places = ((0, -1), (0, 0), (-1, 0), (-1, 1)) if self._names else ((0, 0),)
        yield from (partial(ascending, *place) for place in places)
        yield partial(self._shaped, "descending({})")
        yield partial(self._shaped, "{} equal keys")

    def scalable(self, seeds: Sequence[Array]) -> Iterator[Family]:
        return (Family(name.format("k"), partial(self._shaped, name)) for name in _SHAPES)

    def random(self, rng: Random) -> Iterator[Array]:
        while True:
            n, seed = 1 + int(2 ** (rng.random() ** 1.5 * 8)), rng.randrange(1_000_000)
            match rng.randrange(8):
                case 0 | 1 | 2:
                    array = generators.permutation(n, seed)
                case 3 | 4:
                    array = generators.keys(n, rng.choice((2, 3, n // 2 + 1, 3 * n)), seed)
                case 5:
                    array = Array("keys near the limits", np.array(rng.choices(EDGES, k=n)))
                case _:
                    top = 1 << rng.choice((2, 5, 10, 33, 63))
                    keys = [rng.randrange(-top, top) for _ in range(n)]
                    array = Array("random keys of either sign", np.array(keys, np.int64))
            yield self._sought(array, rng)

    def repaired(self, case: Array) -> Iterator[Array]:
        def changed(what: str, keys: Ints) -> Array:
            return replace(case, id=f"{case.id}, made {what}", keys=keys)

        yield changed("ascending", np.sort(case.keys))
        yield changed("strictly ascending", np.unique(case.keys))
        yield changed("nonnegative", np.where(case.keys < 0, ~case.keys, case.keys))
        order = np.argsort(np.argsort(case.keys, kind="stable"))
        yield (permutation := changed("a permutation", order + 1))
        yield changed("a permutation from 0", order)
        yield changed("zeros and ones", case.keys & 1)
        for array in (case, permutation) if self._names and case.n else ():
            places = {name: (x - 1) % case.n + 1 for name, x in case.values.items()}
            yield replace(array, values=places)
            yield replace(array, values={name: x - 1 for name, x in places.items()})

    def mutable(self, case: Array) -> bool:
        return 0 < case.n <= _MOST_MUTATED

    def mutated(self, case: Array, rng: Random) -> Array:
        numbers = self._numbers(case)
        for _ in range(rng.choice((1, 1, 1, 2, 4))):
            if rng.randrange(2):
                numbers = number_cases.mutated(numbers, rng)
            else:
                n = len(numbers) - len(self._names)
                numbers[:n] = _rearranged(numbers[:n], rng)
        return self._array(_FOUND, ranks(numbers) if rng.randrange(3) == 0 else numbers)

    def extended(self, case: Array) -> Iterator[Array]:
        """With one more key, in any place: the least, a middle one, or the greatest."""
        numbers = [2 * x for x in ranks(self._numbers(case))]
        new_keys = (1, case.n | 1, 2 * len(numbers) + 1) if case.n < _MOST_EXTENDED else ()
        for key, place in product(new_keys, range(case.n + 1)):
            yield self._array(_FOUND, ranks([*numbers[:place], key, *numbers[place:]]))

    def describe_small(self, size: int) -> str:
        return f"all permutations with n ≤ {size}, all ties with n ≤ {max(size - 2, 0)}"

    def describe_size(self, case: Array) -> str:
        return plural(case.n, "key")

    def lines(self, case: Array) -> list[str]:
        values = "".join(f",{name}={x}" for name, x in case.values.items())
        return [f"[{','.join(map(str, case))}]{values}"] if case.n <= _MOST_SHOWN else []

    def contents(self, case: Array) -> dict[str, Any]:
        return {"keys": list(case)}
