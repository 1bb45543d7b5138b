"""A file as lines of fields, before anything is made of them."""

from __future__ import annotations

import csv
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from mmix.graphbase.formats.edges import EXACT
from mmix.graphbase.formats.edges.brackets import bracketed_rows, is_bracketed
from mmix.graphbase.formats.edges.bulk import Bulk, divide
from mmix.graphbase.formats.edges.comma_separated import csv_rows, first_mark
from mmix.graphbase.formats.edges.header import (
    MAX_HEADING,
    Columns,
    find_header,
    is_header,
    is_numeric,
)
from mmix.graphbase.formats.edges.splitting import (
    SplitLine,
    Splitter,
    normalized,
    tidied,
    usual_separator,
)
from mmix.graphbase.formats.graph_file import GraphFile, Unreadable
from mmix.graphbase.read_options import ReadOptions, as_format

_DELIMITERS = (",", ";", "\t")


@dataclass
class Table:
    """The lines in `bulk` follow `rows`. Readers take titles, headers and counts off `rows`."""

    file: GraphFile
    rows: list[SplitLine]
    separator: str = " "
    comments: list[int] = field(default_factory=list)
    """The lines with a comment that might be data."""
    is_csv: bool = False
    bracketed: bool = False
    exact: bool = False
    bulk: Bulk | None = None
    columns: Columns = field(default_factory=Columns)

    @property
    def size(self) -> int:
        """The number of lines."""
        return len(self.rows) + (self.bulk.size if self.bulk else 0)

    def row_names(self, start: int = 0) -> set[str]:
        """The tails and tips in `rows[start:]`."""
        return {name for row in self.rows[start:] for name in self.columns.ends(row)}

    def names(self, start: int) -> set[str]:
        """Those, and the tails and tips in the bulk."""
        names = self.row_names(start)
        if self.bulk and max(self.columns.tail, self.columns.tip) < self.bulk.width:
            names |= self.bulk.names((self.columns.tail, self.columns.tip))
        return names

    def unpack_bulk(self) -> None:
        """Make rows of the lines in `bulk`."""
        if self.bulk:
            self.rows, self.bulk = self.rows + self.bulk.rows(), None

    def arcs(self) -> Iterator[tuple[int, list[str]]]:
        """The line, and the tail and tip, of each row that has both."""
        found = ((row.line, self.columns.ends(row)) for row in self.rows)
        return ((line, ends) for line, ends in found if len(ends) == 2)

    def remedies(self, option: str, line: int) -> list[ReadOptions]:
        """What to try, if a line shows that the guess in place of this option may be wrong."""
        if option == "skip":
            counts = [as_format("counts")] if is_numeric(self.rows[0]) else [as_format("header")]
            return [*counts, ReadOptions(skip=line)]
        lists = (
            [as_format("adjacency")]
            if len({row.fields[0] for row in self.rows}) == self.size
            else []
        )
        if option == "separator":
            text = self.file.text.split("\n", line)[line - 1]
            marks = [mark for mark in "\t,;|/: -" if mark in text and mark not in self.separator]
            return lists if self.separator == "->" else [ReadOptions(separator=x) for x in marks]
        width = len(self.rows[-1].fields)
        columns = ["1,2" if self.columns.tail else "2,3,4" if width > 3 else "2,3"]
        columns += ["1,3"] if width == 3 else []
        chosen = [ReadOptions(columns=x) for x in (*columns, self.columns.numbers())]
        return [
            as_format("matrix"),
            *(lists if width > 2 and not self.columns.header else []),
            *chosen,
        ]

    def tell_comments(self) -> None:
        if lines := self.comments:
            where = f"line {min(lines)}" + (f" and {len(lines) - 1:,} more" if lines[1:] else "")
            self.file.assume(f"a comment is left out on {where}")


def _warn_of_marks(file: GraphFile, line: int | None, other_format: str) -> None:
    if line and not file.options.input_format:
        clause = f"#, % and // are taken for text, as on line {line}"
        file.warn(clause, line, as_format(other_format), as_format("csv"))


def _separated(file: GraphFile, text: str, separator: str) -> Table:
    """The table by the rules of CSV, with this separator. Quotes that break the rules are text."""
    lines = text.split("\n")
    try:
        rows, comments = csv_rows(lines, 1, separator)
    except csv.Error:
        file.assume("quotes are taken for text, since some are out of place")
        rows, comments = csv_rows(lines, 1, separator, quotes=False)
    is_csv = separator in _DELIMITERS
    return Table(file, rows, separator, [k for k in comments if rows and k > rows[0].line], is_csv)


def _header_line(lines: list[str], delimiter: str) -> int | None:
    """The first line that reads as a header, or may be the one that pandas writes."""
    for line, text in enumerate(lines[: 10 * MAX_HEADING], 1):
        fields = [field.strip(" \"'") for field in text.split(delimiter)]
        commented = text.lstrip().startswith(("#", "%", "//")) and fields[0] != "#"
        known = is_header(SplitLine(line, fields)) or (line == 1 and fields[:2] == ["0", "1"])
        if known and not commented:
            return line
    return None


def _under_header(file: GraphFile, lines: list[str], delimiter: str) -> Table | None:
    """The table, if it has a header and keeps the rules of CSV from there on."""
    if (start := _header_line(lines, delimiter)) is None:
        return None
    above = Splitter(file, "\n".join(lines[: start - 1]))
    try:
        rows, comments = csv_rows(lines, start, delimiter, find_odd=True)
    except csv.Error:
        return None  # the other way of splitting either reads it or names the fault
    if any(len(row.fields) > len(rows[0].fields) + 1 and "(" in row.fields[0] for row in rows):
        return None  # names such as (1,2), without quotes
    mark = first_mark(lines, rows[1:])
    rows = tidied(above.rows(delimiter) + rows, lines, delimiter)
    if (mark and file.options.input_format == "header") or find_header(rows, delimiter) is None:
        return None
    _warn_of_marks(file, mark, "header")
    return Table(file, rows, delimiter, above.comments + comments, is_csv=True)


def _as_csv(file: GraphFile, text: str) -> Table | None:
    """The table, if the options call for the rules of CSV, or it keeps them under a header."""
    options, lines = file.options, text.split("\n")
    format = options.input_format
    usual = usual_separator([line for line in lines[:3000] if not line.startswith("# ")])
    delimiter = options.delimiter
    if not delimiter and options.columns is not None and usual in _DELIMITERS:
        delimiter = usual
    if delimiter:
        table = _separated(file, text, delimiter)
        _warn_of_marks(file, first_mark(lines, table.rows), "csv")
        return table
    if format == "csv":
        delimiter = usual if usual in (*_DELIMITERS, "|") else ","
        return _under_header(file, lines, delimiter) or _separated(file, text, delimiter)
    if format not in (None, "header"):
        return None
    if usual in _DELIMITERS and (found := _under_header(file, lines, usual)):
        return found
    found = _under_header(file, lines, ",") if usual != "," else None
    is_regular = found and all("," in lines[row.line - 1] for row in found.rows)
    return found if is_regular else None


def _cut(file: GraphFile, text: str, exact: bool) -> Table:
    splitter = Splitter(file, text)
    if exact:
        return Table(file, splitter.exact_rows(), exact=True)
    if table := _as_csv(file, text):
        return table
    try:
        return Table(file, splitter.rows(), splitter.separator, splitter.comments)
    except Unreadable:  # a quote is not closed on its line, but CSV allows that
        lines = text.split("\n")
        separator = usual_separator(lines)
        with suppress(csv.Error):
            rows, comments = csv_rows(lines, 1, separator)
            if separator in _DELIMITERS and len({len(row.fields) for row in rows}) == 1:
                return Table(file, rows, separator, comments, is_csv=True)
        raise


def split_table(file: GraphFile) -> Table:
    """The table in a file."""
    options, text = file.options, file.text.rstrip() + "\n"
    format = options.input_format
    exact = text[: text.index("\n")].strip() == EXACT and not options.separator
    text = text if exact else normalized(text)
    may_be_bracketed = format in (None, "matrix") and not options.separator
    if format == "pairs" or (may_be_bracketed and is_bracketed(text)):
        return Table(file, bracketed_rows(file, text), bracketed=True)
    head, bulk = divide(text)
    table = _cut(file, head, exact)
    if bulk and bulk.separator != table.separator:
        return _cut(file, text, exact)
    table.bulk = bulk
    return table
