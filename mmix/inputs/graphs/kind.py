"""Graphs as a kind of input."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from mmix.errors import Diagnostic, InputError
from mmix.graphbase import operations
from mmix.graphbase.graph import Graph
from mmix.graphbase.sources import load_graph, write_graph
from mmix.inputs.graphs.directives import FORMS, read_forms, read_record
from mmix.inputs.graphs.ground_truth import GroundTruth
from mmix.inputs.graphs.layout import LOADER_REGISTERS, GraphLayout
from mmix.program.directives import Directives
from mmix.program.kind import Kind, ReadOptions
from mmix.program.program import Program
from mmix.program.records import RecordType
from mmix.program.wording import plural

if TYPE_CHECKING:
    from mmix.program.cases import Cases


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

    def read(self, spec: Any, options: ReadOptions) -> Graph:
        graph = spec if isinstance(spec, Graph) else load_graph(str(spec), options.sgb_data)
        return operations.undirected(graph) if options.undirected else graph

    def write(self, input: Graph, path: str | Path) -> None:
        write_graph(input, Path(path))

    def describe(self, input: Graph) -> str:
        return f"n = {plural(input.n, 'vertex')}, m = {plural(input.m, 'arc')}"

    def summary(self, input: Graph) -> dict[str, Any]:
        return {"id": input.id, "n": input.n, "m": input.m}

    def size(self, input: Graph) -> int:
        return input.m + input.n

    def truth(self, input: Graph) -> GroundTruth:
        return GroundTruth(input)

    def refusal(self, name: str, input: Graph) -> InputError | None:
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
