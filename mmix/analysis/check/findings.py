"""What a check found, and its JSON form."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from mmix.analysis.check.frequencies import Analysis
from mmix.analysis.check.linear import Linear
from mmix.analysis.check.trial_log import Trial
from mmix.analysis.count import SCHEMA, bound_summary, graph_summary
from mmix.analysis.runner import Run
from mmix.graphbase.graph import Graph
from mmix.program.program import Program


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
    _broke_bound: bool = field(repr=False)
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
            "bound": program.bound
            and {"formula": program.bound.text, "holds": not self._broke_bound},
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
        "unreached": sorted(set(map(line, analysis.unreached))),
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


def _run(run: Run) -> dict[str, Any]:
    return {"graph": graph_summary(run.graph), "mems": run.counts.mems, "bound": bound_summary(run)}


def _failure(trial: Trial) -> dict[str, Any]:
    run = trial.run
    return {
        "kind": trial.failure,
        "message": run.flaw if run else str(trial.error),
        **(
            _run(run) if run else {"graph": graph_summary(trial.graph), "mems": None, "bound": None}
        ),
        "arcs": trial.graph.arcs(),
        "garbage": trial.garbage,
    }
