"""The end of a long edge list, where every line has one plain shape, is read in one go."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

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


class Bulk(NamedTuple):
    """Lines with the same number of fields, from `line` on. A column of numerals is an array."""

    line: int
    separator: str
    columns: list[Ints | list[str]]

    def texts(self, place: int) -> list[str]:
        column = self.columns[place]
        return column if isinstance(column, list) else list(map(str, column.tolist()))

    def names(self, place: int) -> set[str]:
        column = self.columns[place]
        return set(column if isinstance(column, list) else map(str, np.unique(column).tolist()))

    def rows(self) -> list[SplitLine]:
        lines = zip(*map(self.texts, range(len(self.columns))), strict=True)
        return [SplitLine(line, list(fields)) for line, fields in enumerate(lines, self.line)]


def _columns(text: str, patterns: list[str]) -> list[Ints | list[str]]:
    """The columns with these patterns, from a text that has a field to a line."""
    width = len(patterns)
    if set(patterns) == {NUMERAL}:
        return list(np.fromstring(text, np.int64, sep=" ").reshape(-1, width).T)
    fields = text.split("\n")
    columns = (fields[place::width] for place in range(width))
    return [
        np.fromstring(" ".join(column), np.int64, sep=" ") if pattern == NUMERAL else column
        for column, pattern in zip(columns, patterns, strict=True)
    ]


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
        last_run = max(run.start() for run in re.finditer(f"(?m)^{line}++", text))
        if lead := re.compile(f"{line}{{{_LEAD}}}+(?!\\Z)").match(text, last_run):
            head, rest = text[: lead.end()], text[lead.end() : -1].replace('"', "")
            rest = rest.replace(gap, "\n") if gap else "\n".join(rest.split())
            return head, Bulk(head.count("\n") + 1, gap.strip(" ") or " ", _columns(rest, patterns))
    return text, None
