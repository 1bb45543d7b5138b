"""Files of numbers, as people save them. Every line is accounted for, or the file is refused."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mmix.errors import InputError
from mmix.graphbase.formats.arcs import are_consecutive
from mmix.graphbase.formats.edges.header import MAX_HEADING, column_places
from mmix.graphbase.formats.edges.table import split_table
from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.formats.hints import read_with_hints
from mmix.graphbase.read_options import ReadOptions
from mmix.inputs.arrays.array import Array
from mmix.inputs.number_text import is_number, whole_number

_PLAIN_COLUMN = re.compile(r"(?:-?[0-9]{1,18}+\n)++")
_GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2}(?:[,\u00a0\u202f]\d{3})+")
_CELL = re.compile(r'"([^"]*)"|([^,;\s]+(?:[\u00a0\u202f]\d{3})*)')
_GAP = re.compile(r"(?:^|[,;])\s*[,;][\s,;]*[^\s,;]")
_BRACKETS = re.compile(r"\A(\s*)[\[({](.*)[\])}];?\s*\Z", re.DOTALL)
# Excel begins some files with a line such as sep=; and writes errors such as #N/A into cells.
_COMMENT = re.compile(r"\Asep=.$|(^|[ \t])(#(?!N/A|[A-Z/0]+[!?])|%|//).*", re.MULTILINE)
_EMPTY_CELL = re.compile(r'^""$', re.MULTILINE)  # as a table of one column has it
_MISSING = ("na", "nan", "null", "none", "inf", "n/a")


class _Row(NamedTuple):
    line: int
    text: str
    cells: list[str]


def _rows(text: str) -> list[_Row]:
    lines = enumerate(text.split("\n"), 1)
    rows = (_Row(k, line, [a or b for a, b in _CELL.findall(line)]) for k, line in lines)
    return [row for row in rows if row.cells]


def _is_heading(row: _Row) -> bool:
    if re.fullmatch(r"\s*,0\s*", row.text):  # pandas calls a column without a name 0
        return True
    words = [cell for cell in row.cells if cell]
    return bool(words) and all(w[0].isalpha() and w.lower() not in _MISSING for w in words)


def _each_column(rows: list[_Row]) -> list[ReadOptions]:
    """The columns to try, if the rows are a table. Of other lines, one column would lose keys."""
    widths = {len(row.cells) for row in rows[1:]}
    return [ReadOptions(columns=k + 1) for k in range(min(*widths, 5))] if len(widths) == 1 else []


def _under_heading(file: GraphFile, rows: list[_Row]) -> list[_Row]:
    """The one column of keys in a table, which may also have a column that numbers the rows."""
    heading, *rows = rows
    file.assume(f"line {heading.line} is a heading")
    if not rows:
        raise file.error("the file has a heading, but no numbers", heading.line, "[] is empty")
    if all(len(row.cells) == 2 for row in rows) and are_consecutive([r.cells[0] for r in rows]):
        file.assume("column 1 has the numbers of the rows")
        return [_Row(row.line, row.cells[1], row.cells[1:]) for row in rows]
    has_columns = (
        len(heading.cells) > 1
        if file.options.separator
        else re.search(r"[,;\t]", heading.text.strip())
    )
    if has_columns and any(len(row.cells) > 1 for row in rows):
        message = "this table has several columns, and an array is one"
        advice = "choose the column of keys by its name"
        raise file.refusal(message, heading.line, *_each_column([heading, *rows]), advice=advice)
    return rows


def _refuse_grouped(file: GraphFile, rows: list[_Row]) -> None:
    """A column such as 1,200 and 87 could hold two numbers, or three."""
    wide = [row for row in rows if len(row.cells) > 1]
    if len(rows) > 1 and wide and all(_GROUPED.fullmatch(row.text.strip()) for row in wide):
        remedies = ReadOptions(separator=";"), ReadOptions(separator=",")
        raise file.refusal(
            "this could be one number or several",
            wide[0].line,
            *remedies,
            advice="take the commas out",
        )


def _without_count(file: GraphFile, rows: list[_Row]) -> list[_Row]:
    """The rows that hold keys. The first may hold their number."""
    first, *rest = rows
    count, is_wide = sum(len(row.cells) for row in rest), any(row.cells[1:] for row in rows)
    is_count = first.cells == [str(count)]
    if is_count and is_wide:
        file.assume(f"line {first.line} is the number of keys")
        return rest
    if is_count:
        file.assume(
            f"line {first.line} is a key, unless --skip {first.line} says that it counts them"
        )
    elif len(first.cells) < len(rest[0].cells):
        message = "this is read as keys, but is shorter than the next line, and may count its keys"
        remedies = ReadOptions(skip=first.line), ReadOptions(skip=0)
        file.caveat(
            message, first.line, *remedies, advice="begin each line that has no keys with #"
        )
    return rows


def _guessed_rows(file: GraphFile, rows: list[_Row]) -> list[_Row]:
    """The rows of keys, without any heading or count."""
    has_heading = _is_heading(rows[0]) and not all(map(is_number, rows[0].text.split(",")))
    if has_heading:
        rows = _under_heading(file, rows)
    if not file.options.separator:
        _refuse_grouped(file, rows)
    if len(rows) > 1 and not has_heading and file.options.skip is None:
        rows = _without_count(file, rows)
    if len(rows) > 1 and any(row.cells[1:] for row in rows):
        file.assume("the keys are read row by row")
    return rows


def _table_rows(file: GraphFile) -> list[_Row]:
    """The rows, cut as those of a list of arcs are."""
    table = split_table(file)
    table.unpack_bulk()
    return [_Row(row.line, "", row.fields) for row in table.rows]


def _chosen_column(file: GraphFile, rows: list[_Row]) -> list[_Row]:
    """The column that --columns gives. Above it may stand a heading, unless --skip is given."""
    chosen = file.options.chosen_columns()
    if len(chosen) != 1:
        raise InputError("for an array, --columns is the one column of keys")
    at = next(
        (k for k, row in enumerate(rows[:MAX_HEADING]) if column_places(chosen, row.cells)), None
    )
    if at is None:
        message, advice = f"no heading has `{chosen[0]}`", "give the name as the heading has it"
        raise file.refusal(message, rows[0].line, *_each_column(rows), advice=advice)
    (place,) = column_places(chosen, rows[at].cells)
    if all(len(row.cells) <= place for row in rows):
        message, advice = f"there is no column {place + 1}", "give the --separator"
        raise file.refusal(message, rows[0].line, *_each_column(rows), advice=advice)
    column = [_Row(row.line, "", row.cells[place : place + 1] or [""]) for row in rows[at:]]
    has_words = _is_heading(column[0]) or not rows[0].cells[0]  # or an index without a name
    if isinstance(chosen[0], str) or (file.options.skip is None and has_words):
        file.assume(f"line {column.pop(0).line} is a heading")
    file.assume(f"column {place + 1} has the keys")
    return column


def _missing(file: GraphFile, line: int) -> InputError:
    return file.error("a value is missing", line, "fill it in, or begin the line with `# `")


def _numbers(file: GraphFile, row: _Row, rows: list[_Row]) -> list[int]:
    cells = [cell.strip() for cell in row.cells]
    if "" in cells or _GAP.search(row.text):
        raise _missing(file, row.line)
    try:
        return [
            whole_number(re.sub(r"[,\s]", "", c) if _GROUPED.fullmatch(c) else c) for c in cells
        ]
    except ValueError as error:
        remedies = [ReadOptions(skip=row.line)] if row is rows[0] else []
        remedies += _each_column(rows) if len(cells) == len(rows[-1].cells) > 1 else []
        advice = "write the keys as whole numbers"
        raise file.refusal(str(error), row.line, *remedies, advice=advice) from None


def _key_rows(file: GraphFile) -> list[_Row]:
    options = file.options
    if empty := _EMPTY_CELL.search(file.text):
        raise _missing(file, file.line_at(empty.start()))
    if options.columns is not None or options.separator:
        rows = _table_rows(file)
    else:
        text, bracketed = _BRACKETS.subn(r"\1\2", _COMMENT.sub("", file.text))
        rows = _rows(text)
        if bracketed:
            return rows
    if not rows:
        raise file.error("the file has no numbers", None, "[] is empty")
    return _guessed_rows(file, rows) if options.columns is None else _chosen_column(file, rows)


def _read(file: GraphFile) -> Array:
    text, options = file.text.strip() + "\n", file.options
    is_plain = options.columns is None and not options.separator and _PLAIN_COLUMN.fullmatch(text)
    keys = np.fromstring(text, np.int64, sep="\n") if is_plain else None
    if keys is not None and keys[0] != len(keys) - 1:
        line = file.line_at(file.text.index(text[0]))
    else:
        rows = _key_rows(file)
        keys = np.array([x for row in rows for x in _numbers(file, row, rows)], np.int64)
        line = rows[0].line if rows else 0
    file.first_item = f"the first key is {keys[0]}, on line {line}" if len(keys) else None
    clauses = ["Read as numbers", *file.assumptions, file.first_item or "there is no key"]
    return Array(file.name, keys, read_as="; ".join(clauses), caveats=file.caveats)


def parse_keys(text: str, name: str, options: ReadOptions) -> Array:
    """The array in a file's text, whose `read_as` and `caveats` tell how it was read."""
    file = GraphFile(text.encode(errors="replace"), name, replace(options, encoding="utf-8"))
    return read_with_hints(file, _read)
