"""A graph as the Stanford GraphBase holds it: linked records with utility fields.

There are usually more records than vertices and arcs, and utility fields may point to the spare
ones, so all are kept. A pointer is the index of a record, or NULL.
"""

from __future__ import annotations

from typing import cast

import numpy as np

from mmix.graphbase.graph import Graph, Ints, Records, Table

NULL = -1
ONE = -2  # the constant 1, which GB_GATES stores in place of a vertex
NO_UTILITIES = "Z" * 14


def field_types(util_types: str) -> tuple[dict[str, str], dict[str, str], dict[str, str]]:
    """The type (I, S, V or A) of each field in use in graph, vertex and arc records."""

    def used(names: str, types: str) -> dict[str, str]:
        return {name: kind for name, kind in zip(names.split(), types, strict=True) if kind != "Z"}

    return (
        used("id n m uu vv ww xx yy zz", "SII" + util_types[8:]),
        used("name arcs u v w x y z", "SA" + util_types[:6]),
        used("tip next len a b", "VAI" + util_types[6:8]),
    )


def numbers(table: Table, field: str) -> Ints:
    """A column of integers or pointers."""
    return cast(Ints, table[field])


def strings(table: Table, field: str) -> list[str]:
    """A column of strings."""
    return cast(list[str], table[field])


class BadLink(Exception):
    """The lists of arcs do not make a graph, because of the record `index` of `table`."""

    def __init__(self, table: str, index: int, message: str) -> None:
        super().__init__(message)
        self.table, self.index = table, index


def records_of(graph: Graph) -> Records:
    """The records that a graph came with, or else new ones without utility fields."""
    if graph.records is not None:
        return graph.records
    first, past = graph.starts[:-1], graph.starts[1:]
    links = np.arange(1, graph.m + 1)
    links[past[past > first] - 1] = NULL
    lengths = np.ones(graph.m, np.int64) if graph.lengths is None else graph.lengths
    names = [graph.name(v) for v in range(graph.n)]
    return Records(
        NO_UTILITIES,
        {"id": [graph.id], "n": np.array([graph.n]), "m": np.array([graph.m])},
        {"name": names, "arcs": np.where(past > first, first, NULL)},
        {"tip": graph.tips, "next": links, "len": lengths},
    )


def graph_of(records: Records) -> Graph:
    """The digraph on the first n vertices. Raises BadLink."""
    n, names = int(records.graph["n"][0]), strings(records.vertices, "name")
    if not 0 <= n <= len(names):
        raise BadLink("graph", 0, f"n is {n:,}, but there are {len(names):,} vertex records")
    starts, order = _follow_lists(records, n)
    tips = numbers(records.arcs, "tip")[order]
    if len(outside := order[(tips < 0) | (tips >= n)]):
        message = f"arc A{outside[0]} does not lead to one of the graph's {n:,} vertices"
        raise BadLink("arcs", int(outside[0]), message)
    lengths = numbers(records.arcs, "len")[order]
    return Graph(strings(records.graph, "id")[0], starts, tips, names[:n], lengths, records)


def _follow_lists(records: Records, n: int) -> tuple[Ints, Ints]:
    """The arc records in the order of the vertices' lists, and where each list starts."""
    links = numbers(records.arcs, "next").tolist()
    seen = bytearray(len(links))
    order: list[int] = []
    starts = [0]
    for v, arc in enumerate(numbers(records.vertices, "arcs")[:n].tolist()):
        while arc != NULL:
            if seen[arc]:
                message = f"the list of V{v} comes to arc A{arc}, which is already in a list"
                raise BadLink("vertices", v, message)
            seen[arc] = True
            order.append(arc)
            arc = links[arc]
        starts.append(len(order))
    return np.array(starts, np.int64), np.array(order, np.int64)
