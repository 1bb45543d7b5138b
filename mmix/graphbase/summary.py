"""The plain facts about a digraph that `mmix graph` reports."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from mmix.graphbase.graph import Graph, Ints
from mmix.graphbase.operations import asymmetric_arc


@dataclass(frozen=True)
class Range:
    min: int
    max: int

    @classmethod
    def of(cls, values: Ints) -> Range | None:
        return cls(int(values.min()), int(values.max())) if len(values) else None


@dataclass(frozen=True)
class Summary:
    """The fields are the keys of `mmix graph --json`. A range over nothing is None."""

    id: str
    n: int
    m: int
    loops: int
    parallel: int
    """The arcs that repeat an earlier one."""
    isolated: int
    symmetric: bool
    out_degree: Range | None
    in_degree: Range | None
    length: Range | None
    util_types: str | None


def summarize(graph: Graph) -> Summary:
    out, into = np.diff(graph.starts), np.bincount(graph.tips, minlength=graph.n)
    keys = np.sort(graph.tails * graph.n + graph.tips)
    return Summary(
        graph.id,
        graph.n,
        graph.m,
        loops=int(np.count_nonzero(graph.tails == graph.tips)),
        parallel=int(np.count_nonzero(keys[1:] == keys[:-1])),
        isolated=int(np.count_nonzero(out + into == 0)),
        symmetric=np.array_equal(out, into) and asymmetric_arc(graph) is None,
        out_degree=Range.of(out),
        in_degree=Range.of(into),
        length=Range.of(np.ones_like(keys[:1]) if graph.lengths is None else graph.lengths),
        util_types=graph.records.util_types if graph.records else None,
    )
