"""Weights in a file become the lengths of arcs, which are integers."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.graph import Ints

NUMBER = re.compile(r"[-+−]?(?:\d[\d.,]*+|\.\d++)(?:[eE][-+]?\d++)?", re.ASCII)
INTEGER = re.compile(r"[-+]?\d{1,4000}", re.ASCII)
WEIGHT = re.compile("(edge|arc)?(weight|wt|w|len|length|cost|distance|dist|value|capacity)")
"""What a column or an attribute that holds the weights may be called."""

_WHOLE = re.compile(r"([-+]?\d{1,19})(?:[.,](0*))?", re.ASCII)
_SCIENTIFIC = re.compile(r"[-+]?\d\.?\d{0,30}[eE][-+]?\d{1,3}", re.ASCII)


def whole_number(text: str, thousands: bool = False) -> int | None:
    """The 64-bit integer that is written as, say, 12, 12.0 or 1.2e+01; else None.

    Where a point or a comma may mark `thousands`, 12.000 is not plainly 12.
    """
    text = text.replace("−", "-")
    if (whole := _WHOLE.fullmatch(text)) and not (thousands and whole[2] == "000"):
        value = int(whole[1])
    elif _SCIENTIFIC.fullmatch(text) and float(text).is_integer():
        value = int(float(text))
    else:
        return None
    return value if -(1 << 63) <= value < 1 << 63 else None


def as_lengths(
    weights: Iterable[tuple[int, str]], file: GraphFile, thousands: bool = False
) -> Ints | None:
    """The lengths for these (line, weight) pairs; None, with a warning, if one is no integer."""
    lengths = []
    for line, text in weights:
        if (length := whole_number(text, thousands)) is None:
            message = f"the weight {text[:40]} is not plainly a 64-bit integer, so all arcs"
            file.assumptions[:] = [c for c in file.assumptions if not c.endswith("the lengths")]
            file.doubt(f"{message} get length 1", line)
            return None
        lengths.append(length)
    return np.array(lengths, np.int64)


def weight_key(keys: Iterable[str]) -> str | None:
    """The first of these names of attributes that means a weight."""
    return next((key for key in keys if WEIGHT.fullmatch(re.sub(r"[\W_]", "", key.lower()))), None)
