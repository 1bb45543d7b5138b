"""The end of a long edge list, where every line has one plain shape, is read in one go."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mmix.graphbase.formats.edges.splitting import SplitLine
from mmix.graphbase.graph import Ints

NUMERAL = r"(?:[1-9][0-9]{0,17}+|0)"

_LEAD = 1000  # plain lines that are left to the careful reader, to settle title and header
_WIDEST = 100  # a line with more fields may be a row of a matrix
_DECIMAL = r"-?[0-9]{1,19}+(?:\.[0-9]{1,30}+)?+(?:[eE][-+]?[0-9]{1,2}+)?+"
_WORD = r"[^\W_][\w.:/@+]{0,99}+(?:[-']\w{1,30}+){0,9}+"
_PHRASE = rf"(?:(?!\d){_WORD}(?: {_WORD}){{0,7}}+|{_WORD})"
_GAPS = (",", ", ", ";", "; ", "\t", " -> ", "->", " ")
_ALIGNED = ""  # any number of spaces


@dataclass(frozen=True)
class Bulk:
    """Lines with the same number of fields. `text` has a field to a line."""

    text: str
    line: int
    """Where it begins."""
    separator: str
    numeric: tuple[bool, ...]
    """For each column, whether it has only numerals."""

    @property
    def width(self) -> int:
        return len(self.numeric)

    @cached_property
    def size(self) -> int:
        return (self.text.count("\n") + 1) // self.width

    @cached_property
    def _numbers(self) -> Ints:
        """A row for each line, if all columns are numeric."""
        return np.fromstring(self.text, np.int64, sep=" ").reshape(-1, self.width)

    @cached_property
    def _fields(self) -> list[str]:
        return self.text.split("\n")

    def column(self, place: int) -> list[str]:
        return self._fields[place :: self.width]

    def integers(self, place: int) -> Ints:
        """A column that is numeric."""
        if all(self.numeric):
            return self._numbers[:, place]
        return np.fromstring(" ".join(self.column(place)), np.int64, sep=" ")

    def names(self, places: tuple[int, int]) -> set[str]:
        """What these two columns hold."""
        if all(self.numeric[k] for k in places):
            return set(map(str, np.union1d(*map(self.integers, places)).tolist()))
        return set().union(*map(self.column, places))

    def rows(self) -> list[SplitLine]:
        starts = enumerate(range(0, len(self._fields), self.width), self.line)
        return [SplitLine(line, self._fields[k : k + self.width]) for line, k in starts]


def _start_of_run(run: re.Pattern[str], text: str) -> int:
    """Where the last lines that `run` matches begin."""
    start = 0
    while (match := run.match(text, start)) and match.end() < len(text):
        start = text.index("\n", match.end()) + 1
    return start


def _shapes(last: str) -> Iterator[tuple[str, list[str]]]:
    """The plain shapes that a line may have: the gap between its fields, and their patterns.

    A column that ends with a numeral has only numerals, so a word among them gets a careful look.
    """
    for gap in (*_GAPS, _ALIGNED):
        fields = [field.strip('"\n') for field in last.split(gap or None)]
        if 2 <= len(fields) <= (2 if "->" in gap else _WIDEST):
            name = _PHRASE if gap[:1] in tuple(",;\t") else _WORD
            other = f"(?:{name}|{_DECIMAL})"
            yield gap, [NUMERAL if re.fullmatch(NUMERAL, field) else other for field in fields]


def divide(text: str) -> tuple[str, Bulk | None]:
    """The part of a text that needs care, and the rest. The text ends with one newline."""
    if text.count("\n") <= 2 * _LEAD:
        return text, None
    last = text[text.rfind("\n", 0, -1) + 1 :]
    for gap, patterns in _shapes(last):
        joint, margin = (gap, "") if gap else (" ++", " *+")
        cells = joint.join(f'(?:{pattern}|"{pattern}")' for pattern in patterns)
        line = f"(?:{margin}{cells}{margin}\n)"
        if not re.fullmatch(line, last):
            continue
        start = _start_of_run(re.compile(f"{line}*+"), text)
        if lead := re.compile(f"{line}{{{_LEAD}}}+(?!\\Z)").match(text, start):
            head, rest = text[: lead.end()], text[lead.end() : -1].replace('"', "")
            rest = rest.replace(gap, "\n") if gap else "\n".join(rest.split())
            separator = gap.strip(" ") or " "
            numeric = tuple(pattern == NUMERAL for pattern in patterns)
            return head, Bulk(rest, head.count("\n") + 1, separator, numeric)
    return text, None
