"""What `mmix graph` prints about a digraph."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from mmix.errors import printable
from mmix.graphbase.graph import Graph
from mmix.graphbase.summary import Range, Summary, summarize
from mmix.program.wording import plural

_SHOWN_VERTICES, _SHOWN_ARCS = 20, 12


def as_dict(graph: Graph, everything: bool) -> dict[str, Any]:
    """The JSON report; with `everything`, also the names, and the arcs as pairs of them."""
    report = {"schema": 1, **asdict(summarize(graph))}
    if graph.read_as:
        report["read_as"] = graph.read_as
    if graph.caveats:
        report["caveats"] = list(graph.caveats)
    if everything:
        names = report["vertices"] = [graph.name(v) for v in range(graph.n)]
        report["arcs"] = [[names[tail], names[tip]] for tail, tip in graph.arcs()]
    return report


def _span(values: Range) -> str:
    return f"{values.min:,}" + (f" to {values.max:,}" if values.max > values.min else "")


def _facts(summary: Summary, read_as: str | None) -> Iterator[str]:
    yield f"{summary.id}: n = {plural(summary.n, 'vertex')}, m = {plural(summary.m, 'arc')}"
    if read_as:
        yield read_as
    if not (summary.out_degree and summary.in_degree):
        return
    yield (
        f"{'Symmetric (undirected)' if summary.symmetric else 'Directed'}, with "
        f"{plural(summary.loops, 'loop')}, {plural(summary.parallel, 'repeated arc')} and "
        f"{plural(summary.isolated, 'isolated vertex')}."
    )
    yield (
        f"Out-degree {_span(summary.out_degree)}, in-degree {_span(summary.in_degree)}, "
        f"mean {summary.m / summary.n:,.2f}."
    )
    if summary.length and summary.length != Range(1, 1):
        yield f"Arc length {_span(summary.length)}."
    if summary.util_types:
        yield f"GraphBase util_types {summary.util_types}."


def _name(graph: Graph, v: int) -> str:
    name = graph.name(v)
    return f'"{name}"' if "," in name or not name.strip() else name


def _lists(graph: Graph, everything: bool) -> Iterator[str]:
    """Each vertex's arcs, as in the book's (2)."""
    count = graph.n if everything else min(graph.n, _SHOWN_VERTICES)
    width = min(max((len(_name(graph, v)) for v in range(count)), default=0), 24)
    cut = count < graph.n
    for v in range(count):
        tips = graph.tips[graph.starts[v] : graph.starts[v + 1]]
        shown = [_name(graph, u) for u in (tips if everything else tips[:_SHOWN_ARCS]).tolist()]
        if more := len(tips) - len(shown):
            shown.append(f"... {more:,} more")
            cut = True
        yield f"{_name(graph, v):>{width}} → {', '.join(shown)}".rstrip()
    if cut:
        rest = f"... and {plural(graph.n - count, 'more vertex')}; " if count < graph.n else ""
        yield f"{rest}--all shows everything."


def print_graph(graph: Graph, everything: bool) -> None:
    """Print the facts, and the lists of arcs, in the order in which they are visited."""
    facts = _facts(summarize(graph), graph.read_as)
    for lines in (facts, [""] if graph.n else [], _lists(graph, everything)):
        sys.stdout.writelines(f"{printable(line)}\n" for line in lines)
