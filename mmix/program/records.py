"""The shapes of records, and the places in them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Cell(NamedTuple):
    """A field of one record: of the vertex, arc or array element with this number."""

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
    """The fields that are tetrabytes and hold an address less Vertices."""
    widths: Mapping[str, int] | None = None
    """In bytes, where they are not 8."""

    def width(self, field: str) -> int:
        return self.widths.get(field, 8) if self.widths else 8

    def column(self, table: NDArray[np.int64], field: str) -> NDArray[np.int64]:
        """A view of one field, as signed numbers, in a table with a row of octabytes per record."""
        width = self.width(field)
        return table.view(f">i{width}")[:, self.fields[field] // width]

    def field_at(self, offset: int) -> str | None:
        """The first field declared that holds this byte of a record."""
        for name, start in self.fields.items():
            if start <= offset < start + self.width(name):
                return name
        return None
