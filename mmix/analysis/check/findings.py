"""What a check found, and its JSON form."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, Self

from mmix.analysis.check.averages import Distribution
from mmix.analysis.check.frequencies import Analysis, bounds_all_runs
from mmix.analysis.check.growth import Contradiction
from mmix.analysis.check.sample import Sample
from mmix.analysis.check.spills import Spills
from mmix.analysis.check.trial_log import CheckedRun
from mmix.analysis.count import SCHEMA
from mmix.analysis.diagnosis import diagnose
from mmix.analysis.printing import Printable
from mmix.program.formula import Number
from mmix.program.polynomial import Polynomial
from mmix.program.program import Program


class Derived(NamedTuple):
    """A bound that follows from facts about how often lines run; the facts are only tested."""

    bound: Polynomial | None
    facts: int
    obstacle: str | None
    """Why the claim does not follow, if it does not."""
    gives_claim: bool


@dataclass(frozen=True, eq=False, repr=False)
class Findings(Printable):
    """What a check found. It is evidence from the inputs tried, and no proof."""

    sample: Sample
    seed: int = 0
    failure: CheckedRun | None = None
    diagnosis: Sequence[str] = ()
    """The likely causes of the failure."""
    contradiction: Contradiction | None = None
    caveats: list[str] = field(default_factory=list)
    """What qualifies the verdict."""
    unreached: Sequence[int] = ()
    """The addresses of the instructions that never ran."""
    analysis: Analysis | None = None
    """The formulas for all runs."""
    conditional: Analysis | None = None
    """The formulas for the runs that avoid one line, where only they have a total."""
    spills: Spills | None = None
    distributions: Mapping[str, Distribution] = field(default_factory=dict)
    """Each named count, `mems` and `oops`, over all permutations."""
    witness_file: Path | None = None
    derive: Callable[[Sample], Derived] | None = None
    """How to derive a bound. That takes a while, so it is done only on demand."""

    @classmethod
    def of_failure(cls, sample: Sample, witness: str | Path | None) -> Self:
        """The sample's failure, if it has one, with its likely causes; saved in `witness`."""
        if (failure := sample.failure) is None:
            return cls(sample)
        if witness is not None:
            sample.save(failure, witness)
        causes = []
        if failure.failure != "bound":
            flaw = failure.run.flaw if failure.run else None
            causes = diagnose(sample.runner, failure.input, failure.garbage, flaw)
        saved = None if witness is None else Path(witness)
        return cls(sample, failure=failure, diagnosis=causes, witness_file=saved)

    @property
    def program(self) -> Program:
        return self.sample.log.program

    @property
    def tried(self) -> dict[str, int]:
        """How many different inputs each stage tried."""
        return {k: self.sample.log.tried[k] for k in ("small", "families", "random", "search")}

    @property
    def graphs(self) -> int:
        """How many different inputs were tried, of whatever kind."""
        return sum(self.tried.values())

    @property
    def exhaustive_size(self) -> int:
        """Every input up to this size was tried, unless a failure came first."""
        return self.sample.exhaustive_size

    @property
    def ok(self) -> bool:
        """Whether the answer and the bound held on every input tried, and no formula says no."""
        return self.failure is None and self.contradiction is None

    @property
    def holds(self) -> bool | None:
        """Whether the bound was neither broken nor contradicted; None if there is none."""
        return not (self.sample.log.broke_bound or self.contradiction) if self.bound else None

    @property
    def verified(self) -> bool | None:
        """Whether every answer was right; None if no problem is named."""
        return self.sample.log.sound if self.program.computes else None

    @property
    def witness(self) -> Any:
        """The smallest input found on which the program fails, or None."""
        return self.failure.input if self.failure else None

    @property
    def tightest(self) -> CheckedRun | None:
        """The run that used the greatest share of its bound."""
        return self.sample.log.tightest

    @property
    def worst(self) -> dict[int, CheckedRun]:
        """For arrays and integers, the costliest run of each size at which all runs halted."""
        log = self.sample.log
        least = min((log.cases.size(case) for case, _ in log.abandoned), default=(math.inf,))
        worst = sorted(log.costliest.items()) if log.sound else []
        return {size: trial for size, trial in worst if trial.size < least}

    @property
    def bound(self) -> str | None:
        """The bound that was checked, as it was written."""
        return self.program.bound.text if self.program.bound else None

    @property
    def slack(self) -> Number | None:
        """The bound less the mems: where the program fails if it does, else on the tightest run."""
        found = self.failure or self.contradiction or self.tightest
        return found.bound.slack if found and found.bound else None

    @property
    def flaw(self) -> str | None:
        """What is wrong with the answer on the witness, or why that run did not halt."""
        if self.failure is None:
            return None
        return self.failure.run.flaw if self.failure.run else str(self.failure.error)

    @property
    def formulas(self) -> dict[str, Polynomial]:
        """Those of `mems`, `oops` and the named counts that have an exact formula."""
        if (found := self.analysis) is None:
            return {}
        exact = {**found.counts, "mems": found.exact(found.mems), "oops": found.exact(found.oops)}
        return {name: formula for name, formula in exact.items() if formula is not None}

    @property
    def formula(self) -> Polynomial | None:
        """The mems as a formula, {"m": 3, "n": 5, "r": -1}; None if none fits."""
        return self.formulas.get("mems")

    @property
    def exception(self) -> str | None:
        """The inputs, such as "n = 0", that the formulas leave out."""
        return self.analysis.exception if self.analysis else None

    @property
    def averages(self) -> dict[str, Polynomial | None]:
        """Each named count and `mems`, averaged over all permutations; None if no formula fits."""
        return {name: d.average for name, d in self.distributions.items() if name != "oops"}

    @cached_property
    def derivation(self) -> Derived | None:
        """The bound derived from facts of the short runs, unless a long run refutes it."""
        log = self.sample.log
        if not (self.derive and self.analysis and log.measure == "mems"):
            return None
        found = self.derive(self.sample)
        if found.bound is None:
            return found
        if (found.gives_claim and self.holds is False) or not bounds_all_runs(log, found.bound):
            return Derived(None, 0, "what the short runs suggest is false of larger inputs", False)
        return found

    @property
    def derived(self) -> Polynomial | None:
        """A bound on the mems that follows from Kirchhoff's law and tested facts."""
        return self.derivation.bound if self.derivation else None

    def to_dict(self) -> dict[str, Any]:
        """The findings as `mmix check --json` prints them."""
        general = self._analysis(self.analysis) if self.analysis else {"formula": None}
        return {
            "schema": SCHEMA,
            "program": self.program.name,
            "seed": self.seed,
            "graphs": self.graphs,
            "tried": self.tried,
            "inadmissible": self.sample.log.inadmissible,
            "ok": self.ok,
            "bound": self.bound and {"formula": self.bound, "holds": self.holds},
            "verified": self.verified,
            "caveats": self.caveats,
            "tightest": self.tightest and self._trial(self.tightest),
            "worst": [self._whole_trial(trial) for trial in self.worst.values()],
            "failure": self.failure and self._failure(self.failure),
            "contradiction": self.contradiction and _contradiction(self.contradiction),
            "formula": general.pop("formula"),
            "exception": self.exception,
            "derived": _formula(self.derived),
            "analysis": general or None,
            "conditional": self.conditional and self._analysis(self.conditional),
            "spills": self.spills and _spills(self.spills),
            "averages": {name: _formula(formula) for name, formula in self.averages.items()},
            "distributions": {name: _distribution(d) for name, d in self.distributions.items()},
        }

    def _trial(self, trial: CheckedRun) -> dict[str, Any]:
        kind, run = self.program.kind, trial.run
        return {
            kind.noun: kind.summary(trial.input),
            "mems": run and run.counts.mems,
            "oops": run and run.counts.oops,
            "bound": trial.bound and trial.bound.to_dict(),
        }

    def _whole_trial(self, trial: CheckedRun) -> dict[str, Any]:
        return self._trial(trial) | self.sample.cases.contents(trial.input)

    def _failure(self, trial: CheckedRun) -> dict[str, Any]:
        return {
            "kind": trial.failure,
            "message": self.flaw,
            "diagnosis": list(self.diagnosis),
            **self._whole_trial(trial),
            "garbage": trial.garbage,
        }

    def _analysis(self, analysis: Analysis) -> dict[str, Any]:
        line = {address: statement.place.line for address, statement in self.program.code.items()}
        avoided = [at for at in line if analysis.avoiding and analysis.lines[at] == {}]
        return {
            "formula": _formula(analysis.exact(analysis.mems)),
            "graphs": analysis.runs,
            "avoiding_line": None if analysis.avoiding is None else line[analysis.avoiding],
            "letters": {letter: line[address] for letter, address in analysis.letters.items()},
            "unreached": sorted({line[at] for at in {*self.unreached, *avoided}}),
            "mems": _formula(analysis.mems),
            "oops": _formula(analysis.oops),
            "spills": _formula(analysis.spills),
            "counts": {name: _formula(formula) for name, formula in analysis.counts.items()},
            "fields": {
                name: {"reads": _formula(reads), "writes": _formula(writes)}
                for name, (reads, writes) in analysis.fields.items()
            },
            "lines": [self._place(at) | {"frequency": _formula(analysis.lines[at])} for at in line],
        }

    def _place(self, address: int) -> dict[str, Any]:
        file, line = self.program.code[address].place
        return {"line": line} if file == self.program.image.name else {"file": file, "line": line}


def _exact(x: Number) -> int | str:
    return x if isinstance(x, int) else str(x)


def _formula(formula: Polynomial | None) -> dict[str, int | str] | None:
    return None if formula is None else {name: _exact(x) for name, x in formula.items()}


def _contradiction(found: Contradiction) -> dict[str, Any]:
    return {
        "family": found.family,
        "formula": _formula(found.mems),
        "confirmed": found.confirmed,
        "k": found.k,
        "mems": found.bound.mems,
        "bound": found.bound.to_dict(),
    }


def _spills(spills: Spills) -> dict[str, Any]:
    at_most, family, formula = spills
    return {"at_most": _formula(at_most), "family": family, "formula": _formula(formula)}


def _distribution(distribution: Distribution) -> dict[str, Any]:
    return {
        "formulas": {
            name: {"formula": _formula(form.formula), "from": form.first}
            for name, form in distribution.forms.items()
        },
        "sizes": [
            {"n": n}
            | {name: _exact(x) for name, x in found._asdict().items()}
            | {"dev": math.sqrt(found.variance)}
            for n, found in distribution.sizes.items()
        ],
    }
