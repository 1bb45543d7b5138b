"""The shapes of records, and the places in them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple


class Cell(NamedTuple):
    """A field of one record, such as the vertex or arc with this number."""

    kind: str
    number: int
    field: str | None


class RecordType(NamedTuple):
    """The shape of a record: its size and the offset of each field, in bytes."""

    size: int
    fields: Mapping[str, int]
    inputs: tuple[str, ...] = ()
    """The fields that the loader fills."""
    tetras: tuple[str, ...] = ()
    """The fields that are tetrabytes and hold an address less Vertices, not octabytes."""

    def width(self, field: str) -> int:
        return 4 if field in self.tetras else 8

    def field_at(self, offset: int) -> str | None:
        """The first field declared that holds this byte of a record."""
        for name, start in self.fields.items():
            if start <= offset < start + self.width(name):
                return name
        return None
