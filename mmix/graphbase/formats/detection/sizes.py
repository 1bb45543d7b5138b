"""Decides whether the numbers that begin a table are its sizes, or an arc or a vertex."""

from __future__ import annotations

from mmix.graphbase.formats.arcs import is_count
from mmix.graphbase.formats.detection.readings import options
from mmix.graphbase.formats.edges.counts import leading_counts
from mmix.graphbase.formats.edges.splitting import SplitLine
from mmix.graphbase.formats.edges.table import Table

_TINY = 3  # in a list of so few arcs, any first arc may fit as `n m` by chance
_SMALL = 19  # and in one of so few, an arc from the last vertex may


def fit(names: set[str], n: int) -> tuple[bool, bool]:
    """Whether these may be among n vertices, and whether they reach from the first to the last."""
    if not all(map(is_count, names)):
        return len(names) == n, len(names) == n
    low, high = min(map(int, names), default=0), max(map(int, names), default=0)
    return high < n + (low > 0), high == n - (low == 0)


def _ends_of_graphs(rows: list[SplitLine]) -> list[int]:
    """After the first row may come graphs, each under its `n m`. Where does each end?"""
    ends, at = [], 1
    while at < len(rows) and len(sizes := rows[at].fields) == 2 and all(map(is_count, sizes)):
        n, m = map(int, sizes)
        names = {name for row in rows[at + 1 : at + 1 + m] for name in row.fields[:2]}
        if not fit(names, n)[0]:
            break
        ends.append(at := at + 1 + m)
    return ends


def _refuse_several(table: Table, count: int) -> None:
    """Contests and Rosalind put several graphs in a file, under the number of them."""
    if table.size > _TINY and max(_ends_of_graphs(table.rows), default=0) >= len(table.rows):
        ends = _ends_of_graphs(table.without_bulk().rows)
        if len(ends) == count and ends[-1:] == [table.size]:
            hint = f"keep one graph, beginning with its line `n m`; or {options('edges')}"
            message = "this seems to be the number of graphs in the file"
            raise table.file.error(message, table.rows[0].line, hint)


def _warn(table: Table, taken_for: str, may: str = "give the size") -> None:
    line = table.rows[0].line
    clause = f"line {line} is taken for {taken_for}, but may {may}"
    table.file.doubt(clause, line, options("counts", "edges"))


def _pair_is_sizes(table: Table, n: int, m: int) -> bool:
    """The hard case: the first line has the shape of the arcs below it."""
    first, *body = table.rows
    arcs = table.size - 1
    if m != arcs:
        # A contest may add a line or two, or a number of queries and then those.
        further = _TINY <= m < arcs and (arcs - m <= 2 or any(not r.fields[1:] for r in body))
        sample = {name for row in body for name in row.fields[:2] if is_count(name)}
        if (m > n + 1 or further) and fit(sample, n)[0] and fit(table.names(1), n)[1]:
            if further and m > n + 1:
                message = f"this seems to call for {m:,} arcs, but {arcs:,} lines follow"
                hint = f"remove the lines after the last arc; or {options('edges')}"
                raise table.file.error(message, first.line, hint)
            _warn(table, "an arc")
        return False
    fits, tight = fit(names := table.names(1), n)
    if not fits or not any(map(is_count, names)):
        return fits
    usual = (table.separator in " \t" or m > _SMALL) and m > 1 and all(r.fields[1:] for r in body)
    leads_on = body[0].fields[0] in first.fields  # as the next arc of a list often does
    if (m <= n and not usual) or (m < n and (leads_on or not (tight or m > _SMALL))):
        _warn(table, "an arc")
        return False
    if m <= (_SMALL if m < n else _TINY):
        message = "this may give the size of the graph, or be an arc"
        raise table.file.error(message, first.line, options("counts", "edges"))
    if m == n <= _SMALL:
        _warn(table, "the size", "be a loop")
    return True


def has_counts(table: Table) -> bool:
    """Whether the first line or two are sizes."""
    rows, counts = table.rows, leading_counts(table.rows)
    if counts is None:
        return False
    lines, n, m = counts
    body, arcs = rows[lines:], table.size - lines
    if not body or len(body[0].fields) < 2:
        return lines == 2 and not body and m == 0
    if m is not None and lines == 1 and len(body[0].fields) == 2:
        return _pair_is_sizes(table, n, m)
    names = table.names(lines)
    fits, tight = fit(names, n)
    if m is None:
        _refuse_several(table, n)
        if all(len(row.fields) > 1 for row in body) and (tight or n == arcs > 2):
            return True
        possible = str(n) not in names and fits
    elif fits and (m == arcs or lines == 1):
        return True
    elif tight:
        message = (
            f"this may give the numbers of vertices and arcs, but {arcs:,} arcs follow, not {m:,}"
        )
        hint = "is the file cut short? If these are lone vertices, give --input-format edges"
        raise table.file.error(message, rows[lines - 1].line, hint)
    else:
        possible = lines == 2 and (fits or m == arcs)
    if possible:
        _warn(table, "a vertex")
    return False
