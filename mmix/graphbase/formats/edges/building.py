"""Makes a graph of the lines of an edge list, once it is known which column is which."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import chain, filterfalse, islice

import numpy as np

from mmix.graphbase.formats.arcs import BOTH_WAYS, checked_name
from mmix.graphbase.formats.edges import OWN
from mmix.graphbase.formats.edges.header import Columns
from mmix.graphbase.formats.edges.splitting import MIXED, QUOTE_HINT
from mmix.graphbase.formats.edges.table import Table
from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.formats.weights import INTEGER, NUMBER, as_lengths, whole_number
from mmix.graphbase.graph import Graph, Ints
from mmix.graphbase.limits import check_size
from mmix.graphbase.operations import asymmetric_arc, undirected

_NUMERAL = re.compile(r"[1-9][0-9]{0,17}|0")
NO_ARC_HINT = "if the line is no arc, begin it with `# `"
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


def build_graph(table: Table, columns: Columns) -> Graph:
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
        table.file.doubt(clause, line, NO_ARC_HINT)
