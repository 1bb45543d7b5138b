"""What the work fields hold before a program has set them."""

from __future__ import annotations

import numpy as np

from mmix.errors import InputError
from mmix.graphbase.graph import Ints
from mmix.program.records import RecordType

NOISE = "noise"
"""Huge numbers of either sign, never zero."""
PLAUSIBLE = ("zeros", "numbers", "pointers")
"""What another program might have left; these expose faults that noise happens to hide."""

_SCRAMBLE = np.int64(-0x61C8864680B583EB)  # 2^64 / φ
_ROW = 8192  # before it is scrambled, an octabyte's noise is 1 + _ROW * row + its offset
_BLOCK = 1 << 12  # rows, whose noise stays in the host's cache


def fill_with_garbage(
    table: Ints, record: RecordType, garbage: str, vertices: range, arcs: range
) -> None:
    """Fill a table of records, in the same way on every run. The ranges are of addresses."""
    rows, columns = table.shape
    down = np.arange(1, 1 + min(rows, _BLOCK) * _ROW, _ROW, dtype=np.int64)
    noise = (down[:, None] + np.arange(0, 8 * columns, 8)) * _SCRAMBLE
    table[:_BLOCK] = noise
    for start in range(_BLOCK, rows, _BLOCK):
        noise += np.multiply(_BLOCK * _ROW, _SCRAMBLE)
        table[start : start + _BLOCK] = noise[: rows - start]
    if garbage != NOISE:
        table[:] = _plausible(garbage, table >> 24 & 0xFFFFFFFF, vertices, arcs)
    # A narrow field takes its own share of its octabyte's garbage, which could be all zeros.
    narrow = {name: table[:, record.fields[name] // 8].copy() for name in record.widths or ()}
    for name, octas in narrow.items():
        record.column(table, name)[:] = (
            octas >> 24 + record.fields[name] % 8 | 1 if garbage == NOISE else octas
        )


def _plausible(garbage: str, noise: Ints, vertices: range, arcs: range) -> Ints:
    match garbage:
        case "zeros":
            return np.zeros_like(noise)
        case "numbers":
            return noise % (len(vertices) + 1) + 1
        case "pointers":
            vertex, arc = (noise // 3 % max(len(r), 1) * r.step + r.start for r in (vertices, arcs))
            return np.select((noise % 3 == 0, noise % 3 == 1), (vertex, arc), vertices.stop)
    raise InputError(f"the garbage must be one of {', '.join((NOISE, *PLAUSIBLE))}")
