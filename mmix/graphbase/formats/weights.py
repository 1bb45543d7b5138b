"""Weights in a file become the lengths of arcs, which are integers."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

import numpy as np

from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.graph import Ints

NUMBER = re.compile(r"[-+−]?(?:\d[\d.,]*+|\.\d++)(?:[eE][-+]?\d++)?", re.ASCII)
INTEGER = re.compile(r"[-+]?\d{1,4000}", re.ASCII)
WEIGHT = re.compile("(edge|arc)?(weight|wt|w|len|length|cost|distance|dist|value|capacity)")
"""What a column or an attribute that holds the weights may be called."""

_DECIMAL = re.compile(r"[-+]?(?:\d{1,40}\.?\d{0,40}|\.\d{1,40})(?:[eE][-+]?\d{1,3})?", re.ASCII)
_DECIMAL_COMMA = re.compile(r",(?!000$)0*$")
_THOUSANDS = re.compile(r"[-+]?\d+\.000")


@lru_cache(10_000)
def whole_number(text: str, thousands: bool = False) -> int | None:
    """The 64-bit integer that is written as, say, 12, 12.0, 12,0 or 1.2e+01; else None.

    12,000 is not plainly 12. Nor is 12.000, where a point may mark `thousands`.
    """
    if len(text) < 19 and text.isascii() and text.isdigit():
        return int(text)
    text = _DECIMAL_COMMA.sub("", text.replace("−", "-"))
    if not _DECIMAL.fullmatch(text) or (thousands and _THOUSANDS.fullmatch(text)):
        return None
    value = Decimal(text)
    return int(value) if -(1 << 63) <= value < 1 << 63 and value == int(value) else None


def warn_of_weight(file: GraphFile, line: int, weight: str) -> None:
    clause = f"the weight {weight[:40]} is not plainly a 64-bit integer, so all arcs get length 1"
    file.warn(clause, line)


def as_lengths(
    weights: Iterable[tuple[int, str]], file: GraphFile, thousands: bool = False
) -> Ints | None:
    """The lengths for these (line, weight) pairs; None, with a warning, if one is no integer."""
    lengths = []
    for line, text in weights:
        if (length := whole_number(text, thousands)) is None:
            warn_of_weight(file, line, text)
            return None
        lengths.append(length)
    return np.array(lengths, np.int64)


@lru_cache(1000)
def means_weight(key: str) -> bool:
    """Whether an attribute of this name holds a weight."""
    return bool(WEIGHT.fullmatch(re.sub(r"[\W_]", "", key.lower())))
