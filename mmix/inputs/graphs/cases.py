"""The digraphs on which `mmix check` tries a graph program."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import replace
from pathlib import Path
from random import Random
from typing import Any

from mmix.errors import Diagnostic, InputError
from mmix.graphbase.graph import Graph
from mmix.graphbase.operations import undirected
from mmix.graphbase.sources import format_of
from mmix.inputs.graphs import shrinking, test_graphs
from mmix.inputs.graphs.kind import GraphKind
from mmix.inputs.graphs.lists import as_graph
from mmix.inputs.graphs.mutation import mutated
from mmix.program.cases import Cases

_MOST_VERTICES = 63  # of a graph that is mutated
_MOST_ARCS = 1000


class GraphCases(Cases[Graph]):
    reductions = shrinking.REDUCTIONS
    large = test_graphs.LARGE
    kind: GraphKind

    def adapted(self, case: Graph) -> Graph:
        return undirected(case) if self.kind.undirected else case

    def size(self, case: Graph) -> tuple[int, int]:
        return case.n, case.m

    def key(self, case: Graph) -> Hashable:
        return case.starts.tobytes(), case.tips.tobytes()

    def count_small(self, size: int) -> int:
        return test_graphs.count_small(size)

    def small(self, size: int) -> Iterator[Graph]:
        yield from test_graphs.small_graphs(size)
        yield from test_graphs.simple_graphs(3 if size >= 7 else 2)

    def examples(self) -> Iterator[Graph]:
        return test_graphs.examples()

    def families(self) -> Iterator[Iterator[Graph]]:
        return map(test_graphs.growing, test_graphs.FAMILIES)

    def random(self, rng: Random) -> Iterator[Graph]:
        return test_graphs.random_graphs(rng)

    def mutable(self, case: Graph) -> bool:
        return 0 < case.n <= _MOST_VERTICES and case.m <= _MOST_ARCS

    def mutated(self, case: Graph, rng: Random) -> Graph:
        return as_graph(mutated(case.successors(), rng), "a digraph found by search")

    def as_witness(self, case: Graph) -> Graph:
        return replace(case, id="witness")

    def contents(self, case: Graph) -> dict[str, Any]:
        return {"arcs": case.arcs()}

    def check_file_name(self, path: str | Path) -> None:
        if format_of(path) not in ("txt", "gb"):
            message = "`mmix count` could not read a witness in this format"
            raise InputError(Diagnostic(message, str(path), hint="end the name with .txt or .gb"))
