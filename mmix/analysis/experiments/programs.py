"""The programs under study, with the bound and the further counts that the user asks for."""

from __future__ import annotations

import os
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from mmix.analysis.experiments.fingerprint import fingerprint
from mmix.analysis.experiments.point import digest
from mmix.analysis.experiments.trials import TrialOptions, pack
from mmix.analysis.own_problem import OwnProblem, ProblemSpec
from mmix.analysis.preparation import Computes, ProgramSpec, load, spec_text
from mmix.errors import Diagnostic, InputError
from mmix.image import Image
from mmix.program.formula import parse_formula
from mmix.program.program import Program


class Claims(NamedTuple):
    """What the user imposes on every program, or adds to it."""

    bound: str | None = None
    computes: Computes | None = None
    problem: ProblemSpec | None = None
    with_files: Sequence[str | Path] = ()

    def options(self) -> list[tuple[str, object]]:
        """As the command line has them; it cannot name a problem that is a Python object."""
        computes = self.computes if isinstance(self.computes, list | tuple) else [self.computes]
        names = ",".join(str(name) for name in computes if isinstance(name, str | Path))
        problem = self.problem if isinstance(self.problem, str | Path) else None
        found = [("--bound", self.bound), ("--computes", names or None), ("--problem", problem)]
        return [*found, *(("--with", file) for file in self.with_files)]


@dataclass(frozen=True)
class TrialProgram:
    """A program, and the words that name it and its options to `mmix count`."""

    label: str
    loaded: Program
    spec: str
    claims: Claims
    settings: TrialOptions

    @cached_property
    def fingerprint(self) -> str:
        own, cache = fingerprint(self.loaded), self.settings.cache
        return digest(own, cache) if cache else own

    @cached_property
    def packed(self) -> bytes:
        return pack(self.loaded)

    @property
    def files(self) -> list[str]:
        """Those that it was made from."""
        own = [p.file for p in self.loaded.problems if isinstance(p, OwnProblem)]
        return [self.loaded.image.name, *map(str, self.claims.with_files), *own]

    def command(self, input: str) -> str:
        """The command that repeats the trial on `input`."""
        settings = self.settings
        spec = f"./{self.spec}" if self.spec.startswith("-") else self.spec
        words = ["mmix", "count", spec, input]
        if settings.undirected:
            words.append("--undirected")
        for flag, value in (
            *self.claims.options(),
            ("--cache", ",".join(map(str, settings.cache)) or None),
            ("--engine", None if settings.engine == "auto" else settings.engine),
            ("--max-instructions", settings.max_instructions),
            ("--sgb-data", settings.sgb_data),
        ):
            words += [] if value is None else [flag, str(value)]
        return shlex.join(words)


def _with_counts(program: Program, counts: Mapping[str, str], settings: TrialOptions) -> Program:
    """As if the source had `%! count NAME FORMULA` for each."""
    symbols, named = program.image.symbols, dict(program.counts)
    labels = [name for name, s in symbols.items() if not s.is_register and s.value in program.code]
    for name, text in counts.items():
        if not (name.isidentifier() and name.isascii()) or name in program.variables:
            message = f"`{name}` cannot name a new count of {program.name}"
            raise InputError(Diagnostic(message, "--count", hint="write, say, --count t5=T5"))
        named[name] = parse_formula(text, labels, Diagnostic("", "--count", column=1, text=text))
    reserved = (*settings.costs, "bound", "slack")
    if taken := [name for name in (*named, *program.own_parameters) if name in reserved]:
        message = f"a count may not be called `{taken[0]}`, which an experiment measures itself"
        raise InputError(Diagnostic(message, program.image.name, hint="give it another name"))
    return replace(program, counts=named)


def _specs(programs: ProgramSpec | Sequence[ProgramSpec]) -> list[ProgramSpec]:
    """Each program once. T,W names two, unless it is a file."""
    specs: list[ProgramSpec] = []
    for spec in [programs] if isinstance(programs, ProgramSpec) else programs:
        if isinstance(spec, str) and "," in spec and not os.path.lexists(spec):
            specs += filter(None, map(str.strip, spec.split(",")))
        else:
            specs.append(spec)
    if not specs:
        raise InputError("an experiment needs a program")
    return list({id(s) if isinstance(s, Image) else str(s): s for s in specs}.values())


def load_programs(
    programs: ProgramSpec | Sequence[ProgramSpec],
    claims: Claims,
    counts: Mapping[str, str],
    settings: TrialOptions,
) -> list[TrialProgram]:
    """Programs with the same name are told apart by their paths, or else by numbers."""
    specs = _specs(programs)
    loaded = [_with_counts(load(spec, **claims._asdict()), counts, settings) for spec in specs]
    if odd := next((p for p in loaded if p.kind.noun != loaded[0].kind.noun), None):
        raise InputError(f"{loaded[0].name} and {odd.name} take different kinds of input")
    names, paths = [program.name for program in loaded], list(map(spec_text, specs))
    labels = [
        name if names.count(name) == 1 else path if paths.count(path) == 1 else f"{name} ({k})"
        for k, (name, path) in enumerate(zip(names, paths, strict=True), 1)
    ]
    return [
        TrialProgram(*parts, claims, settings) for parts in zip(labels, loaded, paths, strict=True)
    ]
