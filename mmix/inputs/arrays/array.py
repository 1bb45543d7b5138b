"""An array of keys."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from mmix.errors import InputError
from mmix.graphbase.graph import Ints

MAX_KEYS = 100_000_000


def check_length(n: int) -> None:
    if not 0 <= n <= MAX_KEYS:
        raise InputError(f"an array may have from 0 to {MAX_KEYS:,} keys, not {n:,}")


@dataclass(frozen=True, eq=False)
class Array:
    """Signed octabytes. It can be used as a sequence of Python's integers."""

    id: str
    keys: Ints
    values: Mapping[str, int] = field(default_factory=dict)
    """The integers that go with it, such as a key to search for."""
    read_as: str | None = None
    """How its file was read: what was assumed, and the first key."""
    caveats: tuple[str, ...] = ()
    """Why its file may have been misread."""

    @property
    def n(self) -> int:
        return len(self.keys)

    def parameter(self, name: str) -> int:
        return self.n

    def __len__(self) -> int:
        return self.n

    def __iter__(self) -> Iterator[int]:
        return map(int, self.keys)

    def __getitem__(self, index: int | slice) -> Any:
        return self.keys[index].tolist()
