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
)
from mmix.graphbase.formats.edges.splitting import (
    ANY_SEPARATOR,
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
        return len(self.rows) + (len(self.bulk.columns[0]) if self.bulk else 0)

    def row_names(self, start: int = 0) -> set[str]:
        """The tails and tips in `rows[start:]`."""
        return {name for row in self.rows[start:] for name in self.columns.ends(row)}

    def names(self, start: int) -> set[str]:
        """Those, and the tails and tips in the bulk."""
        names = self.row_names(start)
        if self.bulk and max(self.columns.tail, self.columns.tip) < len(self.bulk.columns):
            names |= self.bulk.names(self.columns.tail) | self.bulk.names(self.columns.tip)
        return names

    def unpack_bulk(self) -> None:
        """Make rows of the lines in `bulk`."""
        if self.bulk:
            self.rows, self.bulk = self.rows + self.bulk.rows(), None

    def arcs(self, start: int = 0) -> Iterator[tuple[int, list[str]]]:
        """The line, and the tail and tip, of each of `rows[start:]` that has both."""
        found = ((row.line, self.columns.ends(row)) for row in self.rows[start:])
        return ((line, ends) for line, ends in found if len(ends) == 2)

    def remedies(self, line: int) -> list[ReadOptions]:
        """Other ways to read the table, if this line is amiss. A hint offers those that work."""
        rows, text = self.rows, self.file.text.split("\n", line)[line - 1]
        is_wide = any(len(row.fields) > 2 for row in rows)
        has_unique_tails = is_wide and len({row.fields[0] for row in rows}) == len(rows)
        has_infix = len({tuple(row.fields[1:2]) for row in rows}) == 1  # as in `a -- b`
        candidates = [  # each with whether the table could be of that kind
            (as_format("counts"), True),
            (as_format("adjacency"), self.separator == "->" and not is_wide),
            (ReadOptions(skip=rows[0].line), line == rows[0].line or not self.columns.header),
            *((ReadOptions(separator=mark), mark in text) for mark in "\t,;|/: -"),
            (as_format("matrix"), True),
            (ReadOptions(columns="1,3"), has_infix),
            (as_format("adjacency"), has_unique_tails and not self.columns.header),
            (ReadOptions(columns=self.columns.numbers()), True),
            (ReadOptions(columns="2,3,4"), has_unique_tails),
            (ReadOptions(columns="2,3"), has_unique_tails),
            (ReadOptions(columns="1,2"), True),
        ]
        return [options for options, may_fit in candidates if may_fit]

    def refusal(self, message: str, line: int, advice: str | None = None) -> Unreadable:
        """An error whose hint offers other ways to read the table."""
        return self.file.refusal(message, line, *self.remedies(line), advice=advice)

    def tell_comments(self) -> None:
        if lines := self.comments:
            where = f"line {min(lines)}" + (f" and {len(lines) - 1:,} more" if lines[1:] else "")
            self.file.assume(f"a comment is left out on {where}")


def _csv_table(file: GraphFile, lines: list[str], separator: str, quotes: bool = True) -> Table:
    """The table by the rules of CSV. Quotes that break them raise csv.Error."""
    rows, comments = csv_rows(lines, separator, quotes)
    return Table(file, rows, separator, comments, is_csv=separator in _DELIMITERS)


def _may_be_header(line: int, text: str, delimiter: str) -> bool:
    """Whether the line has known names of columns, or is the `0,1` that pandas begins with."""
    fields = [field.strip(" \"'") for field in text.split(delimiter)]
    is_comment = text.lstrip().startswith(("#", "%", "//")) and fields[0] != "#"
    is_from_pandas = line == 1 and fields[:2] == ["0", "1"]
    return is_from_pandas or (is_header(SplitLine(line, fields)) and not is_comment)


def _under_header(file: GraphFile, lines: list[str], delimiter: str) -> Table | None:
    """The table, if it has a header and keeps the rules of CSV from there on."""
    opening = enumerate(lines[: 10 * MAX_HEADING])
    start = next((k for k, text in opening if _may_be_header(k + 1, text, delimiter)), None)
    if start is None:
        return None
    try:
        table = _csv_table(file, [""] * start + lines[start:], delimiter)
    except csv.Error:
        return None  # the other way of splitting either reads it or names the fault
    rows, below = table.rows, table.rows[1:]
    if any(len(row.fields) > len(rows[0].fields) + 1 for row in below):
        return None  # as with names such as (1,2), without quotes
    if file.options.input_format == "header" and first_mark(lines, below):
        return None
    for row in below:
        if row.fields == [text := lines[row.line - 1].strip()] and ANY_SEPARATOR.search(text):
            row.whole, row.fields = text, ANY_SEPARATOR.sub(" ", text).split()
    titles = Splitter(file, "\n".join(lines[:start])).rows(delimiter)
    table.rows = tidied(titles + rows, lines, delimiter)
    return None if find_header(table.rows, delimiter) is None else table


def _as_csv(file: GraphFile, lines: list[str]) -> Table | None:
    """The table, if the options call for the rules of CSV, or it keeps them under a header."""
    options = file.options
    usual = usual_separator([line for line in lines[:3000] if not line.startswith("# ")])
    delimiter = options.delimiter or (usual if usual in (*_DELIMITERS, "|") else ",")
    is_told = options.separator or options.input_format == "csv"
    if is_told or (options.columns is not None and usual in _DELIMITERS):
        try:
            return _csv_table(file, lines, delimiter)
        except csv.Error:
            file.assume("quotes are taken for text, since some are out of place")
            return _csv_table(file, lines, delimiter, quotes=False)
    if options.input_format not in (None, "header"):
        return None
    if usual in _DELIMITERS and (table := _under_header(file, lines, usual)):
        return table
    table = _under_header(file, lines, ",") if usual != "," else None
    return table if table and all("," in lines[row.line - 1] for row in table.rows) else None


def _cut(file: GraphFile, text: str, exact: bool) -> Table:
    splitter, lines = Splitter(file, text), text.split("\n")
    if exact:
        return Table(file, splitter.exact_rows(), exact=True)
    if table := _as_csv(file, lines):
        if not file.options.input_format and (line := first_mark(lines, table.rows)):
            clause = f"#, % and // are taken for text, as on line {line}"
            file.warn(clause, line, as_format("header"), as_format("csv"))
        return table
    try:
        return Table(file, splitter.rows(), splitter.separator, splitter.comments)
    except Unreadable:  # a quote is not closed on its line, but CSV allows that
        with suppress(csv.Error):
            table = _csv_table(file, lines, usual_separator(lines))
            if table.is_csv and len({len(row.fields) for row in table.rows}) == 1:
                return table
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
