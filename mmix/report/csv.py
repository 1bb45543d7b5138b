"""CSV in which a name stays text: a spreadsheet takes none for a formula."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from mmix.errors import printable

Cell: TypeAlias = str | int | float | bool | None


def _spell(cell: Cell) -> str:
    if cell is None:
        return ""
    if not isinstance(cell, str):
        return str(cell).lower()
    text = printable(cell)
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def csv_text(headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> str:
    """The table as CSV. Give numbers as numbers; None is an empty cell, and True is `true`."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerows(map(_spell, row) for row in (headings, *rows))
    return buffer.getvalue()
