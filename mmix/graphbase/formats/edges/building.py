"""Makes a graph of the lines of an edge list, once it is known which column is which."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from mmix.graphbase.formats.arcs import BOTH_WAYS, checked_name, with_mates
from mmix.graphbase.formats.edges import OWN
from mmix.graphbase.formats.edges.bulk import NUMERAL
from mmix.graphbase.formats.edges.splitting import MIXED, QUOTE_HINT, SplitLine
from mmix.graphbase.formats.edges.table import Table
from mmix.graphbase.formats.weights import INTEGER, NUMBER, as_lengths, whole_number
from mmix.graphbase.graph import Graph, Ints
from mmix.graphbase.limits import check_size
from mmix.graphbase.read_options import ReadOptions

_NUMERAL = re.compile(NUMERAL)
_UNDIRECTED = {"type": ("undirected", "mutual"), "directed": ("false", "no", "0")}
_NO_VALUE = ("na", "n/a", "#n/a", "nan", "null", "none", "inf")


@dataclass
class _Mentions:
    """What the rows say. A lone vertex is mentioned twice, like a loop, but gives no arc."""

    names: list[str] = field(default_factory=list)
    arcs: list[int] = field(default_factory=list)
    """For each row 0, 1, or 2 for an undirected edge."""
    weights: list[tuple[int, str]] = field(default_factory=list)


def _check_row(table: Table, row: SplitLine, tail: str, tip: str, weight: str) -> None:
    """Refuse a row that is neither an arc nor a vertex."""
    width, are_guessed = len(table.columns.header), table.file.options.columns is None
    if row.whole is not None:
        raise table.refusal(MIXED, row.line, f"use one separator, and {QUOTE_HINT}")
    if are_guessed and len(row.fields) > width > 0:
        message = f"there are {len(row.fields)} fields, but the header has {width}"
        raise table.refusal(message, row.line, QUOTE_HINT)
    if not table.exact and (not tail or (weight and not tip)):
        message = f"the {'tip' if tail else 'tail'} of the arc is missing"
        advice = "fill it in, or begin the line with `# `"
        remedies = [ReadOptions(skip=row.line)] if row is table.rows[0] else []
        raise table.file.refusal(message, row.line, *remedies, advice=advice)
    if are_guessed and not width and weight and not _is_weight(weight):
        raise table.refusal(f"the weight `{weight[:40]}` is not a number", row.line, QUOTE_HINT)


def _is_weight(text: str) -> bool:
    return bool(NUMBER.fullmatch(text)) or text.lower() in _NO_VALUE


def _mentions(table: Table) -> _Mentions:
    file, columns, found = table.file, table.columns, _Mentions()
    direction = columns.direction
    blanks = [""] * (max(columns.tail, columns.tip, columns.weight or 0, direction or 0) + 1)
    says_edge = () if direction is None else _UNDIRECTED.get(columns.header[direction].lower(), ())
    for row in table.rows:
        cells = row.fields + blanks
        tail, tip = cells[columns.tail], cells[columns.tip]
        weight = "" if columns.weight is None else cells[columns.weight]
        if len(row.fields) == 1 and (min(columns.tail, columns.tip) == 0 or columns.are_named):
            tail, tip, weight = row.fields[0], "", ""
        _check_row(table, row, tail, tip, weight)
        arcs = int(bool(tip) or (table.exact and len(row.fields) > 1))
        if arcs and tail != tip and cells[direction or 0].lower() in says_edge:
            arcs = 2
        found.names += (checked_name(x, file, row.line) for x in (tail, tip if arcs else tail))
        found.arcs.append(arcs)
        found.weights.append((row.line, weight if arcs else ""))
    return found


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
    elif not exact and all(whole_number(name, True) is not None for name in names):
        plain = {name: str(whole_number(name, True)) for name in names}  # as numpy writes them
        return _number_names([plain[name] for name in mentions], exact)
    vertex = {name: v for v, name in enumerate(names)}
    return names, np.fromiter(map(vertex.__getitem__, mentions), np.int64, len(mentions))


def _vertices(table: Table, mentions: list[str]) -> tuple[list[str], Ints]:
    """The names in their order, and the vertex of each tail and tip, those of the bulk too."""
    bulk, places = table.bulk, (table.columns.tail, table.columns.tip)
    if not bulk:
        return _number_names(mentions, table.exact)
    ends = [bulk.columns[k] for k in places]
    are_numerals = all(isinstance(column, np.ndarray) for column in ends)
    if are_numerals and not table.exact and all(map(_NUMERAL.fullmatch, mentions)):
        first = np.array(list(map(int, mentions)), np.int64)
        return _number_integers(np.concatenate((first, np.column_stack(ends).ravel())))
    pairs = zip(*map(bulk.texts, places), strict=True)
    return _number_names([*mentions, *chain.from_iterable(pairs)], table.exact)


def _lengths(table: Table, weights: list[tuple[int, str]]) -> Ints | None:
    """A length for each line. One without a weight has length 1."""
    bulk, place = table.bulk, table.columns.weight
    if place is None or not any(text for _, text in weights):
        return None
    written = ((line, text or "1") for line, text in weights)
    rest = bulk.columns[place] if bulk else np.zeros(0, np.int64)
    if bulk and isinstance(rest, list):
        return as_lengths(chain(written, enumerate(rest, bulk.line)), table.file, thousands=True)
    lengths = as_lengths(written, table.file, thousands=True)
    return None if lengths is None else np.concatenate((lengths, rest))


def _tell_rows(table: Table, arcs: list[int]) -> None:
    """Say which rows are not one arc each. `arcs` has the number that each row gives."""
    file = table.file
    if 2 in arcs:
        one_way = ReadOptions(columns=table.columns.numbers())
        file.warn(BOTH_WAYS, table.rows[arcs.index(2)].line, one_way)
    if 0 in arcs and not OWN.match(file.text):
        file.assume(f"a name by itself, as on line {table.rows[arcs.index(0)].line}, is a vertex")


def build_graph(table: Table) -> Graph:
    """The graph of the table's lines, read by its `columns`."""
    file, columns = table.file, table.columns
    last_used = max(columns.tail, columns.tip, columns.weight or 0)
    if table.bulk and (columns.direction is not None or last_used >= len(table.bulk.columns)):
        table.unpack_bulk()
    found = _mentions(table)
    names, vertices = _vertices(table, found.names)
    tails, tips, lengths = vertices[::2], vertices[1::2], _lengths(table, found.weights)
    if (first := next((k for k, arcs in enumerate(found.arcs) if arcs), None)) is not None:
        file.show_first_arc(table.rows[first].line, names[tails[first]], names[tips[first]])
    if set(found.arcs) - {1}:
        copies = np.ones(len(tips), np.int64)
        copies[: len(found.arcs)] = found.arcs
        tails, tips, source = with_mates(tails, tips, copies)
        lengths = None if lengths is None else lengths[source]
    _tell_rows(table, found.arcs)
    check_size(len(names), len(tips), file.name)
    return Graph.from_arrays(len(names), tails, tips, file.id, names, lengths)
