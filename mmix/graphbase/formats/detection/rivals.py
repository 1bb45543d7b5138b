"""The other readings that fit a table, besides the one that was taken.

The report names each, with its option. One that is likely also brings a warning. The tests here
never change the graph, so they can afford to be generous.
"""

from __future__ import annotations

from collections import Counter
from enum import Enum
from itertools import pairwise

from mmix.graphbase.formats import adjacency, matrix
from mmix.graphbase.formats.arcs import are_consecutive, is_count
from mmix.graphbase.formats.detection.sizes import SMALL, TINY, fit
from mmix.graphbase.formats.edges.counts import leading_counts
from mmix.graphbase.formats.edges.header import are_counted, is_header
from mmix.graphbase.formats.edges.table import Table
from mmix.graphbase.formats.notes import READINGS, note, options
from mmix.graphbase.formats.weights import INTEGER

Chance = Enum("Chance", "NONE POSSIBLE LIKELY")


def _chance(possible: bool, likely: bool = False) -> Chance:
    return Chance.LIKELY if possible and likely else Chance.POSSIBLE if possible else Chance.NONE


def _header(table: Table) -> Chance:
    """The first line is unlike the others, or is the 0,1 of pandas."""
    first, *rest = table.rows
    ends, arcs = first.fields[:2], table.size - 1
    uses = {name for row in rest for name in row.fields[:2]}
    apart = len(ends) == 2 and not table.bulk and uses.isdisjoint(ends)
    numeric = all(map(INTEGER.fullmatch, ends))
    if is_header(first):
        return _chance(apart or not any(map(str.isdigit, "".join(ends))), True)
    if first.line == 1 and ends == ["0", "1"] and are_consecutive(first.fields) and rest:
        arcs_used = Counter(tuple(row.fields[:2]) for row in table.rows)
        repeated = [arc for arc, count in arcs_used.items() if count > 1] == [("0", "1")]
        likely = table.separator != " " and (repeated or (apart and len(uses) < 2 * arcs))
        return _chance(likely or table.separator == ",", likely)
    if table.separator in ",;\t" and 2 < len(uses) + 1 <= 2 * arcs:
        return _chance(apart and not numeric, True)
    unlike = ends == ["u", "v"] or all(bool(INTEGER.fullmatch(x)) != numeric for x in uses)
    return _chance(apart and unlike and arcs > 0, True)


def _counts(table: Table) -> Chance:
    """The first numbers bound the vertices below them. A contest may put queries after the arcs."""
    if not (sizes := leading_counts(table.rows)) or not (body := table.rows[sizes.lines :]):
        return Chance.NONE
    lines, n, m = sizes
    arcs, sample = table.size - lines, {name for row in body[:m] for name in row.fields[:2]}
    if len(body[0].fields) < 2 or not (fit(sample, n)[0] or (m == arcs and lines == 2)):
        return Chance.NONE
    if m is None:
        return _chance(True, n != arcs and str(n) not in sample)
    if len(table.rows[0].fields) != len(body[0].fields):
        return Chance.LIKELY
    shape_changes = any(len(row.fields) != 2 for row in body[m : m + 1])
    near_end = m == arcs or max(TINY, arcs - 2) <= m < arcs
    spanning = max(TINY, n - 1) <= m < arcs and (len(sample) == n or bool(table.bulk))
    if m == 0 or not (shape_changes or near_end or spanning or m > n + 1):
        return Chance.NONE
    fits, tight = fit(table.names(1), n)
    possible = (shape_changes or fits) and (m <= arcs or tight)
    return _chance(possible, m == arcs or m > n + 1 or (tight and (shape_changes or near_end)))


def _other_sizes(table: Table) -> Chance:
    """A first line of numbers, but not `n m`, has the number of arcs: `m`, `n m s` or `n n m`."""
    first, arcs = table.rows[0].fields, table.size - 1
    if len(first) not in (1, 3) or not all(map(is_count, first)) or arcs < max(2, len(first)):
        return Chance.NONE
    n, *others = map(int, first)
    if not others:
        return _chance(n == arcs and len(table.names(1)) != n)
    counted = arcs == others[0] or others == [n, arcs]
    return _chance(counted and fit(table.names(1), n)[0], arcs > TINY)


def _index(table: Table) -> Chance:
    """The first column counts the lines. That is no surprise if the arcs form a path."""
    rows = [row.fields for row in table.rows]
    if len(rows) < 2 or min(map(len, rows)) < 3 or not are_counted(table.rows):
        return Chance.NONE
    path = all(row[1] == below[0] for row, below in pairwise(rows))
    return _chance(True, len(rows) > TINY and not path)


def _adjacency(table: Table) -> Chance:
    """No vertex begins two lines. It is likely if every third field begins one, too."""
    rows = [row.fields for row in table.rows[adjacency.has_sizes(table.rows) :]]
    tails, arcs = {row[0] for row in rows}, [row for row in rows if row[1:]]
    possible = len(tails) >= len(rows) - 1 and len({row[0] for row in arcs}) == len(arcs) > 0
    if not possible or min(map(len, arcs)) < 3:
        return Chance.NONE
    varied = len({row[2] for row in arcs}) > 1 or len(arcs) < len(rows)
    return _chance(True, varied and all(map(tails.issuperset, rows)))


def _matrix(table: Table) -> Chance:
    """The numbers form a square, of three rows or more."""
    rows = [] if table.bulk else matrix.divide(table.rows).rows
    cells = [row.fields for row in rows]
    square = len(cells) > 2 and all(len(row) == len(cells) for row in cells)
    return _chance(square and all(matrix.is_entry(x) for row in cells for x in row))


def _edges(table: Table) -> Chance:
    """What was taken for `n n` may be a loop."""
    first = table.rows[0].fields
    loop = len(first) == 2 == len(table.rows[-1].fields) and first[0] == first[1]
    return _chance(loop and table.size <= SMALL + 1, True)


_TESTS = (  # a reading, its test, and the readings of which it may be a rival
    ("header", _header, ("edges",)),
    ("header", _other_sizes, ("edges", "counts")),
    ("counts", _counts, ("edges", "header")),
    ("index", _index, ("edges",)),
    ("adjacency", _adjacency, ("edges", "counts")),
    ("matrix", _matrix, ("edges", "counts", "pairs", "header")),
    ("edges", _edges, ("counts",)),
)


def _chances(table: Table, format: str) -> list[tuple[str, Chance]]:
    found = ((rival, test(table)) for rival, test, of in _TESTS if table.rows and format in of)
    return [(rival, chance) for rival, chance in found if chance is not Chance.NONE]


def all_options(table: Table, *formats: str) -> str:
    """For a refusal: the options for these readings, and for any others that fit."""
    rivals = (rival for format in formats for rival, _ in _chances(table, format))
    return options(*dict.fromkeys((*formats, *rivals)))


def tell_rivals(table: Table, format: str) -> None:
    """Tell of the readings that fit a table as well as `format`, which detection chose."""
    found = _chances(table, format)
    possible = dict.fromkeys(rival for rival, _ in found)
    likely = dict.fromkeys(rival for rival, chance in found if chance is Chance.LIKELY)
    if possible:
        named = (f"{READINGS[rival]} (--input-format {rival})" for rival in possible)
        table.file.assume(f"it may instead be {', or '.join(named)}")
    if likely:
        others = ", or ".join(READINGS[rival] for rival in likely)
        message = f"the file is read as {READINGS[format]}, but may be {others}"
        note(message, table.file.name, table.rows[0].line, options(*likely, format))
