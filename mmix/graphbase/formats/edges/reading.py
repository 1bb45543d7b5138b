"""Makes a graph of the rows of an edge list."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import chain, filterfalse, islice
from pathlib import PurePath

import numpy as np

from mmix.graphbase.formats.edges import EXACT
from mmix.graphbase.formats.edges.bulk import Bulk, divide
from mmix.graphbase.formats.edges.heading import Columns, without_heading
from mmix.graphbase.formats.edges.splitting import (
    INTEGER,
    NUMBER,
    QUOTE_HINT,
    Sheet,
    SplitLine,
    as_text,
    normalized,
)
from mmix.graphbase.formats.notes import note
from mmix.graphbase.formats.weights import as_lengths, whole_number
from mmix.graphbase.graph import Graph, Ints
from mmix.graphbase.limits import MAX_NAME, check_size

_NUMERAL = re.compile(r"[1-9][0-9]{0,17}|0")
_JOINED_INTEGERS = re.compile(r"\d++[-:,;/\s]++\d++")


@dataclass
class _Mentions:
    """What the rows say. A lone vertex is mentioned twice, like a loop, but is no arc."""

    mentions: list[str] = field(default_factory=list)
    is_arc: list[bool] = field(default_factory=list)
    weights: list[tuple[int, str]] = field(default_factory=list)


def _settle_odd_rows(rows: list[SplitLine]) -> None:
    """Accept the rows that are separated unlike the others, where the names leave no doubt."""
    if odd := [row for row in rows if row.whole is not None]:
        known = {name for row in rows if row.whole is None for name in row.fields}
        for row in odd:
            if row.whole in known:
                row.fields, row.whole = [row.whole or ""], None
            elif all(name in known or INTEGER.fullmatch(name) for name in row.fields):
                row.whole = None


def _check_shape(sheet: Sheet, row: SplitLine, columns: Columns) -> None:
    if row.whole is not None:
        message = "this line is not separated as the others are, so its names are in doubt"
        raise sheet.error(message, row.line, f"use one separator, and {QUOTE_HINT}")
    if columns.width and len(row.fields) > columns.width:
        message = f"there are {len(row.fields)} fields, but the header has {columns.width}"
        raise sheet.error(message, row.line, QUOTE_HINT)
    if not columns.width and len(row.fields) > 3:
        message = (
            f"there are {len(row.fields)} fields, but a line is `tail tip` or `tail tip weight`"
        )
        hint = f"write one arc on a line, or name the columns (source, target, ...); {QUOTE_HINT}"
        raise sheet.error(message, row.line, hint)


def _check_weights(sheet: Sheet, rows: list[SplitLine]) -> None:
    """Without a header, a third field on only some lines might as well be a second tip."""
    first = {len(row.fields): row.line for row in reversed(rows)}
    if 2 in first and 3 in first:
        message = (
            f"line {first[3]} has a third field and line {first[2]} has none, "
            "so that field may be a weight, another tip or part of a name"
        )
        hint = f"write one arc on a line, with a weight on all or none; {QUOTE_HINT}"
        raise sheet.error(message, max(first[2], first[3]), hint)


def _listing(sheet: Sheet, rows: list[SplitLine], columns: Columns, exact: bool) -> _Mentions:
    listing = _Mentions()
    weight_column = -1 if columns.weight is None else columns.weight
    for row in rows:
        _check_shape(sheet, row, columns)
        cells = row.fields + [""] * (max(columns.width, 3) + 1 - len(row.fields))
        tail, tip, weight = cells[columns.tail], cells[columns.tip], cells[weight_column]
        is_arc = len(row.fields) > 1 and (exact or bool(tip))
        if len(row.fields) == 1:
            tail = row.fields[0]
        elif not exact and (not tail or (weight and not tip)):
            raise sheet.error(f"the {'tip' if tail else 'tail'} of the arc is missing", row.line)
        if weight and not NUMBER.fullmatch(weight):
            raise sheet.error(f"the weight `{weight[:40]}` is not a number", row.line, QUOTE_HINT)
        if max(len(tail), len(tip)) > MAX_NAME:
            raise sheet.error(f"a name may have at most {MAX_NAME:,} characters", row.line)
        listing.mentions += (tail, tip if is_arc else tail)
        listing.is_arc.append(is_arc)
        if is_arc:
            listing.weights.append((row.line, weight))
    if not columns.width:
        _check_weights(sheet, rows)
    return listing


def _number_integers(mentions: Ints) -> tuple[list[str], Ints]:
    """The names in numeric order, and the vertex of each mention."""
    if mentions.max() > 4 * len(mentions):
        values, vertices = np.unique(mentions, return_inverse=True)
    else:
        present = np.bincount(mentions) > 0
        values, vertices = np.flatnonzero(present), (present.cumsum() - 1)[mentions]
    return list(map(str, values.tolist())), vertices


def _number_names(mentions: list[str], exact: bool) -> tuple[list[str], Ints]:
    """The names in their order, and the vertex of each mention."""
    names = list(dict.fromkeys(mentions))
    if not exact and all(map(INTEGER.fullmatch, names)):
        names.sort(key=int)
    elif not exact and all(whole_number(name) is not None for name in names):
        plain = {name: str(whole_number(name)) for name in names}  # as numpy writes them
        return _number_names([plain[name] for name in mentions], exact)
    vertex = {name: v for v, name in enumerate(names)}
    return names, np.fromiter(map(vertex.__getitem__, mentions), np.int64, len(mentions))


def _graph(listing: _Mentions, bulk: Bulk | None, line: int, file: str, exact: bool) -> Graph:
    """The graph of the rows and the bulk, which begins on this line."""
    if bulk and bulk.numeric and not exact and all(map(_NUMERAL.fullmatch, listing.mentions)):
        numbers, weights = bulk.numbers()
        first = np.array(list(map(int, listing.mentions)), np.int64)
        names, vertices = _number_integers(np.concatenate((first, numbers)))
    else:
        words, weights = bulk.words() if bulk else ([], None)
        names, vertices = _number_names(listing.mentions + words, exact)
    is_arc = np.ones(len(vertices) // 2, bool)
    is_arc[: len(listing.is_arc)] = listing.is_arc
    tails, tips = vertices[::2][is_arc], vertices[1::2][is_arc]
    check_size(len(names), len(tips), file)
    lengths = None
    if any(text for _, text in listing.weights):
        written = chain(listing.weights, enumerate(bulk.decimals if bulk else (), line))
        lengths = as_lengths(((at, text or "1") for at, text in written), file)
    if lengths is not None and weights is not None:
        lengths = np.concatenate((lengths, weights))
    return Graph.from_arrays(len(names), tails, tips, PurePath(file).stem, names, lengths)


def _check_plausible(sheet: Sheet, rows: list[SplitLine], graph: Graph) -> None:
    """Refuse the files that can be read as edge lists but were surely meant otherwise."""
    if not graph.m and rows and all(_JOINED_INTEGERS.fullmatch(row.fields[0]) for row in rows):
        message = "each line is a single name, but looks like an arc"
        raise sheet.error(message, rows[0].line, "separate tail and tip by a space, without quotes")
    if graph.m > 4 and rows[0].fields[1:] == [str(graph.m - 1)] == [graph.name(graph.n - 1)]:
        # The count of the other lines is the greatest name, and is used nowhere else.
        last, n = graph.n - 1, rows[0].fields[0]
        unused = graph.starts[last] == graph.m and np.count_nonzero(graph.tips == last) == 1
        if unused and n == graph.name(last - 1) and graph.tails[0] < last - 1:
            message = "this may be an arc, or the numbers of vertices and arcs"
            hint = "begin the line with # if it is no arc; otherwise put a line with its tail first"
            raise sheet.error(message, rows[0].line, hint)


def _note_sizes(rows: list[SplitLine], graph: Graph, file: str) -> None:
    """A first arc that also gives the greatest name and counts the other arcs may be `n m`."""
    if graph.m > 3 and rows[0].fields[1:] == [str(graph.m - 1)]:
        n, m = rows[0].fields
        if n == graph.name(graph.n - 1):
            message = f"`{n} {m}` is taken for an arc, but may be the numbers of vertices and arcs"
            note(message, file, rows[0].line, "begin the line with # if it is no arc")


def _note_odd_name(rows: list[SplitLine], graph: Graph, file: str) -> None:
    """A word among many integers may well be a slip, and it changes the order of the vertices."""
    words = list(islice(filterfalse(INTEGER.fullmatch, graph.names or ()), 3))
    if 0 < len(words) <= min(2, graph.n // 8):
        line = next((row.line for row in rows if words[0] in row.fields), None)
        message = f"`{words[0][:40]}` is no integer, so vertices are in order of first appearance"
        note(message, file, line)


def _rows(sheet: Sheet, exact: bool) -> tuple[list[SplitLine], Columns]:
    if exact:
        return sheet.exact_rows(), Columns()
    _settle_odd_rows(rows := sheet.rows())
    return without_heading(rows, sheet.file)


def _agrees(bulk: Bulk, columns: Columns) -> bool:
    """Whether the bulk has just the header's columns, in their order, and no copy of the header."""
    weighted = bulk.weighted or bool(bulk.decimals)
    plain = Columns(0, 1, 2 if weighted else None, columns.header[: 2 + weighted])
    return columns == plain and "\n".join(columns.header) not in bulk.text


def read(data: bytes, file: str) -> Graph:
    """The graph in an edge list, whose lines end with newlines."""
    text = as_text(data).rstrip() + "\n"
    exact = text[: text.index("\n")].strip() == EXACT
    head, bulk = divide(text := text if exact else normalized(text))
    rows, columns = _rows(sheet := Sheet(head, file), exact)
    if bulk and columns.header and not _agrees(bulk, columns):
        bulk = None
        rows, columns = _rows(sheet := Sheet(text, file), exact)
    graph = _graph(_listing(sheet, rows, columns, exact), bulk, head.count("\n") + 1, file, exact)
    if not exact:
        _check_plausible(sheet, rows, graph)
        _note_sizes(rows, graph, file)
        _note_odd_name(rows, graph, file)
    return graph
