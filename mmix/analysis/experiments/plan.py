"""The trials that an experiment is to run, read and checked before any work is done."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from mmix.analysis.experiments.model import InputModel, read_model
from mmix.analysis.experiments.point import digest
from mmix.analysis.experiments.programs import TrialProgram, load_programs
from mmix.analysis.experiments.trials import cost_names, measure
from mmix.analysis.options import Options
from mmix.analysis.preparation import ProgramSpec
from mmix.analysis.runner import Runner
from mmix.errors import Diagnostic, InputError, MmixError
from mmix.program.program import Program

Values: TypeAlias = str | float | Iterable[str | float]
"""The values of a variable: numbers, or text such as "1k..1M"."""

_NAMED_SINCE = "1.0.0"
"""Part of every plan's name. If it changed, no interrupted experiment would be found again."""


def _measure_names(program: Program) -> list[str] | None:
    """The measures of a run on the smallest input, or None if that gives no right answer."""
    try:
        run = Runner(program, "interpreter", 100_000).run(program.kind.smallest())
    except MmixError:
        return None
    return None if run.flaw or run.objection else list(measure(run))


@dataclass(frozen=True)
class Plan:
    """Each program at each point of the model."""

    programs: Sequence[TrialProgram]
    model: InputModel
    tallied: Collection[str]

    @property
    def name(self) -> str:
        """A digest of the plan, which leaves out its sizes and numbers of trials."""
        programs = [program.fingerprint for program in self.programs]
        return digest(_NAMED_SINCE, programs, self.model.text, self.model.seed)

    @property
    def files(self) -> list[str]:
        """The files that no output may replace."""
        return [file for program in self.programs for file in program.files]

    def check_measures(self, names: Collection[str], option: str) -> None:
        """Each name must be measured by one of the programs at least."""
        programs = [program.loaded for program in self.programs]
        known = [
            *cost_names(self.programs[0].options),
            *(name for program in programs for name in program.variables),
        ]
        if any(program.bound for program in programs):
            known += ["bound", "slack"]
        if set(names) <= set(known):
            return
        for program in programs:
            if (measured := _measure_names(program)) is None:
                return
            known += measured
        for name in names:
            if name not in known:
                close = difflib.get_close_matches(name, known, 1)
                every = f"there are {', '.join(dict.fromkeys(known))}"
                hint = f"did you mean `{close[0]}`?" if close else every
                raise InputError(Diagnostic(f"no measure is called `{name}`", option, hint=hint))


def _text(values: Values) -> str:
    if isinstance(values, Iterable) and not isinstance(values, str):
        return ",".join(map(str, values))
    return str(values)


def make_plan(
    programs: ProgramSpec | Sequence[ProgramSpec],
    model: str,
    options: Options,
    *,
    sizes: Values | None,
    vary: Mapping[str, Values],
    trials: int | None,
    seed: int | None,
    counts: Mapping[str, str],
    tally: Collection[str],
) -> Plan:
    """The plan for the arguments of `experiment`."""
    varied = {name: _text(values) for name, values in vary.items()}
    loaded = load_programs(programs, counts, options)
    generators, sizes = loaded[0].loaded.kind.generators, None if sizes is None else _text(sizes)
    plan = Plan(loaded, read_model(generators, model, sizes, varied, trials, seed), tally)
    Runner.of(loaded[0].loaded, options)  # it refuses a bad engine, even if no trial is left
    plan.check_measures(tally, "--tally")
    return plan
