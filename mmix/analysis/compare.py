"""`mmix compare`: several programs on one input."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from mmix.analysis.count import SCHEMA
from mmix.analysis.diagnosis import diagnose, run_diagnosed
from mmix.analysis.options import CLAIMS, READING, RUNNING, Options, takes
from mmix.analysis.preparation import ProgramSpec, load, spec_text
from mmix.analysis.printing import Printable
from mmix.analysis.runner import Run, Runner
from mmix.analysis.summary import RunSummary, summarize
from mmix.errors import InputError
from mmix.program.kind import Kind
from mmix.program.program import Program
from mmix.progress import Progress, silent


@dataclass(frozen=True)
class Cost(RunSummary):
    """What one program spent on the input, and whether its claims held."""

    program: str
    words_per_vertex: int | None
    """The octabytes of a record, with the fields that hold the input; None if there is none."""
    words_per_arc: int | None
    diagnosis: tuple[str, ...] = field(repr=False)

    @classmethod
    def of(cls, run: Run, diagnosis: Sequence[str]) -> Cost:
        words = {name: record.size // 8 for name, record in run.program.kind.records.items()}
        return cls(
            **summarize(run),
            program=run.program.name,
            words_per_vertex=words.get("vertex"),
            words_per_arc=words.get("arc"),
            diagnosis=tuple(diagnosis),
        )

    def to_dict(self) -> dict[str, Any]:
        """The keys that `mmix count --json` has too mean the same here."""
        return {
            "program": self.program,
            **self._totals(),
            "words_per_vertex": self.words_per_vertex,
            "words_per_arc": self.words_per_arc,
            **self.verdict.to_dict(),
            "diagnosis": list(self.diagnosis),
        }


@dataclass(frozen=True, eq=False)
class Comparison(Printable):
    """The costs of some programs on one input, in the order that they were named."""

    graph: Any
    """The input, of whatever kind."""
    costs: tuple[Cost, ...]
    kind: Kind[Any] = field(repr=False)

    @property
    def ok(self) -> bool:
        """Whether every answer and every bound holds."""
        return all(cost.ok for cost in self.costs)

    @property
    def caveats(self) -> list[str]:
        """What qualifies the verdicts, each after the names of the programs that it concerns."""
        programs: dict[str, list[str]] = {}
        for cost in self.costs:
            for caveat in cost.caveats:
                programs.setdefault(caveat, []).append(cost.program)
        return [f"{', '.join(names)}: {caveat}" for caveat, names in programs.items()]

    def to_dict(self) -> dict[str, Any]:
        """The comparison as `mmix compare --json` prints it."""
        return {
            "schema": SCHEMA,
            self.kind.noun: self.kind.summary(self.graph),
            "programs": [cost.to_dict() for cost in self.costs],
            "caveats": self.caveats,
        }


def _load(specs: list[ProgramSpec], options: Options) -> list[Program]:
    """The programs. Those that share a name, like old/T.mms and T, are called as given."""
    if not specs:
        raise InputError("there is no program to compare")
    first, *rest = programs = [load(spec, **options.claims) for spec in specs]
    for other in rest:
        if other.kind.noun != first.kind.noun:
            kinds = f"{first.name}'s is {first.kind.noun}, and {other.name}'s is {other.kind.noun}"
            raise InputError(f"the programs must take one kind of input, but {kinds}")
    names = [program.name for program in programs]
    return [
        replace(program, name=spec_text(spec)) if names.count(program.name) > 1 else program
        for spec, program in zip(specs, programs, strict=True)
    ]


def _about(name: str, done: float, progress: Progress) -> Progress:
    return lambda activity, fraction: progress(f"{name}: {activity}", done)


@takes(*CLAIMS, *READING, *RUNNING)
def compare(
    programs: Iterable[ProgramSpec],
    graph: Any,
    *,
    progress: Progress = silent,
    **keywords: Any,
) -> Comparison:
    """Run each program on one input, verify its answer, and count its costs.

    A wrong answer or a broken bound shows in the result. Bad input raises InputError;
    a program that faults or never halts raises Fault or LimitExceeded.
    """
    options = Options(**keywords)
    specs: list[ProgramSpec] = [programs] if isinstance(programs, ProgramSpec) else list(programs)
    loaded = _load(specs, options)
    kind = loaded[0].kind
    progress(f"Making the {kind.noun}", None)
    input = kind.read(graph, options)
    for program in loaded:  # before any run, so that nobody waits to be told
        if refusal := program.kind.refusal(program.name, input):
            raise refusal
    costs = []
    for k, program in enumerate(loaded):
        runner = Runner.of(program, options)
        run = run_diagnosed(runner, input, _about(program.name, k / len(loaded), progress))
        costs.append(Cost.of(run, diagnose(runner, input, flaw=run.flaw) if run.flaw else ()))
    return Comparison(input, tuple(costs), kind)
