"""Weights in a file become the lengths of arcs, which are integers."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from mmix.graphbase.formats.notes import note
from mmix.graphbase.graph import Ints

# Three zeros after a point or comma might be thousands.
_WHOLE = re.compile(r"([-+]?\d{1,19})(?:[.,](?!000$)0*)?", re.ASCII)
_SCIENTIFIC = re.compile(r"[-+]?\d\.?\d{0,30}[eE][-+]?\d{1,2}", re.ASCII)


def whole_number(text: str) -> int | None:
    """The 64-bit integer that is written as, say, 12, 12.0 or 1.2e+01; else None."""
    text = text.replace("−", "-")
    if whole := _WHOLE.fullmatch(text):
        value = int(whole[1])
    elif _SCIENTIFIC.fullmatch(text) and float(text).is_integer():
        value = int(float(text))
    else:
        return None
    return value if -(1 << 63) <= value < 1 << 63 else None


def as_lengths(weights: Iterable[tuple[int, str]], file: str) -> Ints | None:
    """The lengths for these (line, weight) pairs; None, with a warning, if one is no integer."""
    lengths = []
    for line, text in weights:
        if (length := whole_number(text)) is None:
            message = f"the weight {text[:40]} is not plainly a 64-bit integer, so all arcs"
            note(f"{message} get length 1", file, line)
            return None
        lengths.append(length)
    return np.array(lengths, np.int64)
