"""What a user can say about how an input is to be read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the option of the same name. What an option says is not guessed."""

    undirected: bool = False
    sgb_data: str | Path | None = None
    input_format: str | None = None
    encoding: str | None = None
    columns: str | int | Sequence[str | int] | None = None
    """Tail, tip and perhaps length, or the one column of keys: `"2,3"`, or `("from", "to")`."""
    skip: int | None = None
    """The number of lines to leave out at the start."""
    separator: str | None = None
    """What stands between the fields of a line."""
