"""Makes a graph of the lines of an edge list: a plain one, or one under a header."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from itertools import chain, filterfalse, islice

import numpy as np

from mmix.graphbase.formats.arcs import BOTH_WAYS, checked_name
from mmix.graphbase.formats.edges import OWN
from mmix.graphbase.formats.edges.header import Columns, columns_of, find_header, has_weights
from mmix.graphbase.formats.edges.splitting import MIXED, QUOTE_HINT, SplitLine
from mmix.graphbase.formats.edges.table import Table
from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.formats.weights import INTEGER, NUMBER, as_lengths, whole_number
from mmix.graphbase.graph import Graph, Ints
from mmix.graphbase.limits import check_size
from mmix.graphbase.operations import asymmetric_arc, undirected

_NUMERAL = re.compile(r"[1-9][0-9]{0,17}|0")
_NO_ARC_HINT = "if the line is no arc, begin it with `# `"
_UNDIRECTED = {"type": ("undirected", "mutual"), "directed": ("false", "no", "0")}
_OPENING_COMMENTS = re.compile(r"(?:[#%].*+\n){0,30}")
# As KONECT and SNAP put it, or as in `# weighted, undirected`.
_SAYS_UNDIRECTED = re.compile(
    r"(?im)^% ?sym\s|^[#%] ?(?:an? )?(?:(?:un)?weighted,? )?undirected(?: graph)?(?:[:,.]| \(|$)"
)


@dataclass
class _Mentions:
    """What the lines say. A lone vertex is mentioned twice, like a loop, but gives no arc."""

    names: list[str] = field(default_factory=list)
    arcs: list[int] = field(default_factory=list)
    """For each line 0, 1, or 2 for an undirected edge."""
    weights: list[tuple[int, str]] = field(default_factory=list)


def _mentions(table: Table, columns: Columns) -> _Mentions:
    file, found, width = table.file, _Mentions(), len(columns.header)
    blanks = [""] * max(width, 3)
    direction = columns.direction
    says_edge = () if direction is None else _UNDIRECTED.get(columns.header[direction].lower(), ())
    for row in table.rows:
        if row.whole is not None:
            raise file.error(MIXED, row.line, f"use one separator, and {QUOTE_HINT}")
        if len(row.fields) > width > 0:
            message = f"there are {len(row.fields)} fields, but the header has {width}"
            raise file.error(message, row.line, QUOTE_HINT)
        cells = row.fields + blanks
        tail, tip = cells[columns.tail], cells[columns.tip]
        weight = "" if columns.weight is None else cells[columns.weight]
        arcs = int(len(row.fields) > 1 and (table.exact or bool(tip)))
        if len(row.fields) == 1:
            tail = row.fields[0]
        elif not table.exact and (not tail or (weight and not tip)):
            raise file.error(f"the {'tip' if tail else 'tail'} of the arc is missing", row.line)
        if weight and not NUMBER.fullmatch(weight):
            raise file.error(f"the weight `{weight[:40]}` is not a number", row.line, QUOTE_HINT)
        if arcs and tail != tip and cells[direction or 0].lower() in says_edge:
            arcs = 2
        found.names += (
            checked_name(tail, file, row.line),
            checked_name(tip if arcs else tail, file, row.line),
        )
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


def _graph(table: Table, columns: Columns) -> Graph:
    file, bulk, found = table.file, table.bulk, _mentions(table, columns)
    if bulk and bulk.numeric and not table.exact and all(map(_NUMERAL.fullmatch, found.names)):
        numbers, weights = bulk.numbers
        first = np.array(list(map(int, found.names)), np.int64)
        names, vertices = _number_integers(np.concatenate((first, numbers)))
    else:
        words, weights = bulk.words() if bulk else ([], None)
        names, vertices = _number_names(found.names + words, table.exact)
    tails, tips, lengths = vertices[::2], vertices[1::2], None
    if any(text for _, text in found.weights):
        written = chain(found.weights, enumerate(bulk.decimals, bulk.line) if bulk else ())
        lengths = as_lengths(((at, text or "1") for at, text in written), file, thousands=True)
    if lengths is not None and weights is not None:
        lengths = np.concatenate((lengths, weights))
    if set(found.arcs) - {1}:
        copies = np.ones(len(tips), np.int64)
        copies[: len(found.arcs)] = found.arcs
        source = np.arange(len(tips)).repeat(copies)
        mate = np.diff(source, prepend=-1) == 0
        tails, tips = np.where(mate, (tips[source], tails[source]), (tails[source], tips[source]))
        lengths = None if lengths is None else lengths[source]
    check_size(len(names), len(tips), file.name)
    graph = Graph.from_arrays(len(names), tails, tips, file.id, names, lengths)
    if OWN.match(file.text):
        return graph
    if 2 in found.arcs:
        file.assume(BOTH_WAYS)
    if 0 in found.arcs:
        file.assume(
            f"a name by itself, as on line {table.rows[found.arcs.index(0)].line}, is a vertex"
        )
    _note_odd_name(table, graph)
    return _heeding_comments(file, graph)


def _heeding_comments(file: GraphFile, graph: Graph) -> Graph:
    opening = _OPENING_COMMENTS.match(file.text)
    comments = opening[0] if opening else ""
    if _SAYS_UNDIRECTED.search(comments):
        file.assume("it says that it is undirected, so each arc gets a mate")
        return undirected(graph)
    if (word := re.search(r"(?i)\bundirected\b", comments)) and asymmetric_arc(graph):
        clause = "a line is one arc, though a comment has the word `undirected`"
        file.doubt(clause, file.line_at(word.start()), "--undirected adds the reverse arcs")
    return graph


def _note_odd_name(table: Table, graph: Graph) -> None:
    """A word among integers may well be a slip, and it changes the order of the vertices."""
    words = list(islice(filterfalse(INTEGER.fullmatch, graph.names or ()), 3))
    if 0 < len(words) <= 2 and 2 * len(words) < graph.n:
        line = next((row.line for row in table.rows if words[0] in row.fields), None)
        clause = f"`{words[0][:40]}` is no integer, so vertices are in order of first appearance"
        table.file.doubt(clause, line, _NO_ARC_HINT)


def read(table: Table) -> Graph:
    """A line is a vertex, or a tail, a tip and perhaps a weight. Further fields are ignored."""
    file, rows, own = table.file, table.rows, OWN.match(table.file.text)
    for row in rows if table.bracketed else ():
        if not 2 <= len(row.fields) == len(rows[0].fields) <= 3:
            message = "every item must be a pair, or else every item a pair and a weight"
            raise file.error(message, row.line)
    weight = 2 if has_weights(rows, 2) else None
    if weight and not own:
        file.assume("the third field gives the lengths")
    used = 3 if weight else 2
    if wide := next((row for row in rows if len(row.fields) > used and row.whole is None), None):
        clause = f"fields after the {'third' if weight else 'second'} are ignored"
        hint = "a header chooses the columns; for further tips, give --input-format adjacency"
        file.doubt(clause, wide.line, hint)
    graph = _graph(table, Columns(weight=weight))
    if own and own[1] and (int(own[1]), int(own[2])) != (graph.n, graph.m):
        file.assume("the sizes in line 1 are out of date")
    return graph


def read_after_index(table: Table) -> Graph:
    """The first column is left out, and the rest is a plain edge list."""
    table = table.without_bulk()
    if short := next((row for row in table.rows if len(row.fields) < 2), None):
        raise table.file.error("nothing follows the index", short.line)
    table.file.assume("column 1 is an index")
    return read(replace(table, rows=[replace(row, fields=row.fields[1:]) for row in table.rows]))


def _note_second_header(file: GraphFile, rows: list[SplitLine], columns: Columns) -> None:
    """Units or types may stand under the names of the columns. They occur in no other line."""
    places = (columns.tail, columns.tip)
    ends = [{name for k, name in enumerate(row.fields) if k in places} for row in rows[:1000]]
    if len(ends) > 1 and rows[0].fields[1:] and all(map(ends[0].isdisjoint, ends[1:])):
        kinds = {(name[:1].isalpha(), name[:1].isdigit()) for name in ends[0]}
        others = {(name[:1].isalpha(), name[:1].isdigit()) for end in ends[1:] for name in end}
        if len(ends[0]) == 1 or kinds.isdisjoint(others):
            clause = f"line {rows[0].line} is taken for an arc, but may belong to the header"
            file.doubt(clause, rows[0].line, _NO_ARC_HINT)


def read_under_header(table: Table) -> Graph:
    """The header says which columns are used. Lines above one in known words are a title."""
    file = table.file
    if not table.rows:
        raise file.error("there is no header", None)
    if len(table.rows[0].fields) == 1 and find_header(table.rows, table.separator) is None:
        file.assume(f"line {table.rows[0].line} is a title or the number of arcs")
        return read(replace(table, rows=table.rows[1:]))
    place = find_header(table.rows, table.separator) or 0
    header = table.rows[place]
    if place:
        file.assume(f"what is above line {header.line} is a title")
    columns = columns_of(header, table.rows[place + 1 :])
    if bulk := table.bulk:
        plain = Columns(0, 1, None if columns.weight is None else 2, None, columns.header)
        if columns != plain or "\n".join(columns.header[:2]) in bulk.text:
            table = table.without_bulk()
        elif columns.weight is None:
            table.bulk = bulk.without_weights()
    if len(names := columns.header) < 2:
        raise file.error("a header needs two columns at least, for tails and tips", header.line)
    shown = [f"`{name[:40]}`" if name else f"column {k}" for k, name in enumerate(names, 1)]
    tails, tips = shown[columns.tail], shown[columns.tip]
    file.assume(f"line {header.line} is a header, and arcs go from {tails} to {tips}")
    if columns.weight is not None:
        file.assume(f"{shown[columns.weight]} gives the lengths")
    rows = [
        row for row in table.rows[place + 1 :] if row.fields != header.fields or _is_data(header)
    ]
    if len(rows) < len(table.rows) - place - 1:
        file.assume("copies of the header are left out")
    graph = _graph(replace(table, rows=rows), columns)
    _note_second_header(file, rows, columns)
    direction = columns.direction if BOTH_WAYS in file.assumptions else None
    used = (columns.tail, columns.tip, columns.weight, direction)
    if ignored := [name for k, name in enumerate(shown) if k not in used]:
        listed = ", ".join(ignored) if len(ignored) <= 5 else f"{len(ignored):,} other columns"
        file.assume(f"{listed} {'are' if ignored[1:] else 'is'} ignored")
    return graph


def _is_data(header: SplitLine) -> bool:
    """Whether a copy of the header is an arc, as one of pandas' `0,1` is."""
    return all(map(INTEGER.fullmatch, header.fields))
