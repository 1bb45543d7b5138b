"""GB_FLIP, the GraphBase's random numbers: a(n) = a(n-55) - a(n-24), modulo 2^31."""

from __future__ import annotations

from collections.abc import Iterator

_RANGE = 1 << 31
_WARM_UP = 5  # batches


def _seeded(seed: int) -> list[int]:
    """The first 55 numbers: a Fibonacci-like sequence, stirred by rotations of the seed."""
    seed %= _RANGE
    batch = [seed] * 55
    before, value = seed, 1
    for k in range(1, 55):
        batch[21 * k % 55 - 1] = value
        seed = seed >> 1 | (seed & 1) << 30
        before, value = value, (before - value - seed) % _RANGE
    return batch


def _following(batch: list[int]) -> list[int]:
    """The 55 numbers after these. Each is the one 55 back minus the one 24 back."""
    terms = batch.copy()
    for k in range(55):
        terms.append((terms[k] - terms[k + 31]) & (_RANGE - 1))
    return terms[55:]


def _stream(seed: int) -> Iterator[int]:
    """Each batch is handed out backward; the last of the warm-up lacks its final number."""
    batch = _seeded(seed)
    for _ in range(_WARM_UP):
        batch = _following(batch)
    yield from reversed(batch[:-1])
    while True:
        batch = _following(batch)
        yield from reversed(batch)


class Flip:
    """The numbers that follow gb_init_rand(seed); `next` is gb_next_rand."""

    def __init__(self, seed: int) -> None:
        self.next = _stream(seed).__next__

    def below(self, n: int) -> int:
        """gb_unif_rand: a number less than n, with no bias."""
        fair = _RANGE - _RANGE % n
        while (number := self.next()) >= fair:
            pass
        return number % n
