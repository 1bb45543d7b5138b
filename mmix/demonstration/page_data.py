"""What a page is given: facts that stay, and named timelines of whatever changes with time."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from itertools import groupby, pairwise
from typing import Any

from mmix.replay.values import Phrase

Timed = Iterable[tuple[int, Hashable]]

STACK_HEIGHT = 6
"""The page has room for no more items of a stack."""


def compact(phrase: Phrase) -> Phrase:
    """The same phrase, with neighbouring pieces of text run together."""
    parts: list[str | int] = []
    for part in phrase:
        if parts and isinstance(part, str) and isinstance(parts[-1], str):
            parts[-1] += part
        else:
            parts.append(part)
    return tuple(parts)


class PageData:
    """Each value is stored once. A timeline has the gaps between times, and numbers of values."""

    def __init__(self, **facts: Any) -> None:
        self.facts: dict[str, Any] = {"stacks": [], **facts}
        self._values: list[Hashable] = []
        self._numbers: dict[str, int] = {}  # by repr, since 1 == True only in Python
        self._timelines: dict[str, tuple[list[int], list[int]]] = {}

    def events(self, key: str, events: Timed) -> None:
        """A timeline with all of these entries, which are in order of time."""
        times, numbers = [0], []
        for time, value in events:
            times.append(time)
            numbers.append(self._numbers.setdefault(repr(value), len(self._values)))
            if numbers[-1] == len(self._values):
                self._values.append(value)
        self._timelines[key] = [later - earlier for earlier, later in pairwise(times)], numbers

    def timeline(self, key: str, samples: Timed) -> None:
        """A timeline with only those of the samples that differ from the one before."""
        self.events(key, (next(run) for _, run in groupby(samples, lambda sample: sample[1])))

    def add_stack(self, name: str, note: str, kind: str, tops: Timed) -> None:
        """Each of the `tops` has the height, the items at the top, and what the stack rests on."""
        self.timeline(f"stack:{len(self.facts['stacks'])}", tops)
        self.facts["stacks"].append({"name": name, "note": note, "kind": kind})

    def to_dict(self) -> dict[str, Any]:
        return {**self.facts, "values": self._values, "timelines": self._timelines}
