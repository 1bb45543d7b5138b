"""GB_WORDS: five-letter words, adjacent when they differ in one place."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from operator import mul
from pathlib import Path

import numpy as np

from mmix.errors import InputError
from mmix.graphbase.graph import Graph
from mmix.graphbase.sgb.building import Links, build
from mmix.graphbase.sgb.data import read_data
from mmix.graphbase.sgb.flip import Flip

_ENTRY = r"([a-z]{5})([*+ ]?)(\d{0,5}(?:,\d{0,5}){0,6})"
_USUAL_WEIGHTS = (100, 10, 4, 2, 2, 1, 1, 1, 1)
_GREATEST_COUNTS = (15194, 3560, 4467, 460, 6976, 756, 362)  # in each of the seven sources


def _check(weights: Sequence[int]) -> None:
    if len(weights) != len(_USUAL_WEIGHTS):
        raise InputError(f"wt_vector must have nine numbers, but has {len(weights)}")
    sizes = [abs(weight) for weight in weights]
    if max(sizes[:2]) + sum(map(mul, sizes[2:], _GREATEST_COUNTS)) >= 1 << 30:
        raise InputError("wt_vector is too large: a word's weight must stay below 2^30")


def _weight(entry: re.Match[str], weights: Sequence[int]) -> int:
    """So much for a common (*) or advanced (+) word, and so much for each use in each source."""
    counts = [int(count or 0) for count in entry[3].split(",")]
    standing = {"*": weights[0], "+": weights[1]}.get(entry[2], 0)
    return standing + sum(map(int, map(mul, counts, weights[2:])))


def _ranked(weight: dict[str, int], flip: Flip) -> list[str]:
    """The words, heaviest first. GB_SORT settles ties by dealing twice into 256 random piles."""
    order = list(reversed(weight))
    for _ in range(2):
        order = sorted(order, key=lambda _: flip.next() >> 23)[::-1]
    return sorted(order, key=lambda word: -weight[word])


def _edges(names: list[str]) -> Links:
    """Each word joined to the earlier ones; the utility field a tells where they differ."""
    earlier: dict[str, list[int]] = defaultdict(list)
    edges = []
    for v, word in enumerate(names):
        for place in range(5):
            alike = earlier[f"{word[:place]}?{word[place + 1 :]}"]
            edges += [(v, u, 1, place) for u in alike]
            alike.append(v)
    tails, tips, lengths, places = np.array(edges, np.int64).reshape(-1, 4).T
    return Links(tails, tips, lengths, False, {"a": places})


def words(
    n: int = 0,
    wt_vector: Sequence[int] | None = None,
    wt_threshold: int = 0,
    seed: int = 0,
    sgb_data: str | Path | None = None,
) -> Graph:
    """The n heaviest words (0 means all) that reach `wt_threshold`; the field u is the weight."""
    if n < 0:
        raise InputError(f"n must not be negative, but is {n}")
    weights = _USUAL_WEIGHTS if wt_vector is None else wt_vector
    _check(weights)
    weight = {e[1]: _weight(e, weights) for e in read_data("words.dat", sgb_data, _ENTRY)}
    weight = {word: value for word, value in weight.items() if value >= wt_threshold}
    names = _ranked(weight, Flip(seed))[: n or None]
    vector = "0" if wt_vector is None else "{" + ",".join(map(str, wt_vector)) + "}"
    id = f"words({len(names)},{vector},{wt_threshold},{seed})"
    return build(id, names, _edges(names), u=np.array([weight[word] for word in names], np.int64))
