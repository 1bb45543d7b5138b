"""The end of a long edge list, where every line has one plain shape, is read in one go."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from mmix.graphbase.graph import Ints

_LEAD = 1000  # plain lines that are left to the careful reader, to settle title and header
_NAME = r"\w[\w.:/@]{0,200}+"
_NUMERAL = r"(?:[1-9][0-9]{0,17}+|0)"
_SEPARATOR = r"( *+(?:->|[,;\t]) *+| ++)"
_LAST_LINE = re.compile(rf"{_NAME}{_SEPARATOR}{_NAME}(\1{_NUMERAL})?")


@dataclass(frozen=True)
class Bulk:
    """Lines `tail tip` or `tail tip weight`, with spaces between."""

    text: str
    weighted: bool
    numeric: bool

    def numbers(self) -> tuple[Ints, Ints | None]:
        """Tail, tip, tail, tip, ..., and the weights, if all are `numeric`."""
        table = np.fromstring(self.text, np.int64, sep=" ").reshape(-1, 2 + self.weighted)
        return table[:, :2].ravel(), table[:, 2] if self.weighted else None

    def words(self) -> tuple[list[str], Ints | None]:
        """Tail, tip, tail, tip, ..., and the weights."""
        fields = self.text.split()
        if not self.weighted:
            return fields, None
        weights = np.array(list(map(int, fields[2::3])), np.int64)
        del fields[2::3]
        return fields, weights


def _lines(name: str, separator: str, weighted: bool, repeat: str) -> re.Pattern[str]:
    line = re.escape(separator).join([name, name, _NUMERAL][: 2 + weighted])
    return re.compile(rf"(?:{line}\n){repeat}+")


def _start_of_run(run: re.Pattern[str], text: str) -> int:
    """Where the last lines that `run` matches begin."""
    start = 0
    while (match := run.match(text, start)) and match.end() < len(text):
        start = text.index("\n", match.end()) + 1
    return start


def divide(text: str) -> tuple[str, Bulk | None]:
    """The part of a text that needs care, and the rest. The text ends with one newline."""
    last = _LAST_LINE.fullmatch(text, text.rfind("\n", 0, -1) + 1, len(text) - 1)
    if not last:
        return text, None
    separator, weighted = last[1], bool(last[2])
    for name in (_NUMERAL, _NAME):
        start = _start_of_run(_lines(name, separator, weighted, "*"), text)
        if lead := _lines(name, separator, weighted, f"{{{_LEAD}}}").match(text, start):
            rest = text[lead.end() :].replace(separator, " ")
            return text[: lead.end()], Bulk(rest, weighted, name == _NUMERAL) if rest else None
    return text, None
