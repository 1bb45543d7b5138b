"""The boxes that vertices are drawn as. Throughout this package a point is a complex number."""

from __future__ import annotations

import math
import unicodedata
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from mmix.errors import printable

Points = NDArray[np.complex128]
Reals = NDArray[np.float64]

RADIUS = 16.0
FONT_SIZE = 15
_LONGEST_LABEL = 24


def unit(angle: float | Reals) -> Points:
    """The unit vector at an angle. It avoids C's `cexp`, which not every platform has."""
    return np.asarray(np.cos(angle) + 1j * np.sin(angle))


def label(name: str) -> str:
    """A name as it is drawn."""
    text = printable(name)
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


def _advance(character: str) -> float:
    """A generous guess at a character's width in a sans-serif font, in ems."""
    if unicodedata.combining(character):
        return 0
    if character in "MWmw@%…" or unicodedata.east_asian_width(character) in "WF":
        return 1
    if character in " .,:;'!|()[]fijlrtI":
        return 0.38
    return 0.74 if character.isupper() else 0.62


def half_width(text: str) -> float:
    """That of the box for a label: a circle's, unless the label needs more."""
    needed = math.ceil(FONT_SIZE * sum(map(_advance, text)) / 2 + 4)
    return RADIUS if needed <= RADIUS + 1 else needed + 3.0


@dataclass(frozen=True)
class Boxes:
    """Each box is all that lies within RADIUS of a horizontal spine through its centre."""

    centres: Points
    half_widths: Reals

    def clearance(self, points: Points, which: int | NDArray[np.intp]) -> Reals:
        """How far points are outside a box, or each of several along a last axis."""
        offset = points - self.centres[which]
        across = np.maximum(abs(offset.real) - (self.half_widths[which] - RADIUS), 0)
        distance: Reals = np.hypot(across, offset.imag)
        return distance - RADIUS
