"""The programs under study, with the bound and the further counts that the user asks for."""

from __future__ import annotations

import os
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from mmix.analysis.experiments.fingerprint import fingerprint
from mmix.analysis.experiments.point import digest
from mmix.analysis.experiments.trials import cost_names, pack
from mmix.analysis.options import CLAIMS, RUNNING, Options
from mmix.analysis.own_problem import OwnProblem
from mmix.analysis.preparation import ProgramSpec, load, spec_text
from mmix.errors import Diagnostic, InputError
from mmix.image import Image
from mmix.program.formula import parse_formula
from mmix.program.program import Program


@dataclass(frozen=True)
class TrialProgram:
    """A program, and the words that name it and its options to `mmix count`."""

    label: str
    loaded: Program
    spec: str
    options: Options

    @cached_property
    def fingerprint(self) -> str:
        own, cache = fingerprint(self.loaded), self.options.levels
        return digest(own, cache) if cache else own

    @cached_property
    def packed(self) -> bytes:
        return pack(self.loaded)

    @property
    def files(self) -> list[str]:
        """Those that it was made from."""
        own = [p.file for p in self.loaded.problems if isinstance(p, OwnProblem)]
        return [self.loaded.image.name, *map(str, self.options.with_files), *own]

    def command(self, input: str) -> str:
        """The command that repeats the trial on `input`."""
        spec = f"./{self.spec}" if self.spec.startswith("-") else self.spec
        flags = self.options.flags(["undirected", *CLAIMS, *RUNNING, "sgb_data"])
        return shlex.join(["mmix", "count", spec, input, *flags])


def _with_counts(program: Program, counts: Mapping[str, str], options: Options) -> Program:
    """The program as if its source had `%! count NAME FORMULA` for each of `counts`."""
    symbols, named = program.image.symbols, dict(program.counts)
    labels = [name for name, s in symbols.items() if not s.is_register and s.value in program.code]
    for name, text in counts.items():
        if not (name.isidentifier() and name.isascii()) or name in program.variables:
            message = f"`{name}` cannot name a new count of {program.name}"
            raise InputError(Diagnostic(message, "--count", hint="write, say, --count t5=T5"))
        named[name] = parse_formula(text, labels, Diagnostic("", "--count", column=1, text=text))
    reserved = (*cost_names(options), "bound", "slack")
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
    counts: Mapping[str, str],
    options: Options,
) -> list[TrialProgram]:
    """Load the programs. Those with one name are labelled by their paths, or else by numbers."""
    specs = _specs(programs)
    loaded = [_with_counts(load(spec, **options.claims), counts, options) for spec in specs]
    if odd := next((p for p in loaded if p.kind.noun != loaded[0].kind.noun), None):
        raise InputError(f"{loaded[0].name} and {odd.name} take different kinds of input")
    names, paths = [program.name for program in loaded], list(map(spec_text, specs))
    labels = [
        name if names.count(name) == 1 else path if paths.count(path) == 1 else f"{name} ({k})"
        for k, (name, path) in enumerate(zip(names, paths, strict=True), 1)
    ]
    return [TrialProgram(*parts, options) for parts in zip(labels, loaded, paths, strict=True)]
