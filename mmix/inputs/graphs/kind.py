"""Graphs as a kind of input."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from mmix.errors import Diagnostic, InputError
from mmix.graphbase import operations
from mmix.graphbase.graph import Graph
from mmix.graphbase.read_options import TABLE_OPTIONS
from mmix.graphbase.registry import GENERATORS, Generator, parse_call
from mmix.graphbase.sources import parse_graph, read_graph, write_graph
from mmix.inputs.graphs.directives import FORMS, read_forms, read_record
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.inputs.graphs.layout import LOADER_REGISTERS, GraphLayout
from mmix.library import builtin_graphs
from mmix.program.directives import Directives
from mmix.program.kind import Kind, ReadOptions
from mmix.program.problem import Problem
from mmix.program.program import Program
from mmix.program.records import RecordType
from mmix.program.wording import plural

if TYPE_CHECKING:
    from mmix.program.cases import Cases


_OTHER_INPUT = re.compile(r"\[|\w+=[-\d]|(permutation|keys|ascending|descending|integers)\(")
_FREE_WORK = {
    "packed": "The program asks for packed arcs, so one mem fetches both TIP and NEXT.",
    "sequential": "The program asks for sequential arcs, so it never pays to fetch NEXT.",
    "reverse": "The program is given its reverse arc lists free.",
}


class GraphKind(Kind[Graph]):
    """The records of a graph program, and which of the FORMS it declares."""

    noun = "graph"
    keywords = ("vertex", "arc", *FORMS)
    sizes = ("m", "n")

    def __init__(self, vertex: RecordType, arc: RecordType, forms: frozenset[str]) -> None:
        self.vertex = vertex
        self.arc = arc
        self.forms = forms
        self.undirected = "undirected" in forms
        """Whether it takes only symmetric digraphs, with two arcs for each edge."""
        self.records = {"vertex": vertex, "arc": arc}
        self.properties = {"r": "root", "s": "strong component"}

    @classmethod
    def declared(cls, directives: Directives) -> Self:
        forms = read_forms(directives)
        vertex, arc = (read_record(directives, name, forms) for name in ("vertex", "arc"))
        directives.check_registers(LOADER_REGISTERS, essential=("Vertices", "Sent"))
        return cls(vertex, arc, forms)

    @property
    def generators(self) -> Mapping[str, Generator[Graph]]:
        return GENERATORS

    def smallest(self) -> Graph:
        return Graph.from_arcs(1, [])

    def read(self, spec: Any, options: ReadOptions) -> Graph:
        if isinstance(spec, Graph):
            options.refuse(TABLE_OPTIONS, "is for files")
            graph = spec
        elif isinstance(spec, str) and _OTHER_INPUT.match(spec) and not os.path.lexists(spec):
            hint = "a program for other input says `%! array Keys` or `%! integers u v`"
            raise InputError(Diagnostic("this program takes a graph", spec[:80], hint=hint))
        elif isinstance(spec, str | os.PathLike):
            return read_graph(str(spec), options)
        else:
            raise InputError(f"this program takes a graph, not a {type(spec).__name__}")
        return operations.undirected(graph) if options.undirected else graph

    def parse(self, text: str, options: ReadOptions) -> Graph:
        if path := builtin_graphs().get(text.strip()):
            return self.read(path, options)
        if "\n" not in text.strip() and (call := parse_call(text)):
            return self.read(call[0].make(*call[1], sgb_data=options.sgb_data), options)
        return self.read(parse_graph(text.encode(errors="replace"), "input"), options)

    def write(self, input: Graph, path: str | Path) -> None:
        write_graph(input, Path(path))

    def describe(self, input: Graph) -> str:
        return f"n = {plural(input.n, 'vertex')}, m = {plural(input.m, 'arc')}"

    def summary(self, input: Graph) -> dict[str, Any]:
        summary = {"id": input.id, "n": input.n, "m": input.m}
        return summary | {"read_as": note} if (note := self.note(input)) else summary

    def size(self, input: Graph) -> int:
        return input.m + input.n

    def truth(self, input: Graph) -> GroundTruth:
        return GroundTruth(input)

    def fits(self, input: Graph) -> bool:
        if (width := self.arc.width("LEN")) == 8 or input.lengths is None:
            return True
        return not np.any(input.lengths != input.lengths.astype(f"i{width}"))

    def imposed(self, problems: Sequence[Problem]) -> Self:
        if self.arc.width("LEN") < 8:
            raise InputError("under --computes, LEN must be an octabyte, so that any length fits")
        if all(problem.undirected for problem in problems):
            return self
        return type(self)(self.vertex, self.arc, self.forms - {"undirected"})

    def caveats(self, program: Program) -> list[str]:
        caveats = []
        if self.undirected and not (
            program.problems and all(p.undirected for p in program.problems)
        ):
            caveats.append("Only symmetric graphs were tried, as the program says `%! undirected`.")
        if "computes" in program.imposed:
            caveats += (_FREE_WORK[form] for form in FORMS if form in self.forms & {*_FREE_WORK})
        if (width := self.arc.width("LEN")) < 8:
            caveats.append(f"Only lengths that fit in {plural(width, 'byte')} were tried.")
        return caveats

    def refusal(self, name: str, input: Graph) -> InputError | None:
        if not self.fits(input):
            width = plural(self.arc.width("LEN"), "byte")
            message = f"a length does not fit in the {width} that {name} declares for LEN"
            return InputError(Diagnostic(message, input.id))
        if not (self.undirected and (arc := operations.asymmetric_arc(input))):
            return None
        tail, tip = map(input.name, arc)
        message = (
            f"{name} is for undirected graphs, but this digraph is not "
            f"symmetric: {tail} → {tip} has no mate {tip} → {tail}"
        )
        return InputError(Diagnostic(message, input.id, hint="--undirected adds the reverse arcs"))

    def lay_out(self, program: Program, input: Graph, garbage: str) -> GraphLayout:
        start = program.input_address
        return GraphLayout(program, input, garbage, start, self.vertex, self.arc, self.forms)

    def cases(self, program: Program) -> Cases[Graph]:
        from mmix.inputs.graphs.cases import GraphCases

        return GraphCases(program)
