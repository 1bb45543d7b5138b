"""Decides whether the numbers that begin a table are its sizes, or an arc or a vertex."""

from __future__ import annotations

from mmix.graphbase.formats.arcs import is_count
from mmix.graphbase.formats.edges.counts import leading_counts
from mmix.graphbase.formats.edges.splitting import SplitLine
from mmix.graphbase.formats.edges.table import Table
from mmix.graphbase.formats.notes import options

TINY = 3  # in a list of so few arcs, any first arc may fit as `n m` by chance
SMALL = 19  # and in one of so few, an arc from the last vertex may


def fit(names: set[str], n: int) -> tuple[bool, bool]:
    """Whether these may be among n vertices, and whether they reach from the first to the last."""
    unsigned = [name.removeprefix("-") for name in names]  # as in the clauses of 2-SAT
    if not all(map(is_count, unsigned)):
        return len(names) == n, len(names) == n
    low, high = min(map(int, unsigned), default=0), max(map(int, unsigned), default=0)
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
    if table.size > TINY and max(_ends_of_graphs(table.rows), default=0) >= len(table.rows):
        ends = _ends_of_graphs(table.without_bulk().rows)
        if len(ends) == count and ends[-1:] == [table.size]:
            hint = f"keep one graph, beginning with its line `n m`; or {options('edges')}"
            message = "this seems to be the number of graphs or formulas in the file"
            raise table.file.error(message, table.rows[0].line, hint)


def _pair_is_sizes(table: Table, n: int, m: int) -> bool:
    """The hard case: the first line has the shape of the arcs below it."""
    first, *body = table.rows
    arcs = table.size - 1
    if m != arcs:
        # A contest may add a line or two, or a number of queries and then those.
        further = n + 1 < m < arcs and (arcs - m <= 2 or any(not r.fields[1:] for r in body))
        return further and all(fit(table.names(1), n))
    fits, tight = fit(names := table.names(1), n)
    if not fits or not any(map(is_count, names)):
        return fits
    usual = (table.separator in " \t" or m > SMALL) and m > 1 and all(r.fields[1:] for r in body)
    leads_on = body[0].fields[0] in first.fields  # as the next arc of a list often does
    if (m <= n and not usual) or (m < n and (leads_on or not (tight or m > SMALL))):
        return False
    if m <= (SMALL if m < n else TINY):
        message = "this may give the size of the graph, or be an arc"
        raise table.file.error(message, first.line, options("counts", "edges"))
    return True


def _sized_format(table: Table, lines: int, n: int, m: int | None) -> str | None:
    body, arcs = table.rows[lines:], table.size - lines
    if not body or len(body[0].fields) < 2:
        return "counts" if lines == 2 and not body and m == 0 else None
    if m is not None and lines == 1 and len(body[0].fields) == 2:
        return "counts" if _pair_is_sizes(table, n, m) else None
    fits, tight = fit(names := table.names(lines), n)
    if m is None:
        _refuse_several(table, n)
        if any(len(row.fields) < 2 for row in body):
            return None
        last = fits and not names.isdisjoint((str(n - 1), str(n)))
        if n == arcs and (tight or n > 2) and len(names) != n and not last:
            return "header"  # the line has the number of arcs
        return "counts" if tight or n == arcs > 2 else None
    if fits and (m == arcs or lines == 1):
        return "counts"
    if tight:
        message = (
            f"this may give the numbers of vertices and arcs, but {arcs:,} arcs follow, not {m:,}"
        )
        hint = f"is the file cut short? If not, {options('counts', 'edges')}"
        raise table.file.error(message, table.rows[lines - 1].line, hint)
    return None


def sized_format(table: Table) -> str | None:
    """The format that reads the first line or two as sizes, if that is what they are."""
    sizes = leading_counts(table.rows)
    format = _sized_format(table, *sizes) if sizes else None
    for row in table.rows if format else ():
        if any(name[:1] == "-" and is_count(name[1:]) for name in row.fields[:2]):
            message = "under counts, negative numbers suggest clauses of 2-SAT, which are not arcs"
            hint = "for a clause `a b`, write the arcs `-a b` and `-b a`; or "
            raise table.file.error(message, row.line, hint + options("header", "edges"))
    return format
