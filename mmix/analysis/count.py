"""`mmix count`: one run of one program on one input, and all that there is to say about it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from mmix.analysis.breakdown import FieldCount, Misses, StepCount, by_field, by_step, misses_by_step
from mmix.analysis.diagnosis import diagnose, run_diagnosed
from mmix.analysis.final_values import final_values
from mmix.analysis.options import CLAIMS, READING, RUNNING, Options, takes
from mmix.analysis.preparation import ProgramSpec, load
from mmix.analysis.printing import Printable
from mmix.analysis.runner import Run, Runner
from mmix.analysis.summary import RunSummary, summarize
from mmix.files import refuse_overwriting
from mmix.inputs.garbage import NOISE
from mmix.problems.answer_parts import AnswerPart
from mmix.program.formula import plain_number
from mmix.program.program import Program
from mmix.progress import Progress, silent

SCHEMA = 1


def _rows(counts: Mapping[str, FieldCount | StepCount], misses: Misses) -> dict[str, Any]:
    return {
        name: count._asdict() | ({"misses": list(misses[name])} if misses else {})
        for name, count in counts.items()
    }


@dataclass(frozen=True, eq=False)
class Report(RunSummary, Printable):
    """The counts, the answer and the verdicts of one run."""

    program: Program = field(repr=False)
    input: Any = field(repr=False)
    fields: Mapping[str, FieldCount]
    steps: Mapping[str, StepCount]
    field_misses: Misses = field(repr=False)
    step_misses: Misses = field(repr=False)
    sampled: Sequence[int] = field(repr=False)
    """The addresses of the loads and stores that a sample has charged to their fields."""
    output: str = field(repr=False)
    """What the program printed."""
    final_parts: Mapping[str, AnswerPart] = field(repr=False)
    _run: Run = field(repr=False)
    diagnosis: Sequence[str] = field(default=(), repr=False)
    """After a wrong answer, the first read of each work field that had never been written."""

    @cached_property
    def parameters(self) -> dict[str, int | float]:
        """Such as r, s and the counts that the program names."""
        program = self.program
        names = (*program.kind.properties, *program.own_parameters, *program.counts)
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

    @cached_property
    def final(self) -> dict[str, Any]:
        """The fields and registers at the Halt, if `count` was asked to `show` them."""
        return {key: part.as_json(self.input) for key, part in self.final_parts.items()}

    def to_dict(self) -> dict[str, Any]:
        """The report as `mmix count --json` prints it."""
        kind = self.program.kind
        return {
            "schema": SCHEMA,
            "program": self.program.name,
            kind.noun: kind.summary(self.input),
            **self._totals(),
            "fields": _rows(self.fields, self.field_misses),
            "steps": _rows(self.steps, self.step_misses),
            "parameters": self.parameters,
            **self.verdict.to_dict(),
            "figures": self.figures,
            "result": self.result,
            "output": self.output,
            "diagnosis": list(self.diagnosis),
            **({"final": self.final} if self.final_parts else {}),
        }


def make_report(runner: Runner, run: Run, show: bool = False) -> Report:
    """The report of the run that `runner` has just made."""
    final = final_values(runner.machine, runner.layout) if show and runner.layout else {}
    fields, steps = by_field(runner, run), by_step(run)
    return Report(
        **summarize(run),
        program=run.program,
        input=run.input,
        fields=fields.counts,
        steps=steps,
        field_misses=fields.misses,
        step_misses=misses_by_step(run, steps),
        sampled=fields.sampled,
        output=run.output,
        final_parts=final,
        _run=run,
        diagnosis=diagnose(runner, run.input, run.garbage, run.flaw) if run.flaw else (),
    )


@takes(*CLAIMS, *READING, *RUNNING)
def count(
    program: ProgramSpec,
    graph: Any,
    *,
    show: bool = False,
    emit: str | Path | None = None,
    garbage: str = NOISE,
    progress: Progress = silent,
    before_run: Callable[[Program, Any], object] | None = None,
    **keywords: Any,
) -> Report:
    """Run a program on an input, verify its answer, and count its mems.

    `graph` is the input, of whatever kind the program declares. `before_run` is given the
    program and the input, once both are read.
    A wrong answer or a broken bound shows in the report. Bad input raises InputError;
    a program that faults or never halts raises Fault or LimitExceeded.
    """
    options = Options(**keywords)
    loaded = load(program, **options.claims)
    if emit is not None:
        named = (graph, *options.files, *loaded.image.sources)
        refuse_overwriting(emit, *(file for file in named if isinstance(file, str | Path)))
    runner = Runner.of(loaded, options)
    progress(f"Making the {loaded.kind.noun}", None)
    input = loaded.kind.read(graph, options)
    if before_run:
        before_run(loaded, input)
    if emit is not None:
        progress("Writing the object file", None)
        runner.emit(input, emit, garbage)
    return make_report(runner, run_diagnosed(runner, input, progress, garbage), show)
