"""Random digraphs and plain families.

Random numbers are the raw output of PCG64, which numpy promises never to change; its
distributions carry no such promise. So a seed names the same digraph in every installation.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.random import PCG64
from numpy.typing import NDArray

from mmix.errors import InputError
from mmix.graphbase.graph import Graph, Ints
from mmix.graphbase.limits import check_size

_BLOCK = 1 << 15  # so many random numbers stay in the host's cache


def seeded(seed: int) -> PCG64:
    if seed < 0:
        raise InputError(f"the seed must not be negative, but is {seed}")
    return PCG64(seed)


def _below(source: PCG64, n: int, count: int) -> Ints:
    """`count` random numbers less than n. With 64 bits to reduce, the bias is below 2^-38."""
    raw, modulus = source.random_raw(count), np.uint64(max(n, 1))
    for start in range(0, count, _BLOCK):
        block = raw[start : start + _BLOCK]
        block -= block // modulus * modulus  # numpy's // is several times as fast as its %
    return raw.view(np.int64)


def _starts(degrees: NDArray[np.signedinteger[Any]]) -> Ints:
    starts = np.zeros(len(degrees) + 1, np.int64)
    degrees.cumsum(out=starts[1:])
    return starts


def uniform(n: int, m: int, seed: int = 0) -> Graph:
    """m arcs, each with a random tail and a random tip (exercise 25)."""
    check_size(n, m)
    if m and not n:
        raise InputError("arcs need at least one vertex, but n is 0")
    source = seeded(seed)
    degrees = np.zeros(n, np.int32)
    for start in range(0, m, _BLOCK):
        np.add.at(degrees, _below(source, n, min(_BLOCK, m - start)), np.int32(1))
    return Graph(f"uniform({n},{m},{seed})", _starts(degrees), _below(source, n, m))


def geometric(n: int, p: float | Fraction, seed: int = 0) -> Graph:
    """Each vertex gets one more random arc with probability p, again and again (exercise 26)."""
    if not 0 <= float(p) < 1:
        raise InputError(f"p must be at least 0 and less than 1, but is {p}")
    check_size(n, 0)
    check_size(n, round(n * float(p) / (1 - float(p))))
    source = seeded(seed)
    # For U uniform in (0, 1], the floor of log U / log p is at least d with probability p^d.
    draws = ((source.random_raw(n) >> np.uint64(11)) + 1.0) * 2.0**-53
    np.log(draws, out=draws)
    draws /= math.log(p) if float(p) else -math.inf
    starts = _starts(draws.astype(np.int64))
    del draws
    check_size(n, int(starts[-1]))
    return Graph(f"geometric({n},{p},{seed})", starts, _below(source, n, int(starts[-1])))


def dag(n: int, m: int, seed: int = 0) -> Graph:
    """m random arcs, parallel ones allowed, that all go forward in a random order of vertices."""
    check_size(n, m)
    if m and n < 2:
        raise InputError(f"arcs without a cycle need at least two vertices, but n is {n}")
    source = seeded(seed)
    vertex = np.argsort(source.random_raw(n), kind="stable")
    one, other = _below(source, n, m), _below(source, n - 1, m)
    other += other >= one
    one, other = vertex[np.minimum(one, other)], vertex[np.maximum(one, other)]
    return Graph.from_arrays(n, one, other, f"dag({n},{m},{seed})")


def mapping(n: int, seed: int = 0) -> Graph:
    """One arc from each vertex, to a random vertex."""
    check_size(n, n)
    return Graph(f"mapping({n},{seed})", np.arange(n + 1), _below(seeded(seed), n, n))


def outregular(n: int, d: int, seed: int = 0) -> Graph:
    """d arcs from each vertex, each to a random vertex (exercise 38)."""
    if d < 0:
        raise InputError(f"the out-degree must not be negative, but is {d}")
    check_size(n, n * d)
    starts = np.arange(n + 1) * d
    return Graph(f"outregular({n},{d},{seed})", starts, _below(seeded(seed), n, n * d))


def random_tournament(n: int, seed: int = 0) -> Graph:
    """Either u → v or v → u for each pair, by the toss of a coin (exercise 70)."""
    pairs = tournament(n)
    turned = _below(seeded(seed), 2, pairs.m) == 1
    tails, tips = np.where(turned, (pairs.tips, pairs.tails), (pairs.tails, pairs.tips))
    return Graph.from_arrays(n, tails, tips, f"random_tournament({n},{seed})")


def path(n: int) -> Graph:
    """0 → 1 → ... → n-1."""
    check_size(n, 0)
    return Graph(f"path({n})", np.minimum(np.arange(n + 1), max(n - 1, 0)), np.arange(1, n))


def cycle(n: int) -> Graph:
    """0 → 1 → ... → n-1 → 0."""
    check_size(n, n)
    return Graph(f"cycle({n})", np.arange(n + 1), np.arange(1, n + 1) % max(n, 1))


def complete(n: int) -> Graph:
    """An arc from each vertex to every other."""
    check_size(n, n * (n - 1))
    others = np.arange(n - 1)
    tips = others + (others >= np.arange(n)[:, None])
    return Graph(f"complete({n})", np.arange(n + 1) * (n - 1), tips.ravel())


def tournament(n: int) -> Graph:
    """The transitive tournament: u → v whenever u < v."""
    check_size(n, n * (n - 1) // 2)
    degrees = np.arange(n - 1, -1, -1)
    starts = _starts(degrees)
    tips = np.arange(starts[-1])
    tips -= (starts[1:] - n).repeat(degrees)
    return Graph(f"tournament({n})", starts, tips)


def subtournament(n: int, k: int) -> Graph:
    """The arcs of the transitive tournament that the 1 bits of k choose, lowest bit first."""
    check_size(n, 0)
    pairs = n * (n - 1) // 2
    if k < 0 or k.bit_length() > pairs:
        raise InputError(f"k must be at least 0 and less than 2^{pairs}, but is {k}")
    every = ((u, v) for u in range(n) for v in range(u + 1, n))
    arcs = [arc for bit, arc in zip(f"{k:b}"[::-1], every, strict=False) if bit == "1"]
    return Graph.from_arcs(n, arcs, f"subtournament({n},{k})")


def broom(k: int) -> Graph:
    """The hard case for Algorithm T: a path, and k leaves that each point back along it.

    The path runs from the root 2k down to k. The leaves k-1, ..., 0 hang on its end, and each
    has arcs to the inner vertices k+1, ..., 2k-1, nearest first.
    """
    if k < 1:
        raise InputError(f"k must be at least 1, but is {k}")
    check_size(2 * k + 1, k * (k + 1))
    degrees = np.array([k - 1, k, 1]).repeat([k, 1, k])
    back = np.tile(np.arange(k + 1, 2 * k), k)
    tips = np.concatenate((back, np.arange(k - 1, -1, -1), np.arange(k, 2 * k)))
    return Graph(f"broom({k})", _starts(degrees), tips)
