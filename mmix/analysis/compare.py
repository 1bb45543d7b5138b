"""`mmix compare`: several programs on one graph."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mmix.analysis.convention import load_graph_program, with_bound
from mmix.analysis.count import SCHEMA, bound_summary, graph_summary, prepare_graph
from mmix.analysis.runner import Run, Runner
from mmix.errors import InputError
from mmix.graphbase.graph import Graph
from mmix.program.program import Program
from mmix.progress import Progress, silent


@dataclass(frozen=True)
class Cost:
    """What one program spent on the graph, and whether its claims held."""

    program: str
    instructions: int
    mems: int
    oops: int
    spills_out: int
    spills_in: int
    words_per_vertex: int
    """The octabytes of a vertex record, ARCS included."""
    words_per_arc: int
    bound: str | None
    """The formula; this and the next two are None where the program claims no bound."""
    bound_value: int | float | None
    slack: int | float | None
    verified: bool | None
    """Whether the answer is right; None where the program names no problem."""
    flaw: str | None

    @property
    def spills(self) -> int:
        """The octabytes that the register stack moved, out and back. They are not mems."""
        return self.spills_out + self.spills_in

    @property
    def holds(self) -> bool | None:
        """Whether the bound holds, if there is one."""
        return None if self.slack is None else self.slack >= 0

    @property
    def ok(self) -> bool:
        """Whether all that the program claims, answer and bound, holds."""
        return False not in (self.holds, self.verified)

    def to_dict(self) -> dict[str, Any]:
        """The keys that `mmix count --json` has too mean the same here."""
        bound = {
            "formula": self.bound,
            "value": self.bound_value,
            "slack": self.slack,
            "holds": self.holds,
        }
        return {
            "program": self.program,
            "instructions": self.instructions,
            "mems": self.mems,
            "oops": self.oops,
            "spills": {"out": self.spills_out, "in": self.spills_in},
            "words_per_vertex": self.words_per_vertex,
            "words_per_arc": self.words_per_arc,
            "bound": None if self.bound is None else bound,
            "verified": self.verified,
            "flaw": self.flaw,
        }


@dataclass(frozen=True, eq=False)
class Comparison:
    """The costs of some programs on one graph, in the order that they were named."""

    graph: Graph
    costs: tuple[Cost, ...]

    @property
    def ok(self) -> bool:
        """Whether every answer and every bound holds."""
        return all(cost.ok for cost in self.costs)

    def to_dict(self) -> dict[str, Any]:
        """The comparison as `mmix compare --json` prints it."""
        return {
            "schema": SCHEMA,
            "graph": graph_summary(self.graph),
            "programs": [cost.to_dict() for cost in self.costs],
        }


def _cost(run: Run) -> Cost:
    program, counts, bound = run.program, run.counts, bound_summary(run) or {}
    return Cost(
        program=program.name,
        instructions=counts.instructions,
        mems=counts.mems,
        oops=counts.oops,
        spills_out=counts.spills_out,
        spills_in=counts.spills_in,
        words_per_vertex=program.vertex.size // 8,
        words_per_arc=program.arc.size // 8,
        bound=bound.get("formula"),
        bound_value=bound.get("value"),
        slack=bound.get("slack"),
        verified=run.verified,
        flaw=run.flaw,
    )


def _load(specs: list[str | Path], bound: str | None) -> list[Program]:
    """The programs. Those that share a name, like old/T.mms and T, are called as given."""
    if not specs:
        raise InputError("there is no program to compare")
    programs = [with_bound(load_graph_program(spec), bound) for spec in specs]
    names = [program.name for program in programs]
    return [
        replace(program, name=str(spec)) if names.count(program.name) > 1 else program
        for spec, program in zip(specs, programs, strict=True)
    ]


def _about(name: str, done: float, progress: Progress) -> Progress:
    return lambda activity, fraction: progress(f"{name}: {activity}", done)


def compare(
    programs: Iterable[str | Path],
    graph: str | Path | Graph,
    *,
    bound: str | None = None,
    undirected: bool = False,
    engine: str = "auto",
    max_instructions: int | None = None,
    max_memory: int | None = None,
    sgb_data: Path | None = None,
    progress: Progress = silent,
) -> Comparison:
    """Run each graph program on one graph, verify its answer, and count its costs.

    A wrong answer or a broken bound shows in the result. Bad input raises InputError;
    a program that runs wild raises Fault or LimitExceeded.
    """
    loaded = _load([programs] if isinstance(programs, str | Path) else list(programs), bound)
    progress("Making the graph", None)
    graph = prepare_graph(graph, undirected, sgb_data)
    costs: dict[Program, Cost] = {}
    # Those that may refuse the graph go first, so that nobody waits to be told.
    for program in sorted(loaded, key=lambda program: not program.undirected):
        runner = Runner(program, engine, max_instructions, max_memory)
        about = _about(program.name, len(costs) / len(loaded), progress)
        costs[program] = _cost(runner.run(graph, about))
    return Comparison(graph, tuple(costs[program] for program in loaded))
