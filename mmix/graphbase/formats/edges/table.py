"""A file as lines of fields, before anything is made of them."""

from __future__ import annotations

import csv
from dataclasses import dataclass, field

from mmix.graphbase.formats.edges import EXACT
from mmix.graphbase.formats.edges.brackets import bracketed_rows, is_bracketed
from mmix.graphbase.formats.edges.bulk import Bulk, divide
from mmix.graphbase.formats.edges.comma_separated import csv_rows, first_mark
from mmix.graphbase.formats.edges.header import MAX_HEADING, find_header, is_header
from mmix.graphbase.formats.edges.splitting import (
    SplitLine,
    Splitter,
    normalized,
    tell_comments,
    tidied,
    usual_separator,
)
from mmix.graphbase.formats.graph_file import GraphFile


@dataclass
class Table:
    """The lines in `bulk` follow `rows`, and have the shape of the last of those."""

    file: GraphFile
    rows: list[SplitLine]
    separator: str = " "
    comments: list[int] = field(default_factory=list)
    """The lines with a comment that might be data."""
    is_csv: bool = False
    bracketed: bool = False
    exact: bool = False
    bulk: Bulk | None = None
    format: str | None = None
    """What the user asked for."""

    @property
    def size(self) -> int:
        """The number of lines."""
        return len(self.rows) + (self.bulk.arcs if self.bulk else 0)

    def names(self, start: int) -> set[str]:
        """What the first two columns hold, from `rows[start]` on."""
        names = {name for row in self.rows[start:] for name in row.fields[:2]}
        return names | self.bulk.names() if self.bulk else names

    def without_bulk(self) -> Table:
        """The same lines, all as rows."""
        if not self.bulk:
            return self
        whole = split_table(self.file, self.format, in_bulk=False)
        whole.rows = [row for row in whole.rows if row.line >= self.rows[0].line]
        self.comments = whole.comments
        return whole

    def tell_comments(self) -> None:
        tell_comments(self.file, self.comments)


def _header_line(lines: list[str], delimiter: str) -> int | None:
    """The first line that reads as a header, or may be the one that pandas writes."""
    for line, text in enumerate(lines[: 10 * MAX_HEADING], 1):
        fields = [field.strip(" \"'") for field in text.split(delimiter)]
        commented = text.lstrip().startswith(("#", "%", "//")) and fields[0] != "#"
        known = is_header(SplitLine(line, fields)) or (line == 1 and fields[:2] == ["0", "1"])
        if known and not commented:
            return line
    return None


def _as_csv(file: GraphFile, text: str, format: str | None) -> Table | None:
    """The table, if the user says that it is CSV, or it has a header and keeps CSV's rules."""
    lines = text.split("\n")
    delimiter = usual_separator([line for line in lines[:3000] if not line.startswith("# ")])
    if format == "csv" and delimiter not in ";\t|":
        delimiter = ","
    elif delimiter not in ",;\t":
        return None
    start = _header_line(lines, delimiter)
    if start is None and format is None:
        return None
    above = Splitter(file, "\n".join(lines[: (start or 1) - 1]))
    try:
        rows, comments = csv_rows(lines, start or 1, delimiter)
    except csv.Error:
        return None  # the other way of splitting either reads it or names the fault
    if rows and "(" in text and any(len(row.fields) > len(rows[0].fields) + 1 for row in rows):
        return None  # names such as (1,2), without quotes
    mark = first_mark(lines, rows[1:]) if start else None
    if mark and format == "header":
        return None
    rows = tidied(above.rows(delimiter) + rows, lines, delimiter)
    if format is None and find_header(rows, delimiter) is None:
        return None
    if mark and format is None:
        hint = "give --input-format header if they begin comments, or --input-format csv if not"
        file.doubt(f"#, % and // are taken for text, as on line {mark}", mark, hint)
    return Table(file, rows, delimiter, above.comments + comments, is_csv=True)


def split_table(file: GraphFile, format: str | None, in_bulk: bool = True) -> Table:
    """The table in a file. `format` is what it is known to be, if anything."""
    text = file.text.rstrip() + "\n"
    exact = text[: text.index("\n")].strip() == EXACT
    text = text if exact else normalized(text)
    if format == "pairs" or (format in (None, "matrix") and is_bracketed(text)):
        return Table(file, bracketed_rows(file, text), bracketed=True)
    text, bulk = divide(text) if in_bulk else (text, None)
    splitter = Splitter(file, text)
    if exact:
        table = Table(file, splitter.exact_rows(), exact=True)
    elif format in (None, "csv", "header") and (found := _as_csv(file, text, format)):
        table = found
    else:
        table = Table(file, splitter.rows(), splitter.separator, splitter.comments)
    table.bulk, table.format = bulk, format
    return table
