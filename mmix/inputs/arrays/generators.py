"""Random and plain arrays.

As for graphs, only the raw output of PCG64 is used, so a seed names the same array everywhere.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from mmix.errors import InputError
from mmix.graphbase.generators import seeded
from mmix.graphbase.graph import Ints
from mmix.graphbase.registry import Generator
from mmix.inputs.arrays.array import Array, check_length


def random_numbers(count: int, most: int, seed: int) -> Ints:
    """Numbers from 1 to `most`, all equally likely."""
    if most < 1:
        raise InputError(f"the range must be at least 1, but is {most}")
    source, fair = seeded(seed), np.uint64((1 << 64) // most * most - 1)
    raw: NDArray[np.uint64] = source.random_raw(count)
    while len(unfair := np.flatnonzero(raw > fair)):
        raw[unfair] = source.random_raw(len(unfair))
    return (raw % np.uint64(most)).astype(np.int64) + 1


def permutation(n: int, seed: int = 0) -> Array:
    check_length(n)
    order = np.argsort(seeded(seed).random_raw(n), kind="stable")
    return Array(f"permutation({n},{seed})", order.astype(np.int64) + 1)


def keys(n: int, range: int, seed: int = 0) -> Array:
    check_length(n)
    return Array(f"keys({n},{range},{seed})", random_numbers(n, range, seed))


def ascending(n: int) -> Array:
    check_length(n)
    return Array(f"ascending({n})", np.arange(1, n + 1, dtype=np.int64))


def descending(n: int) -> Array:
    check_length(n)
    return Array(f"descending({n})", np.arange(n, 0, -1, dtype=np.int64))


GENERATORS: Mapping[str, Generator[Array]] = {
    generator.name: generator
    for generator in (
        Generator(permutation, "1 to n in random order"),
        Generator(keys, "n random keys from 1 to range, perhaps with ties"),
        Generator(ascending, "1, 2, ..., n"),
        Generator(descending, "n, ..., 2, 1"),
    )
}
