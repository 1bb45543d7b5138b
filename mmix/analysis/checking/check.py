"""The plan of a check: which graphs are tried, in what order, and what is reported."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from random import Random
from typing import Any

from mmix.analysis.checking import specimens
from mmix.analysis.checking.examiner import Examiner, Trial
from mmix.analysis.checking.frequencies import Analysis, analyse
from mmix.analysis.checking.linear import Linear
from mmix.analysis.checking.search import Search
from mmix.analysis.checking.shrink import shrink
from mmix.analysis.convention import load_graph_program, with_bound
from mmix.analysis.counting import SCHEMA, bound_summary
from mmix.analysis.program import Program
from mmix.analysis.runner import Run, Runner
from mmix.errors import Diagnostic, InputError
from mmix.files import refuse_overwriting, require_folder
from mmix.graphbase.graph import Graph
from mmix.graphbase.sources import format_of, write_graph
from mmix.progress import Progress, silent

MAX_EFFORT = 100

_UNITS = 28_000  # at effort 1; see Examiner
_LONG_RUN = 2_000_000  # instructions, past which a family stops growing


@dataclass(frozen=True, eq=False)
class Findings:
    """What a check found. It is evidence from the graphs tried, and no proof."""

    _program: Program = field(repr=False)
    tried: dict[str, int]
    """How many different graphs of each kind were tried."""
    exhaustive_size: int
    """Every digraph with m + n up to this was tried, unless a failure came first."""
    seed: int
    _tightest: Run | None = field(repr=False)
    _failed: Trial | None = field(repr=False)
    _general: Analysis | None = field(repr=False)
    _special: Analysis | None = field(repr=False)

    @property
    def graphs(self) -> int:
        return sum(self.tried.values())

    @property
    def ok(self) -> bool:
        """Whether the answer and the bound held on every graph tried."""
        return self._failed is None

    @property
    def witness(self) -> Graph | None:
        """The smallest graph found on which the program fails."""
        return self._failed.graph if self._failed else None

    @property
    def formula(self) -> Linear | None:
        """The mems as a linear function, {"m": 3, "n": 5, "r": -1}; None if none fits."""
        return self._general.exact(self._general.mems) if self._general else None

    def to_dict(self) -> dict[str, Any]:
        """The findings as `mmix check --json` prints them."""
        program, kind = self._program, self._failed and self._failed.failure
        general = _analysis(program, self._general) if self._general else {"formula": None}
        return {
            "schema": SCHEMA,
            "program": program.name,
            "seed": self.seed,
            "graphs": self.graphs,
            "tried": self.tried,
            "ok": self.ok,
            "bound": program.bound and {"formula": program.bound.text, "holds": kind != "bound"},
            "verified": kind not in ("answer", "wild") if program.computes else None,
            "tightest": self._tightest and _run(self._tightest),
            "failure": self._failed and _failure(self._failed),
            "formula": general.pop("formula"),
            "analysis": general or None,
            "conditional": self._special and _analysis(program, self._special),
        }


def _linear(formula: Linear | None) -> dict[str, int | str] | None:
    if formula is None:
        return None
    return {name: x if isinstance(x, int) else str(x) for name, x in formula.items()}


def _analysis(program: Program, analysis: Analysis) -> dict[str, Any]:
    def line(address: int) -> int:
        return program.code[address].place.line

    return {
        "formula": _linear(analysis.exact(analysis.mems)),
        "graphs": analysis.graphs,
        "avoiding_line": None if analysis.avoiding is None else line(analysis.avoiding),
        "letters": {letter: line(address) for letter, address in analysis.letters.items()},
        "mems": _linear(analysis.mems),
        "oops": _linear(analysis.oops),
        "fields": {
            name: {"reads": _linear(reads), "writes": _linear(writes)}
            for name, (reads, writes) in analysis.fields.items()
        },
        "lines": [
            {"line": line(at), "frequency": _linear(analysis.lines[at])} for at in program.code
        ],
    }


def _graph(graph: Graph) -> dict[str, Any]:
    return {"id": graph.id, "n": graph.n, "m": graph.m}


def _run(run: Run) -> dict[str, Any]:
    return {"graph": _graph(run.graph), "mems": run.counts.mems, "bound": bound_summary(run)}


def _failure(trial: Trial) -> dict[str, Any]:
    run = trial.run
    return {
        "kind": trial.failure,
        "message": run.flaw if run else str(trial.error),
        **(_run(run) if run else {"graph": _graph(trial.graph), "mems": None, "bound": None}),
        "arcs": trial.graph.arcs(),
    }


class _Hunt:
    """The stages of a check. Each stops at its share of the effort, or at a failure."""

    def __init__(self, examiner: Examiner, seed: int, effort: float, progress: Progress) -> None:
        self.examiner = examiner
        self.rng = Random(seed)
        self.search = Search(examiner, self.rng)
        self.budget = effort * _UNITS
        self.progress = progress

    def go_on(self, activity: str, until: float) -> bool:
        examiner = self.examiner
        self.progress(
            f"{activity}: {examiner.tried.total():,} graphs", examiner.spent / self.budget
        )
        return examiner.spent < until and examiner.failed is None

    def examine(self, graph: Graph, kind: str) -> Run | None:
        if run := self.examiner.examine(graph, kind):
            self.search.consider(run)
        return run

    def small(self) -> int:
        size = 2
        while specimens.count_small(size + 1) <= self.budget / 5:
            size += 1
        simple = specimens.simple_graphs(3 if size >= 7 else 2)
        for graph in chain(specimens.small_graphs(size), simple):
            if not self.go_on("Every small digraph", math.inf):
                break
            self.examine(graph, "small")
        return size

    def families(self) -> None:
        for family in specimens.FAMILIES:
            until = self.examiner.spent + self.budget / 80
            for graph in specimens.growing(family):
                if not self.go_on("Families", until):
                    break
                run = self.examine(graph, "families")
                if run and run.counts.instructions > _LONG_RUN:
                    break

    def random(self) -> None:
        """This goes on past a broken bound, for the formulas need varied runs all the same."""
        examiner, graphs = self.examiner, specimens.random_graphs(self.rng)
        until = examiner.spent + self.budget / 8
        while self.go_on("Random models", until) or (examiner.spent < until and self.sound):
            self.examine(next(graphs), "random")

    def mutants(self) -> None:
        until = max(self.budget, self.examiner.spent + self.budget / 3)
        while self.go_on("Searching", until):
            self.search.step()

    @property
    def sound(self) -> bool:
        """Whether the program has halted with the right answer so far."""
        return self.examiner.failed is None or self.examiner.failed.failure == "bound"


def _check_witness_name(witness: str | Path, program: Program) -> None:
    """Refuse a useless name now, and not when the work is done."""
    refuse_overwriting(witness, program.image.name)
    require_folder(witness)
    if format_of(witness) not in ("txt", "gb"):
        message = "`mmix count` could not read a witness in this format"
        raise InputError(Diagnostic(message, str(witness), hint="end the name with .txt or .gb"))


def check(
    program: str | Path,
    *,
    bound: str | None = None,
    witness: str | Path | None = None,
    effort: float = 1,
    seed: int = 0,
    engine: str = "auto",
    max_instructions: int | None = None,
    progress: Progress = silent,
) -> Findings:
    """Try to break a graph program's bound and answer, and find formulas for its counts.

    Effort 1 takes about ten seconds. A failing graph is shrunk, and written to `witness`.
    """
    if not 0 < effort <= MAX_EFFORT:
        raise InputError(f"the effort must be more than 0 and at most {MAX_EFFORT}")
    loaded = with_bound(load_graph_program(program), bound)
    if witness is not None:
        _check_witness_name(witness, loaded)
    examiner = Examiner(Runner(loaded, engine, max_instructions))
    hunt = _Hunt(examiner, seed, effort, progress)
    size = hunt.small()
    hunt.families()
    hunt.random()
    hunt.mutants()
    failed = examiner.failed
    if failed is not None:
        progress("Shrinking the failing graph", None)
        failed = shrink(examiner, failed, hunt.rng, max(hunt.budget / 2, _UNITS / 3))
        if witness is not None:
            write_graph(failed.graph, Path(witness))
    progress("Solving for formulas", None)
    general, special = analyse(examiner) if hunt.sound else (None, None)
    tried = {kind: examiner.tried[kind] for kind in ("small", "families", "random", "search")}
    return Findings(loaded, tried, size, seed, examiner.tightest, failed, general, special)
