"""Reads adjacency lists: a line is a vertex, perhaps `:` or `->`, and the tips of its arcs."""

from __future__ import annotations

import re
from dataclasses import replace

from mmix.graphbase.formats.arcs import ArcCollector, checked_name
from mmix.graphbase.formats.edges.splitting import (
    MIXED,
    QUOTE_HINT,
    SplitLine,
    Splitter,
    normalized,
)
from mmix.graphbase.formats.edges.table import Table, split_table
from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.formats.weights import INTEGER
from mmix.graphbase.graph import Graph

_TAIL = r"""[ \t]*+("[^"\n]*+"|'[^'\n]*+'|[^\s#%/:,;"][^:,;>→{\t\n]{0,4095}?)[ \t]*+"""
WITH_COLON = re.compile(rf"{_TAIL}:(?:\s|$)|\s*+\d++:[\d\s,]++$")
WITH_LENGTHS = re.compile(r"\d++(?:\s++\d++,-?[\d.]++)++\s*+$")

_LINE = re.compile(rf"^{_TAIL}(?::(?=\s|$|\[|(?<=\d:)\d)|--?>|→)(.*)", re.MULTILINE)
_BRACKETED = re.compile(r"\s*+[\[{](.*)[\]}],?\s*+")
_SIZES = re.compile(r"(\d{1,20})(?: vertices,)?(?:[ \t]+(\d{1,20})(?: edges)?)?")
_WEIGHTED = re.compile(r"(\d+),(-?[\d.]+)")


def _cut(file: GraphFile) -> tuple[Table, set[int]]:
    """The lines as fields, and the numbers of those that have a colon or an arrow."""
    if file.options.separator:
        table = split_table(file)
        table.unpack_bulk()
        return replace(table, is_csv=False), set()
    lines = normalized(file.text).split("\n")
    if any(map(WITH_LENGTHS.match, lines)):
        lines = [re.sub(r"(?<=\d) ++(?=\d++,)", "\t", line) for line in lines]
    marked = {k: match for k, line in enumerate(lines) if (match := _LINE.match(line))}
    commas = (
        (" " in m[1] and m[1][0] not in "\"'") or "," in m[2].split("#")[0] for m in marked.values()
    )
    separator = "," if any(commas) else " "
    for k, match in marked.items():
        inside = _BRACKETED.fullmatch(match[2])
        lines[k] = match[1] + separator + (inside[1] if inside else match[2])
    splitter = Splitter(file, "\n".join(lines))
    rows = splitter.rows(separator if marked else None)
    return Table(file, rows, splitter.separator, splitter.comments), {k + 1 for k in marked}


def has_sizes(rows: list[SplitLine]) -> bool:
    """Whether the first line counts the others, and perhaps their arcs or edges too."""
    sizes = rows and _SIZES.fullmatch(rows[0].whole or " ".join(rows[0].fields))
    if not sizes or int(sizes[1]) != len(rows) - 1:
        return False
    tails = {row.fields[0] for row in rows[1:]}
    tips = [tip for row in rows[1:] for tip in row.fields[1:]]
    if sizes[1] in tips and sizes[1] not in tails:
        return False  # it is the line of that vertex
    closed = tails.issuperset(tip.split(",")[0] for tip in tips)
    return not sizes[2] or (closed and len(tips) in (int(sizes[2]), 2 * int(sizes[2])))


def is_closed(rows: list[SplitLine]) -> bool:
    """Whether each name in the rows begins just one of them."""
    tails = {row.fields[0] for row in rows}
    closed = (tails.issuperset(row.fields) and row.whole is None for row in rows)
    return len(tails) == len(rows) and all(closed)


def _without_sizes(file: GraphFile, rows: list[SplitLine], marked: set[int]) -> list[SplitLine]:
    line = rows[0].line
    if line in marked or not has_sizes(rows) or (file.suffix == ".adjlist" and not marked):
        return rows
    if marked or any(row.fields[0] == rows[0].fields[0] for row in rows[1:]):
        file.assume(f"line {line} gives the size")
    else:
        advice = "if it is a vertex, move it further down"
        file.warn(f"line {line} is taken for the size", line, advice=advice)
    return rows[1:]


def split(file: GraphFile) -> Table:
    """The lists in a file, a row for each."""
    table, marked = _cut(file)
    table.rows = table.rows and _without_sizes(file, table.rows, marked)
    for row in table.rows:
        if row.whole is not None or (marked and row.line not in marked and len(row.fields) > 1):
            raise file.error(MIXED, row.line, f"use one separator, and {QUOTE_HINT}")
    return table


def read(table: Table) -> Graph:
    """Vertices are in the order of their lines. If some have none, integers are sorted."""
    file, rows = table.file, table.rows
    numeric = all(INTEGER.fullmatch(row.fields[0]) for row in rows)
    arcs: list[tuple[str, str, int, str | None]] = []
    for row in rows:
        for tip in filter(None, row.fields[1:]):
            weight = None
            if numeric and (pair := _WEIGHTED.fullmatch(tip)):
                file.assume("`a,b` is a tip and a length")
                tip, weight = pair.groups()
            if numeric and not INTEGER.fullmatch(tip) and not tip.isidentifier():
                raise file.error(f"the vertices are integers, but `{tip[:40]}` is none", row.line)
            arcs.append((row.fields[0], checked_name(tip, file, row.line), row.line, weight))
    tails = dict.fromkeys(checked_name(row.fields[0], file, row.line) for row in rows)
    names = list(tails | dict.fromkeys(arc[1] for arc in arcs))
    if len(names) > len(tails) and all(map(INTEGER.fullmatch, names)):
        names.sort(key=int)
    vertex, found = {name: v for v, name in enumerate(names)}, ArcCollector(file)
    for tail, tip, line, weight in arcs:
        found.add(vertex[tail], vertex[tip], line, weight)
    return found.graph(names)
