"""Tells the title and the header of an edge list from its data."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass

from mmix.graphbase.formats.edges.splitting import INTEGER, NUMBER, SplitLine
from mmix.graphbase.formats.notes import note

_MAX_HEADING = 30  # rows
_ROLES = (
    re.compile("source|src|from|tail|start|origin|parent|predecessor|caller|von|1"),
    re.compile("target|tgt|dst|dest|destination|to|tip|head|end|child|successor|callee|nach|2"),
    re.compile("(edge|arc)?(weight|wt|w|len|length|cost|distance|dist|value|capacity)"),
)
_FILLER = re.compile(r"node|vertex|name|id|\(.*|[\W_]")
_AS_DATA = "if it is, begin the line with #; if it is data, move it further down"


@dataclass(frozen=True)
class Columns:
    """Where a row has what. Without a header a weight is optional, and nothing may follow it."""

    tail: int = 0
    tip: int = 1
    weight: int | None = 2
    header: tuple[str, ...] = ()

    @property
    def width(self) -> int:
        return len(self.header)


def _columns(row: SplitLine) -> Columns | None:
    """The columns, if the row reads as a header."""
    words = ["" if NUMBER.fullmatch(f) else _FILLER.sub("", f.lower()) for f in row.fields]
    tail, tip, weight = (
        next((k for k, word in enumerate(words) if role.fullmatch(word)), None) for role in _ROLES
    )
    if tail is not None and tip is not None:
        return Columns(tail, tip, weight, tuple(row.fields))
    if weight == 2 and len(words) == 3 and not any(map(NUMBER.fullmatch, row.fields)):
        return Columns(header=tuple(row.fields))
    return None


def _numeric(row: SplitLine) -> bool:
    return all(map(INTEGER.fullmatch, row.fields[:2]))


def _well_formed(row: SplitLine) -> bool:
    weighted = len(row.fields) == 3 and bool(NUMBER.fullmatch(row.fields[2]))
    return row.whole is None and (len(row.fields) < 3 or weighted)


def _strangers(rows: list[SplitLine]) -> list[SplitLine]:
    """The first rows, as far as they have nothing to do with the others."""
    uses = Counter(field for row in rows for field in set(row.fields))
    for k, row in enumerate(rows[:_MAX_HEADING]):
        shared = [uses[field] > 1 for field in row.fields[:2]]
        if not _columns(row) and (_numeric(row) or (any if _well_formed(row) else all)(shared)):
            return rows[:k]
    return rows[:_MAX_HEADING]


def _after_header(rows: list[SplitLine], file: str) -> tuple[list[SplitLine], Columns] | None:
    for k, row in enumerate(_strangers(rows)):
        if columns := _columns(row):
            rest = [other for other in rows[k + 1 :] if other.fields != row.fields]
            ends = {row.fields[columns.tail], row.fields[columns.tip]}
            if _well_formed(row) and any(ends.intersection(other.fields) for other in rest):
                message = "this looks like a header, but is read as an arc: its names recur"
                note(message, file, row.line, "if it is a header, begin the line with #")
                return rows, Columns()
            return rest, columns
    return None


def _after_title(rows: list[SplitLine], file: str) -> list[SplitLine]:
    """Rows are a title if they cannot be data, or are words while all the data are integers."""
    count = len(_strangers(rows))
    integers = len(rows) - count > 1 and all(map(_numeric, rows[count:]))
    if not integers:
        sound = (k for k, row in enumerate(rows[: count + 1]) if _well_formed(row))
        count = next(sound, 0)
    for row in rows[:count]:
        if _well_formed(row) or not integers:
            shown = (row.whole or " ".join(row.fields))[:60]
            note(f"`{shown}` is taken for a title or header", file, row.line, _AS_DATA)
    return rows[count:]


def without_heading(rows: list[SplitLine], file: str) -> tuple[list[SplitLine], Columns]:
    """The rows of data, and their columns."""
    return _after_header(rows, file) or (_after_title(rows, file), Columns())
