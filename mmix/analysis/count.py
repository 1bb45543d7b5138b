"""`mmix count`: one run of one program on one graph, and all that there is to say about it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from mmix.analysis.breakdown import FieldCount, StepCount, by_field, by_step
from mmix.analysis.convention import load_graph_program, with_bound
from mmix.analysis.runner import Run, Runner
from mmix.files import refuse_overwriting
from mmix.graphbase.graph import Graph
from mmix.graphbase.operations import undirected as add_reverse_arcs
from mmix.graphbase.sources import load_graph
from mmix.inputs.garbage import NOISE
from mmix.problems.answer_parts import AnswerPart
from mmix.program.formula import plain_number
from mmix.progress import Progress, silent

SCHEMA = 1


@dataclass(frozen=True, eq=False)
class Report:
    """The counts, the answer and the verdicts of one run."""

    _run: Run = field(repr=False)
    fields: Mapping[str, FieldCount]
    steps: Mapping[str, StepCount]

    @property
    def instructions(self) -> int:
        return self._run.counts.instructions

    @property
    def mems(self) -> int:
        return self._run.counts.mems

    @property
    def oops(self) -> int:
        return self._run.counts.oops

    @property
    def verified(self) -> bool | None:
        """Whether the answer is right; None where the program names no problem."""
        return self._run.verified

    @property
    def ok(self) -> bool:
        """Whether all that the program claims, answer and bound, holds."""
        return self._run.ok

    @cached_property
    def parameters(self) -> dict[str, int | float]:
        """r, s and the counts that the program names."""
        names = [name for name in self._run.program.variables if name not in ("m", "n")]
        return {name: plain_number(self._run.value(name)) for name in names}

    @cached_property
    def result(self) -> dict[str, Any]:
        """The answer, with vertices by name."""
        return {key: part.as_json(self._run.graph) for key, part in listings(self._run).items()}

    def to_dict(self) -> dict[str, Any]:
        """The report as `mmix count --json` prints it."""
        run = self._run
        return {
            "schema": SCHEMA,
            "program": run.program.name,
            "graph": graph_summary(run.graph),
            "instructions": self.instructions,
            "mems": self.mems,
            "oops": self.oops,
            "spills": {"out": run.counts.spills_out, "in": run.counts.spills_in},
            "fields": {name: count._asdict() for name, count in self.fields.items()},
            "steps": {name: count._asdict() for name, count in self.steps.items()},
            "parameters": self.parameters,
            "bound": bound_summary(run),
            "verified": self.verified,
            "flaw": run.flaw,
            "figures": figures(run),
            "result": self.result,
        }


def listings(run: Run) -> dict[str, AnswerPart]:
    """The parts of the answer, by their keys in the JSON report."""
    return {key: part for answer in run.answers for key, part in answer.listings().items()}


def figures(run: Run) -> dict[str, int]:
    """The numbers that sum up the answer, if it is right."""
    answers = () if run.flaw else run.answers
    return {key: value for answer in answers for key, value in answer.figures().items()}


def graph_summary(graph: Graph) -> dict[str, Any]:
    """The graph as the JSON reports name it."""
    return {"id": graph.id, "n": graph.n, "m": graph.m}


def bound_summary(run: Run) -> dict[str, Any] | None:
    """The bound as the JSON report gives it."""
    if run.program.bound is None or run.slack is None:
        return None
    return {
        "formula": run.program.bound.text,
        "value": plain_number(run.slack + run.counts.mems),
        "slack": plain_number(run.slack),
        "holds": run.slack >= 0,
    }


def make_report(runner: Runner, run: Run) -> Report:
    """The report of a run that `runner` made."""
    return Report(run, by_field(runner, run), by_step(run))


def prepare_graph(
    graph: str | Path | Graph, undirected: bool = False, sgb_data: Path | None = None
) -> Graph:
    """The graph that a command's GRAPH and its options stand for."""
    if not isinstance(graph, Graph):
        graph = load_graph(str(graph), sgb_data=sgb_data)
    return add_reverse_arcs(graph) if undirected else graph


def count(
    program: str | Path,
    graph: str | Path | Graph,
    *,
    bound: str | None = None,
    undirected: bool = False,
    emit: str | Path | None = None,
    garbage: str = NOISE,
    engine: str = "auto",
    max_instructions: int | None = None,
    max_memory: int | None = None,
    sgb_data: Path | None = None,
    progress: Progress = silent,
) -> Report:
    """Run a graph program on a graph, verify its answer, and count its mems.

    A wrong answer or a broken bound shows in the report. Bad input raises InputError;
    a program that runs wild raises Fault or LimitExceeded.
    """
    loaded = with_bound(load_graph_program(program), bound)
    if emit is not None:
        refuse_overwriting(emit, loaded.image.name, *([] if isinstance(graph, Graph) else [graph]))
    progress("Making the graph", None)
    graph = prepare_graph(graph, undirected, sgb_data)
    runner = Runner(loaded, engine, max_instructions, max_memory)
    if emit is not None:
        progress("Writing the object file", None)
        runner.emit(graph, emit, garbage)
    return make_report(runner, runner.run(graph, progress, garbage))
