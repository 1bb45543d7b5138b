"""GB_ROGET: the cross-references among the 1022 categories of Roget's Thesaurus of 1879."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from mmix.errors import InputError
from mmix.graphbase.graph import Graph
from mmix.graphbase.sgb.building import Links, build
from mmix.graphbase.sgb.data import read_data
from mmix.graphbase.sgb.flip import Flip

CATEGORIES = 1022
_ENTRY = r"(\d{1,4})([^:]*):((?:\d{1,4} ?)*+)"


def _choose(n: int, flip: Flip) -> list[int]:
    """A different random category for each vertex, drawn from the last vertex to the first."""
    pool = list(range(1, CATEGORIES + 1))
    chosen = []
    for _ in range(n):
        k = flip.below(len(pool))
        chosen.append(pool[k])
        pool[k] = pool[-1]
        pool.pop()
    return chosen[::-1]


def roget(
    n: int = 0,
    min_distance: int = 0,
    prob: int = 0,
    seed: int = 0,
    sgb_data: str | Path | None = None,
) -> Graph:
    """n random categories (0 means all), whose numbers are in the utility field u.

    An arc is kept if the numbers differ by `min_distance` or more, and then is dropped with
    probability prob/65536.
    """
    if min(n, min_distance, prob) < 0:
        raise InputError("n, min_distance and prob must not be negative")
    n = min(n or CATEGORIES, CATEGORIES)
    flip = Flip(seed)
    categories = _choose(n, flip)
    vertex = {category: v for v, category in enumerate(categories)}
    names = [""] * n
    arcs = []
    for entry in read_data("roget.dat", sgb_data, _ENTRY):
        if (category := int(entry[1])) not in vertex:
            continue
        names[vertex[category]] = entry[2]
        for other in map(int, entry[3].split()):
            eligible = other in vertex and abs(other - category) >= min_distance
            if eligible and (not prob or flip.next() >> 15 >= prob):
                arcs.append((vertex[category], vertex[other], 1))
    tails, tips, lengths = np.array(arcs, np.int64).reshape(-1, 3).T
    id = f"roget({n},{min_distance},{prob},{seed})"
    return build(id, names, Links(tails, tips, lengths, directed=True), u=np.array(categories))
