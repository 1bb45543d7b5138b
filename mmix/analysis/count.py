"""`mmix count`: one run of one program on one input, and all that there is to say about it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from mmix.analysis.breakdown import FieldCount, StepCount, by_field, by_step, unwatched
from mmix.analysis.loading import ProgramSpec, load
from mmix.analysis.printing import Printable
from mmix.analysis.runner import Run, Runner
from mmix.analysis.summary import RunSummary, summarize
from mmix.files import refuse_overwriting
from mmix.inputs.garbage import NOISE
from mmix.problems.answer_parts import AnswerPart
from mmix.program.formula import plain_number
from mmix.program.kind import Input, ReadOptions
from mmix.program.program import Program
from mmix.progress import Progress, silent

SCHEMA = 1


@dataclass(frozen=True, eq=False)
class Report(RunSummary, Printable):
    """The counts, the answer and the verdicts of one run."""

    program: Program = field(repr=False)
    input: Any = field(repr=False)
    fields: Mapping[str, FieldCount]
    steps: Mapping[str, StepCount]
    unwatched: Sequence[int] = field(repr=False)
    """The addresses of the loads and stores that could not be charged to a field."""
    _run: Run = field(repr=False)

    @cached_property
    def parameters(self) -> dict[str, int | float]:
        """Such as r, s and the counts that the program names."""
        names = [name for name in self.program.variables if name not in self.program.kind.sizes]
        return {name: plain_number(self._run.value(name)) for name in names}

    @cached_property
    def figures(self) -> dict[str, int]:
        """The numbers that sum up the answer, if it is right."""
        return self._run.figures()

    @cached_property
    def answer_parts(self) -> dict[str, AnswerPart]:
        """The answer as arrays, by the keys of `result`."""
        return self._run.answer_parts()

    @cached_property
    def result(self) -> dict[str, Any]:
        """The answer, as JSON can hold it."""
        return {key: part.as_json(self.input) for key, part in self.answer_parts.items()}

    def to_dict(self) -> dict[str, Any]:
        """The report as `mmix count --json` prints it."""
        kind = self.program.kind
        return {
            "schema": SCHEMA,
            "program": self.program.name,
            kind.noun: kind.summary(self.input),
            **self._totals(),
            "fields": {name: count._asdict() for name, count in self.fields.items()},
            "steps": {name: count._asdict() for name, count in self.steps.items()},
            "parameters": self.parameters,
            **self.verdict.to_dict(),
            "figures": self.figures,
            "result": self.result,
        }


def make_report(runner: Runner, run: Run) -> Report:
    """The report of a run that `runner` made."""
    return Report(
        **summarize(run),
        program=run.program,
        input=run.input,
        fields=by_field(runner, run),
        steps=by_step(run),
        unwatched=unwatched(run),
        _run=run,
    )


def count(
    program: ProgramSpec,
    graph: str | Path | Input,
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
    """Run a program on an input, verify its answer, and count its mems.

    A wrong answer or a broken bound shows in the report. Bad input raises InputError;
    a program that faults or never halts raises Fault or LimitExceeded.
    """
    loaded = load(program, bound=bound)
    if emit is not None:
        refuse_overwriting(emit, loaded.image.name, graph if isinstance(graph, str | Path) else "")
    progress(f"Making the {loaded.kind.noun}", None)
    input = loaded.kind.read(graph, ReadOptions(undirected, sgb_data))
    runner = Runner(loaded, engine, max_instructions, max_memory)
    if emit is not None:
        progress("Writing the object file", None)
        runner.emit(input, emit, garbage)
    return make_report(runner, runner.run(input, progress, garbage))
