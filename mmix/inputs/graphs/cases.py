"""The digraphs on which `mmix check` tries a graph program.

They have lengths if the program declares LEN, and names if it declares NAME. So they do if an
imposed problem may depend on these, for a program must not escape them by declaring nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from random import Random
from typing import Any

import numpy as np

from mmix.errors import Diagnostic, InputError
from mmix.graphbase.graph import Graph
from mmix.graphbase.operations import undirected
from mmix.graphbase.sources import format_of
from mmix.inputs import number_cases
from mmix.inputs.garbage import PLAUSIBLE
from mmix.inputs.graphs import families, labels, mutation, repairs, scalable, shrinking
from mmix.inputs.graphs.lists import as_graph, as_lists
from mmix.program.cases import Cases, Family
from mmix.program.program import Program
from mmix.program.wording import plural

_MOST_VERTICES = 63  # of a graph that is mutated
_MOST_ARCS = 1000
_MOST_ARCS_SHOWN = 150
_MOST_NAMED = 5000  # vertices; those of a larger graph are named by their numbers


class GraphCases(Cases[Graph]):
    noun = "graph"
    part = "vertex and arc"
    garbage = PLAUSIBLE
    removals = shrinking.REMOVALS

    def __init__(self, program: Program) -> None:
        super().__init__(program)
        self._declared = {*self.kind.vertex.inputs, *self.kind.arc.inputs}
        self._lengths, self._names = self._varied("LEN"), self._varied("NAME")
        for field, without in shrinking.WITHOUT.items():
            if self._varied(field) and field not in self._declared:
                self.removals = (*self.removals, without)
        if self._lengths:
            self.simplifications = shrinking.SIMPLER_LENGTHS
        if self._names:
            self.simplifications = (*self.simplifications, *shrinking.SIMPLER_NAMES)

    def _varied(self, field: str) -> bool:
        imposed = self.program.problems if "computes" in self.program.imposed else ()
        return field in self._declared or any(p.uses is None or field in p.uses for p in imposed)

    def _labelled(self, graph: Graph, rng: Random, scheme: int | None = None) -> Graph:
        if self._lengths:
            graph = replace(graph, lengths=labels.some_lengths(graph, rng, scheme))
        if self._names and graph.n <= _MOST_NAMED:
            names = labels.distinct(labels.some_name(rng) for _ in range(graph.n))
            graph = replace(graph, names=names)
        return graph

    def _each_labelled(self, graphs: Iterable[Graph], rng: Random) -> Iterator[Graph]:
        return (self._labelled(graph, rng) for graph in graphs)

    def size(self, case: Graph) -> tuple[int, int]:
        return case.n, case.m

    def weight(self, case: Graph) -> tuple[int, ...]:
        lengths = [] if case.lengths is None else case.lengths.tolist()
        letters = sum(len(name.lstrip("0123456789").encode()) for name in case.names or ())
        return *number_cases.weight(lengths), case.names is not None, letters

    def key(self, case: Graph) -> Hashable:
        lengths = None if case.lengths is None else case.lengths.tobytes()
        return case.starts.tobytes(), case.tips.tobytes(), lengths, tuple(case.names or ())

    def exhaustive_size(self, runs: float) -> int:
        size = 2
        while families.count_small(size + 1) <= runs:
            size += 1
        return size

    def small(self, size: int, rng: Random) -> Iterator[Graph]:
        yield from self._each_labelled(families.small_graphs(size), rng)
        yield from self._each_labelled(families.simple_graphs(3 if size >= 7 else 2), rng)

    def examples(self, rng: Random) -> Iterator[Graph]:
        return self._each_labelled(families.examples(), rng)

    def families(self, rng: Random) -> Iterator[Iterator[Graph]]:
        return (self._each_labelled(families.growing(f), rng) for f in families.FAMILIES)

    def _member(self, family: Callable[[int], Graph], scheme: int, size: int) -> Graph:
        return self._labelled(family(size), Random(size), scheme)

    def large(self) -> Iterator[Callable[[int], Graph]]:
        return (partial(self._member, family, k) for k, family in enumerate(scalable.LARGE))

    def exact(self) -> Iterator[Callable[[int], Graph]]:
        return (partial(self._member, family, k) for k, family in enumerate(scalable.EXACT))

    def scalable(self, seeds: Sequence[Graph]) -> Iterator[Family]:
        return scalable.families(seeds)

    def random(self, rng: Random) -> Iterator[Graph]:
        return self._each_labelled(families.random_graphs(rng), rng)

    def adapted(self, case: Graph) -> Graph:
        if case.lengths is not None and (width := self.kind.arc.width("LEN")) < 8:
            case = replace(case, lengths=np.minimum(case.lengths, (1 << 8 * width - 1) - 1))
        return undirected(case) if self.kind.undirected else case

    def repaired(self, case: Graph) -> Iterator[Graph]:
        if case.lengths is not None and not case.lengths.all():
            yield (case := replace(case, lengths=np.maximum(case.lengths, 1)))
        for what, graph in repairs.repaired(case):
            yield replace(graph, id=f"{case.id}, made {what}")

    def mutable(self, case: Graph) -> bool:
        return 0 < case.n <= _MOST_VERTICES and case.m <= _MOST_ARCS

    def mutated(self, case: Graph, rng: Random) -> Graph:
        case = replace(case, id="a digraph found by search")
        lengths = [1] * case.m if case.lengths is None else case.lengths.tolist()
        names = [case.name(v) for v in range(case.n)] if self._names else []
        if "LEN" in self._declared and case.m and rng.randrange(3) == 0:
            if rng.randrange(8) == 0:
                return replace(case, lengths=labels.some_lengths(case, rng))
            return replace(
                case, lengths=np.array(number_cases.mutated(lengths, rng, labels.LENGTHS))
            )
        if "NAME" in self._declared and names and rng.randrange(3) == 0:
            other = rng.choice(names)[:300]
            changes = (labels.some_name(rng), other + labels.some_name(rng), other[:-1])
            names[rng.randrange(case.n)] = rng.choice(changes)
            return replace(case, names=labels.distinct(names))
        new_length = partial(rng.choice, [1, *lengths]) if self._lengths else None
        graph = as_graph(mutation.mutated(as_lists(case), rng), case.id, new_length)
        if self._names:  # new vertices mostly come first
            names[:0] = [labels.some_name(rng) for _ in range(graph.n - case.n)]
            graph = replace(graph, names=labels.distinct(names[: graph.n]))
        return graph

    def caveats(self) -> list[str]:
        if not self._lengths and any("LEN" in (p.uses or ()) for p in self.program.problems):
            return ["Only arcs of length 1 were tried, as the program declares no LEN."]
        return []

    def describe_small(self, size: int) -> str:
        labelled = {"nonnegative lengths": self._lengths, "names": self._names}
        drawn = [what for what, used in labelled.items() if used]
        return f"all with m+n ≤ {size}" + (f", with random {' and '.join(drawn)}" if drawn else "")

    def describe_size(self, case: Graph) -> str:
        return f"{plural(case.n, 'vertex')} and {plural(case.m, 'arc')}"

    def lines(self, case: Graph) -> list[str]:
        if case.m > _MOST_ARCS_SHOWN:
            return []

        def name(v: int) -> str:
            return case.name(v) if case.name(v).isalnum() else f'"{case.name(v)}"'

        arcs = [name(u) for u in case.tips.tolist()]
        if case.lengths is not None:
            arcs = [f"{tip} (length {x})" for tip, x in zip(arcs, case.lengths, strict=True)]
        lists = (arcs[case.starts[v] : case.starts[v + 1]] for v in range(case.n))
        return [
            f"{name(v)} → {' '.join(tips)}" if tips else name(v)
            for v, tips in enumerate(lists)
            if tips or case.n <= 10
        ]

    def contents(self, case: Graph) -> dict[str, Any]:
        contents: dict[str, Any] = {"arcs": case.arcs()}
        if self._lengths:
            contents["lengths"] = [1] * case.m if case.lengths is None else case.lengths.tolist()
        if self._names:
            contents["names"] = [case.name(v) for v in range(case.n)]
        return contents

    def check_file_name(self, path: str | Path) -> None:
        if format_of(path) not in ("txt", "gb"):
            message = "`mmix count` could not read a witness in this format"
            raise InputError(Diagnostic(message, str(path), hint="end the name with .txt or .gb"))
