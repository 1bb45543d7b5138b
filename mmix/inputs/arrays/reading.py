"""Files of numbers, as people save them. Every line is accounted for, or the file is refused."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from mmix.errors import Diagnostic, InputError
from mmix.graphbase.graph import Ints
from mmix.inputs.number_text import is_number, whole_number

_PLAIN_COLUMN = re.compile(r"(?:-?[0-9]{1,18}+\n)++")
_GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2}(?:[,\u00a0\u202f]\d{3})+")
_CELL = re.compile(r'"([^"]*)"|([^,;\s]+(?:[\u00a0\u202f]\d{3})*)')
_GAP = re.compile(r"(?:^|[,;])\s*[,;][\s,;]*[^\s,;]")
_BRACKETS = re.compile(r"\A(\s*)[\[({](.*)[\])}];?\s*\Z", re.DOTALL)
# Excel begins some files with a line such as sep=; and writes errors such as #N/A into cells.
_COMMENT = re.compile(r"\Asep=.$|(^|[ \t])(#(?!N/A|[A-Z/0]+[!?])|%|//).*", re.MULTILINE)
_MISSING = ("na", "nan", "null", "none", "inf", "n/a")


class _Row(NamedTuple):
    line: int
    text: str
    cells: list[str]


def _rows(text: str) -> list[_Row]:
    lines = enumerate(text.split("\n"), 1)
    rows = (_Row(k, line, [a or b for a, b in _CELL.findall(line)]) for k, line in lines)
    return [row for row in rows if row.cells]


def _refusal(message: str, file: str, row: _Row, hint: str | None = None) -> InputError:
    return InputError(Diagnostic(message, file, row.line, text=row.text, hint=hint))


def _is_heading(row: _Row) -> bool:
    if re.fullmatch(r"\s*,0\s*", row.text):  # pandas calls a column without a name 0
        return True
    words = [cell for cell in row.cells if cell]
    return all(w[0].isalpha() and w.lower() not in _MISSING for w in words)


def _under_heading(rows: list[_Row], file: str) -> tuple[list[_Row], str]:
    """The one column of keys in a table, which may also have a column that numbers the rows."""
    heading, *rows = rows
    note = f"Line {heading.line} was read as a heading"
    if not rows:
        raise _refusal("the file has a heading, but no numbers", file, heading, "[] is empty")
    if all(len(row.cells) == 2 for row in rows):
        firsts = [row.cells[0] for row in rows]
        if any(firsts == list(map(str, range(k, k + len(rows)))) for k in (0, 1)):
            rows = [_Row(row.line, row.cells[1], row.cells[1:]) for row in rows]
            return rows, f"{note}, and the first column as the numbers of the rows."
    if re.search(r"[,;\t]", heading.text.strip()) and any(len(row.cells) > 1 for row in rows):
        hint = "keep only the column of keys"
        raise _refusal("this table has several columns, and an array is one", file, heading, hint)
    return rows, f"{note}."


def _refuse_grouped(rows: list[_Row], file: str) -> None:
    """A column such as 1,200 and 87 could hold two numbers, or three."""
    grouped = [row for row in rows if len(row.cells) > 1 and _GROUPED.fullmatch(row.text.strip())]
    if len(rows) > 1 and grouped and sum(len(row.cells) > 1 for row in rows) == len(grouped):
        hint = "take the commas out, or put a space after each"
        raise _refusal("this could be one number or several", file, grouped[0], hint)


def _arrangement(rows: list[_Row]) -> tuple[list[_Row], str | None]:
    """The rows that hold keys, and what had to be assumed about them."""
    if len(rows) < 2:
        return rows, None
    first, rest = rows[0], rows[1:]
    count, wide = sum(len(row.cells) for row in rest), any(len(row.cells) > 1 for row in rows)
    if first.cells == [str(count)]:
        if wide:
            return rest, f"Line {first.line} was read as the number of keys."
        return rows, f"Line {first.line} was read as a key; if it counts the keys, begin it with #."
    return rows, "The numbers were read row by row." if wide else None


def _numbers(row: _Row, file: str) -> list[int]:
    if _GAP.search(row.text):
        raise _refusal("a number is missing between two separators", file, row)
    try:
        cells = (cell.strip() for cell in row.cells)
        return [
            whole_number(re.sub(r"[,\s]", "", c) if _GROUPED.fullmatch(c) else c) for c in cells
        ]
    except ValueError as error:
        raise _refusal(str(error), file, row, "keys are whole numbers") from None


def parse_keys(text: str, file: str) -> tuple[Ints, str | None]:
    """The keys in a file's text, and a note on whatever had to be assumed."""
    if _PLAIN_COLUMN.fullmatch(text.rstrip() + "\n"):
        keys = np.fromstring(text, np.int64, sep="\n")
        if keys[0] != len(keys) - 1 and len(keys) > 1:
            return keys, None
    text = _COMMENT.sub("", text)
    text, bracketed = _BRACKETS.subn(r"\1\2", text)
    rows, notes = _rows(text), []
    if not bracketed:
        if not rows:
            raise InputError(Diagnostic("the file has no numbers", file, hint="[] is empty"))
        if _is_heading(rows[0]) and not all(map(is_number, rows[0].text.split(","))):
            rows, heading = _under_heading(rows, file)
            notes.append(heading)
        _refuse_grouped(rows, file)
        if not notes:
            rows, note = _arrangement(rows)
            notes += filter(None, [note])
    numbers = [number for row in rows for number in _numbers(row, file)]
    return np.array(numbers, np.int64), " ".join(notes) or None
