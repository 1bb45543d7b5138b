"""What a check found, and its JSON form."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mmix.analysis.check.frequencies import Analysis
from mmix.analysis.check.linear import Linear
from mmix.analysis.check.trial_log import Trial
from mmix.analysis.count import SCHEMA
from mmix.analysis.printing import Printable
from mmix.program.cases import Cases
from mmix.program.formula import Number
from mmix.program.program import Program


@dataclass(frozen=True, eq=False, repr=False)
class Findings(Printable):
    """What a check found. It is evidence from the inputs tried, and no proof."""

    cases: Cases[Any]
    tried: dict[str, int]
    """How many different inputs each stage tried."""
    exhaustive_size: int
    """Every digraph with m + n up to this was tried, unless a failure came first."""
    seed: int
    tightest: Trial | None
    """The run that used the greatest share of its bound."""
    failure: Trial | None
    broke_bound: bool
    analysis: Analysis | None
    """The formulas for all runs."""
    conditional: Analysis | None
    """The formulas for the runs that avoid one line, if only those have a total."""
    witness_file: Path | None

    @property
    def program(self) -> Program:
        return self.cases.program

    @property
    def graphs(self) -> int:
        return sum(self.tried.values())

    @property
    def ok(self) -> bool:
        """Whether the answer and the bound held on every input tried."""
        return self.failure is None

    @property
    def witness(self) -> Any:
        """The smallest input found on which the program fails, or None."""
        return self.failure.input if self.failure else None

    @property
    def bound(self) -> str | None:
        """The bound that was checked, as it was written."""
        return self.program.bound.text if self.program.bound else None

    @property
    def slack(self) -> Number | None:
        """The bound less the mems: on the witness if there is one, else on the tightest run."""
        trial = self.failure or self.tightest
        return trial.bound.slack if trial and trial.bound else None

    @property
    def flaw(self) -> str | None:
        """What is wrong with the answer on the witness, or why that run did not halt."""
        if self.failure is None:
            return None
        return self.failure.run.flaw if self.failure.run else str(self.failure.error)

    @property
    def formulas(self) -> dict[str, Linear]:
        """Those of `mems` and `oops` for which an exact formula fits all runs."""
        if (found := self.analysis) is None:
            return {}
        exact = {"mems": found.exact(found.mems), "oops": found.exact(found.oops)}
        return {name: formula for name, formula in exact.items() if formula is not None}

    @property
    def formula(self) -> Linear | None:
        """The mems as a linear function, {"m": 3, "n": 5, "r": -1}; None if none fits."""
        return self.formulas.get("mems")

    def to_dict(self) -> dict[str, Any]:
        """The findings as `mmix check --json` prints them."""
        program, kind = self.program, self.failure and self.failure.failure
        general = _analysis(program, self.analysis) if self.analysis else {"formula": None}
        return {
            "schema": SCHEMA,
            "program": program.name,
            "seed": self.seed,
            "graphs": self.graphs,
            "tried": self.tried,
            "ok": self.ok,
            "bound": self.bound and {"formula": self.bound, "holds": not self.broke_bound},
            "verified": kind not in ("answer", "wild") if program.computes else None,
            "tightest": self.tightest and _trial(program, self.tightest),
            "failure": self.failure
            and {
                "kind": kind,
                "message": self.flaw,
                **_trial(program, self.failure),
                **self.cases.contents(self.failure.input),
                "garbage": self.failure.garbage,
            },
            "formula": general.pop("formula"),
            "analysis": general or None,
            "conditional": self.conditional and _analysis(program, self.conditional),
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
        "graphs": analysis.runs,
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


def _trial(program: Program, trial: Trial) -> dict[str, Any]:
    run = trial.run
    return {
        program.kind.noun: program.kind.summary(trial.input),
        "mems": run and run.counts.mems,
        "bound": trial.bound and trial.bound.to_dict(),
    }
