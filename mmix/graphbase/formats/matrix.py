"""Reads adjacency matrices: an entry in row i and column j, unless it is 0, is an arc i → j."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

from mmix.graphbase.formats.arcs import ArcCollector, are_consecutive, checked_name
from mmix.graphbase.formats.edges.splitting import SplitLine
from mmix.graphbase.formats.edges.table import Table
from mmix.graphbase.formats.weights import NUMBER, whole_number
from mmix.graphbase.graph import Graph

_NO_ARC = re.compile(r"[-+]?(?:0*+[.,]?0*+(?:e[-+]?\d+)?|nan?|inf|infinity|∞)", re.IGNORECASE)


def is_no_arc(entry: str) -> bool:
    return entry == "0" or bool(_NO_ARC.fullmatch(entry))


class Square(NamedTuple):
    """The rows of a matrix, without the names above them. `labelled` rows began with theirs too."""

    rows: list[SplitLine]
    names: list[str] | None = None
    labelled: bool = False
    corner: str = ""

    def is_full(self) -> bool:
        """Whether there is an entry in every place."""
        n = len(self.rows)
        return all(len(row.fields) == n and all(map(is_entry, row.fields)) for row in self.rows)

    def is_plain(self) -> bool:
        """Whether a full square has only 0 and 1, or else no loop."""
        binary = all(whole_number(x) in (0, 1) for row in self.rows for x in row.fields)
        return binary or all(is_no_arc(row.fields[v]) for v, row in enumerate(self.rows))


def is_entry(text: str) -> bool:
    return bool(NUMBER.fullmatch(text)) or is_no_arc(text)


def _are_names(corner: str, body: list[SplitLine]) -> bool:
    """The first row of a symmetric matrix is like its first column too, but holds no names."""
    firsts, n = [row.fields[0] for row in body], len(body)
    if len(set(firsts)) < n:
        return False
    if not corner or not all(map(is_entry, [corner, *firsts])):
        return True
    binary = {x for row in body for x in row.fields[1:]} <= {"0", "1"}
    return binary and n > 3 and are_consecutive(firsts)


def divide(rows: list[SplitLine]) -> Square:
    """Above the entries may stand the number of vertices. Names may stand above or before them."""
    top, body, n = rows[0].fields, rows[1:], len(rows) - 1
    widest = max((len(row.fields) for row in body), default=0)
    firsts = [row.fields[0].lower() for row in body]
    if n and len(top) <= n + 1 and [x.lower() for x in top[-n:]] == firsts:
        corner = top[0] if len(top) > n else ""
        if (widest == n + 1 or not top[0]) and _are_names(corner, body):
            names = [row.fields[0] for row in body]
            # Cells at the end of a row may be empty.
            body = [replace(r, fields=r.fields[1:] + [""] * (n + 1 - len(r.fields))) for r in body]
            return Square(body, names, True, corner)
    numbered = n > 3 and top == list(map(str, range(n)))  # as pandas has it
    if len(top) == n == widest and (numbered or not any(map(NUMBER.fullmatch, top))):
        return Square(body, top)
    sizes = top == [str(n)] or (top[0] == str(n) and len(top) == 2 and widest == n > 2)
    rows = body if sizes and n else rows
    n, firsts = len(rows), [row.fields[0] for row in rows]
    widths = {len(row.fields) for row in rows}
    if n > 2 and widths == {1} and all(len(x) == n and not x.strip("01") for x in firsts):
        return Square([replace(row, fields=list(row.fields[0])) for row in rows])
    named = len(set(firsts)) == n and not any(map(is_entry, firsts))
    if n > 2 and widths == {n + 1} and named:
        return Square([replace(row, fields=row.fields[1:]) for row in rows], firsts, True)
    return Square(rows)


def _misnamed(rows: list[SplitLine]) -> tuple[int, str]:
    """The first row whose name is not that of its column, and how it differs."""
    top, body = rows[0].fields, rows[1:]
    columns = top[1:] if body and len(top) >= max(len(row.fields) for row in body) else top
    for row, column in zip(body, columns, strict=False):
        if row.fields[0].lower() != column.lower():
            return row.line, f"row `{row.fields[0][:40]}` stands where `{column[:40]}` should"
    return rows[0].line, f"there are {len(body):,} rows and {len(columns):,} columns"


def read(table: Table) -> Graph:
    """The entries are the lengths. Vertices without names are numbered from 0."""
    table.unpack_bulk()
    file, rows = table.file, table.rows
    square = divide(rows) if rows else Square([])
    n, arcs = len(square.rows), ArcCollector(file)
    first = rows[-1].fields[0] if rows else ""
    if not (square.labelled or is_entry(first)):
        message = "the rows of a matrix must have the names of its columns, in the same order"
        line, fault = _misnamed(rows)
        raise file.error(f"{message}, but {fault}", line)
    if n < len(rows):
        counted = rows[0].fields[0] == str(n) and len(rows[0].fields) <= min(2, n)
        what = "is the number of vertices" if counted else "names the vertices"
        file.assume(f"line {rows[0].line} {what}")
        blank = (not row.fields[v] for v, row in enumerate(square.rows))
        if square.labelled and not square.corner and is_entry(first) and all(blank):
            hint = "if they are entries, write 0 all along the diagonal"
            file.warn(
                "the first row and column may be entries, not names", rows[0].line, advice=hint
            )
    elif n > 3 and not square.labelled and are_consecutive(rows[0].fields[1:]):
        hint = "if they are names, leave the first cell empty"
        file.warn(f"line {rows[0].line} is taken for entries, not names", rows[0].line, advice=hint)
    file.assume("an entry other than 0 is an arc from its row to its column")
    for tail, row in enumerate(square.rows):
        if len(row.fields) != n:
            message = f"a matrix of {n:,} rows has {n:,} entries in each, not {len(row.fields):,}"
            raise file.error(message, row.line)
        for tip, entry in enumerate(row.fields):
            if not is_no_arc(entry):
                if not NUMBER.fullmatch(entry):
                    raise file.error(f"the entry `{entry[:40]}` is not a number", row.line)
                arcs.add(tail, tip, row.line, entry)
    names = square.names or map(str, range(n))
    return arcs.graph([checked_name(name, file, rows[0].line) for name in names])
