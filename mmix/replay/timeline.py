"""Something that changes as a run goes on. Time t is the moment after t instructions."""

from __future__ import annotations

from bisect import bisect
from collections.abc import Iterator
from typing import Generic, TypeVar

T = TypeVar("T")


class Timeline(Generic[T]):
    """A value for each time from 0 on, kept as its changes."""

    def __init__(self, first: T) -> None:
        self.times = [0]
        self.values = [first]

    def __iter__(self) -> Iterator[tuple[int, T]]:
        return zip(self.times, self.values, strict=True)

    @property
    def last(self) -> T:
        return self.values[-1]

    def set(self, time: int, value: T) -> None:
        """Times must not decrease from one call to the next."""
        if time == self.times[-1]:
            self.values[-1] = value
        elif value != self.last:
            self.times.append(time)
            self.values.append(value)

    def at(self, time: int) -> T:
        return self.values[bisect(self.times, time) - 1]

    def since(self, time: int) -> int:
        """When the value at `time` was set."""
        return self.times[bisect(self.times, time) - 1]
