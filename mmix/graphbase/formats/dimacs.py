"""Reads the files of the DIMACS challenges: `p KIND n m`, and then a line for each arc or edge."""

from __future__ import annotations

from mmix.graphbase.formats.arcs import ArcCollector, Numbered, is_count, numbered_vertex
from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.graph import Graph
from mmix.graphbase.limits import check_size


def read(file: GraphFile) -> Graph:
    """`a u v` is an arc and `e u v` an edge. The last of any further numbers is the length."""
    lines = (
        (line, fields)
        for line, fields in enumerate(map(str.split, file.text.split("\n")), 1)
        if fields and fields[0][0] not in "c%#"
    )
    first, problem = next(lines, (1, [""]))
    if len(problem) != 4 or problem[0] != "p" or not all(map(is_count, problem[2:])):
        raise file.error("expected a line such as `p edge 5 7`, with the sizes", first)
    n, m = map(int, problem[2:])
    check_size(n, m, file.name, first)
    arcs, found, directed = ArcCollector(file), 0, False
    for line, (kind, *fields) in lines:
        if kind == "n":
            file.assume("the `n` lines, which describe vertices, are ignored")
            continue
        if kind not in ("a", "e") or len(fields) < 2:
            raise file.error("expected an arc `a u v`, an edge `e u v` or a comment `c`", line)
        if len(fields) > 3:
            file.assume("the last number on a line is the length")
        tail, tip = (numbered_vertex(end, n, file, line) for end in fields[:2])
        directed = kind == "a"
        arcs.add(tail, tip, line, fields[-1] if len(fields) > 2 else None, directed)
        found += 1
    if m == 2 * found > 0 and not directed:
        file.warn(f"line {first} counts each edge twice, unless half are missing", first)
    elif m != found:
        message = f"this line calls for {m:,} arcs or edges, but there are {found:,}"
        raise file.error(message, first, "is the file cut short?" if found < m else None)
    return arcs.graph(Numbered(n))
