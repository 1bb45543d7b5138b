"""`random_graph` of GB_RAND."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from mmix.errors import InputError
from mmix.graphbase.graph import Graph
from mmix.graphbase.sgb.building import Links, build, check_sgb_size
from mmix.graphbase.sgb.flip import Flip

_CERTAIN = 1 << 30  # what the probabilities of a distribution add up to

Distribution = Sequence[int] | None


def _alias_table(chances: Sequence[int]) -> tuple[list[int], list[int]]:
    """Walker's alias method: column k yields k below `own[k]`, and `alias[k]` above."""
    columns = 1 << (len(chances) - 1).bit_length()
    height = _CERTAIN // columns
    own = [*chances, *[0] * (columns - len(chances))]
    alias = list(range(columns))
    rich = [k for k in reversed(alias) if own[k] > height]
    poor = [k for k in reversed(alias) if own[k] <= height]
    while rich:
        giver, taker = rich.pop(), poor.pop()
        alias[taker] = giver
        own[giver] -= height - own[taker]
        (rich if own[giver] > height else poor).append(giver)
    return own, alias


def _sampler(n: int, chances: Distribution, flip: Flip) -> Callable[[], int]:
    """A source of random vertices."""
    if chances is None:
        return partial(flip.below, n)
    if len(chances) != n or min(chances) < 0 or sum(chances) != _CERTAIN:
        raise InputError(f"a distribution must be {n} numbers, none negative, that add up to 2^30")
    own, alias = _alias_table(chances)
    height = _CERTAIN // len(own)

    def sample() -> int:
        k, level = divmod(flip.next() >> 1, height)
        return k if level < own[k] else alias[k]

    return sample


def _room(n: int, loops: bool, directed: bool, *ends: Distribution) -> int:
    """How many different arcs or edges can be drawn."""
    tails, tips = (np.ones(n, bool) if end is None else np.array(end) > 0 for end in ends)
    both = int((tails & tips).sum())
    twice = 0 if directed else both * (both - 1) // 2
    return int(tails.sum()) * int(tips.sum()) - twice - (0 if loops else both)


def _candidates(
    tail: Callable[[], int], tip: Callable[[], int], m: int, loops: bool
) -> Iterator[tuple[int, int]]:
    """Random pairs, until it is plain that m usable ones will not turn up."""
    for _ in range(50 * m + 1_000_000):
        u, v = tail(), tip()
        if loops or u != v:
            yield u, v
    raise InputError("the distributions make the last of the arcs too unlikely to be drawn")


def _links(
    pairs: Iterator[tuple[int, int]], length: Callable[[], int], m: int, multi: int, directed: bool
) -> Links:
    """The first m usable pairs, each with a length."""
    made = array("q")  # tail, tip, length, tail, ...
    places: dict[int, int] = {}  # where each pair's length is
    while m:
        u, v = next(pairs)
        place = new = len(made) + 2
        if multi <= 0:
            place = places.setdefault(u << 32 | v if directed or u < v else v << 32 | u, new)
        if place == new:
            made.extend((u, v, length()))
        elif multi:
            made[place] = min(made[place], length())
        else:
            continue
        m -= 1
    tails, tips, lengths = np.array(made, np.int64).reshape(-1, 3).T
    return Links(tails, tips, lengths, directed)


def random_graph(
    n: int,
    m: int,
    multi: int = 0,
    self: int = 0,
    directed: int = 0,
    dist_from: Distribution = None,
    dist_to: Distribution = None,
    min_len: int = 1,
    max_len: int = 1,
    seed: int = 0,
) -> Graph:
    """m random arcs or edges, with loops if `self`.

    A duplicate is kept if multi > 0, drawn again if multi = 0, and merged with the first,
    keeping the lesser length, if multi < 0.
    """
    if n < 1 or m < 0:
        raise InputError("n must be positive, and m must not be negative")
    check_sgb_size(n, m if directed else 2 * m)
    if not 0 <= max_len - min_len < 1 << 31:
        raise InputError("max_len - min_len must be at least 0 and less than 2^31")
    flip = Flip(seed)
    tail, tip = _sampler(n, dist_from, flip), _sampler(n, dist_to, flip)
    room = _room(n, bool(self), bool(directed), dist_from, dist_to)
    if m > room and not (multi and room):
        raise InputError(f"only {room:,} different arcs are possible, so {m:,} cannot be drawn")
    pairs = _candidates(tail, tip, m, bool(self))
    spread = max_len - min_len + 1
    length = (lambda: min_len + flip.below(spread)) if spread > 1 else (lambda: min_len)
    links = _links(pairs, length, m, multi, bool(directed))
    flags = f"{np.sign(multi)},{int(bool(self))},{int(bool(directed))}"
    ends = ",".join("0" if end is None else "dist" for end in (dist_from, dist_to))
    id = f"random_graph({n},{m},{flags},{ends},{min_len},{max_len},{seed})"
    return build(id, list(map(str, range(n))), links)
