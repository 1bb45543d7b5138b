"""The end of a long edge list, where every line has one plain shape, is read in one go."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mmix.graphbase.graph import Ints

_LEAD = 1000  # plain lines that are left to the careful reader, to settle title and header
_WIDEST = 100  # a line with more fields may be a row of a matrix
_NUMERAL = r"(?:[1-9][0-9]{0,17}+|0)"
_DECIMAL = r"-?[0-9]{1,19}+(?:\.[0-9]{1,30}+)?+(?:[eE][-+]?[0-9]{1,2}+)?+"
_WORD = r"[^\W_][\w.:/@+]{0,99}+(?:[-']\w{1,30}+){0,9}+"
_PHRASE = rf"(?:(?!\d){_WORD}(?: {_WORD}){{0,7}}+|{_WORD})"
_SEPARATORS = (",", ", ", ";", "; ", "\t", " -> ", "->", " ")
_ALIGNED = ""  # any number of spaces


@dataclass(frozen=True)
class Bulk:
    """The tail, tip and any plain weight of each arc, a field to a line."""

    text: str
    line: int
    """Where it begins."""
    weighted: bool
    numeric: bool
    decimals: Sequence[str] = ()
    """The weights, if some are not plain; they are then not in `text`."""

    @classmethod
    def of(cls, text: str, line: int, width: int, name: str, weight: str | None) -> Bulk:
        """The bulk whose names and weights have these patterns. Further fields are dropped."""
        if weight != _DECIMAL and width <= 3:
            return cls(text, line, weight is not None, name == _NUMERAL)
        fields = text.split("\n")
        decimals = fields[2::width] if weight == _DECIMAL else []
        for left in range(width, 2 if decimals else 3, -1):
            del fields[left - 1 :: left]
        return cls("\n".join(fields), line, not decimals, name == _NUMERAL, decimals)

    def without_weights(self) -> Bulk:
        text = "\n".join(self.words()[0]) if self.weighted else self.text
        return Bulk(text, self.line, False, self.numeric)

    @cached_property
    def arcs(self) -> int:
        return (self.text.count("\n") + 1) // (2 + self.weighted)

    def names(self) -> set[str]:
        if self.numeric:
            return set(map(str, np.unique(self.numbers[0]).tolist()))
        return set(self.words()[0])

    @cached_property
    def numbers(self) -> tuple[Ints, Ints | None]:
        """Tail, tip, tail, tip, ..., and the weights, if all are `numeric`."""
        table = np.fromstring(self.text, np.int64, sep=" ").reshape(-1, 2 + self.weighted)
        return table[:, :2].ravel(), table[:, 2] if self.weighted else None

    def words(self) -> tuple[list[str], Ints | None]:
        """Tail, tip, tail, tip, ..., and the weights."""
        fields = self.text.split("\n")
        if not self.weighted:
            return fields, None
        weights = np.array(list(map(int, fields[2::3])), np.int64)
        del fields[2::3]
        return fields, weights


def _start_of_run(run: re.Pattern[str], text: str) -> int:
    """Where the last lines that `run` matches begin."""
    start = 0
    while (match := run.match(text, start)) and match.end() < len(text):
        start = text.index("\n", match.end()) + 1
    return start


def _shapes(last: str) -> Iterator[tuple[str, str, str | None, int]]:
    """The plain shapes that a line may have: separator, patterns of name and weight, and width."""
    for separator in (*_SEPARATORS, _ALIGNED):
        width = len(last.split(separator or None))
        for name in (_NUMERAL, _PHRASE if separator[:1] in tuple(",;\t") else _WORD):
            weights = () if width < 2 else (None,) if width == 2 else (_NUMERAL, _DECIMAL)
            yield from ((separator, name, weight, width) for weight in weights)


def divide(text: str) -> tuple[str, Bulk | None]:
    """The part of a text that needs care, and the rest. The text ends with one newline."""
    if text.count("\n") <= 2 * _LEAD:
        return text, None
    last = text[text.rfind("\n", 0, -1) + 1 :]
    for separator, name, weight, width in _shapes(last):
        if width > _WIDEST:
            break
        fields = [f'(?:{field}|"{field}")' for field in (name, name, weight) if field]
        joint, margin = (separator, "") if separator else (" ++", " *+")
        further = f"(?:{joint}(?:{_WORD}|{_DECIMAL})){{{width - 3}}}" if width > 3 else ""
        line = f"(?:{margin}{joint.join(fields)}{further}{margin}\n)"
        if not re.fullmatch(line, last):
            continue
        start = _start_of_run(re.compile(f"{line}*+"), text)
        if lead := re.compile(f"{line}{{{_LEAD}}}+(?!\\Z)").match(text, start):
            head, rest = text[: lead.end()], text[lead.end() : -1].replace('"', "")
            rest = rest.replace(separator, "\n") if separator else "\n".join(rest.split())
            return head, Bulk.of(rest, head.count("\n") + 1, width, name, weight)
    return text, None
