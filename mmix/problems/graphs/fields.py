"""Reading fields that hold natural numbers, however narrow the fields are."""

from __future__ import annotations

from mmix.graphbase.graph import Ints
from mmix.problems.answer import FinalState


def naturals(records: FinalState, field: str, record: str = "vertex") -> Ints:
    """A field of every vertex, or arc. One of 1, 2 or 4 bytes is unsigned: a byte can hold 255."""
    values, width = records.column(record, field), records.program.kind.records[record].width(field)
    return values if width == 8 else values % (1 << 8 * width)
