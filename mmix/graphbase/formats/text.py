"""What the writers of text formats share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from mmix.graphbase.formats.notes import note
from mmix.graphbase.graph import Graph, Ints

_BATCH = 1 << 16  # arcs


def distinct_names(graph: Graph, file: str) -> list[str]:
    """The names of the vertices; a second `x` becomes `x_2`, with a warning."""
    names = list(map(str, range(graph.n)) if graph.names is None else graph.names)
    taken = set(names)
    if len(taken) == len(names):
        return names
    copies: dict[str, int] = {}
    for v, name in enumerate(names):
        if name in copies:
            while names[v] in taken:
                copies[name] += 1
                names[v] = f"{name}_{copies[name]}"
            taken.add(names[v])
        else:
            copies[name] = 1
    name = next(name for name, count in copies.items() if count > 1)
    note(f"vertices that share a name, such as `{name[:40]}`, are told apart by _2, _3, ...", file)
    return names


def notable_lengths(graph: Graph) -> Ints | None:
    """The lengths of the arcs, unless all are 1."""
    return None if graph.lengths is None or (graph.lengths == 1).all() else graph.lengths


def arc_lines(
    graph: Graph, names: Sequence[str], template: str, lengths: Ints | None
) -> Iterator[bytes]:
    """`template` filled with the tail, tip and any length of each arc, many arcs at a time."""
    for first in range(0, graph.m, _BATCH):
        batch = slice(first, first + _BATCH)
        ends = (map(names.__getitem__, end[batch].tolist()) for end in (graph.tails, graph.tips))
        extra = [] if lengths is None else [lengths[batch].tolist()]
        yield "".join(map(template.format, *ends, *extra)).encode()
