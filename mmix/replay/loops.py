"""Finding the loop in which a run that has not halted seems to be caught."""

from __future__ import annotations

from typing import NamedTuple

_LEAST_ROUNDS = 20
_SHOWN_ROUNDS = 3


class Repetition(NamedTuple):
    """From time `start` to time `end`, the instructions at these addresses ran over and over."""

    start: int
    end: int
    addresses: tuple[int, ...]

    @property
    def plain_at(self) -> int:
        """The time by which a reader has seen enough of it."""
        return self.start + _SHOWN_ROUNDS * len(self.addresses)


def _borders(items: list[int]) -> list[int]:
    """For each prefix, the length of its longest proper border (Knuth, Morris and Pratt)."""
    borders = [0] * (len(items) + 1)
    for k in range(1, len(items)):
        border = borders[k]
        while border and items[k] != items[border]:
            border = borders[border]
        borders[k + 1] = border + (items[k] == items[border])
    return borders


def find_loop(addresses: list[int]) -> Repetition | None:
    """The loop that fills more than the later half of a run, given as its addresses."""
    backward, end = addresses[::-1], len(addresses)
    borders = _borders(backward)
    for span in range(end, end // 2, -1):
        if (length := span - borders[span]) * _LEAST_ROUNDS <= span:
            return Repetition(end - span, end, tuple(addresses[-length:]))
    return None
