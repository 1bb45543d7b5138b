"""Finding a program, assembling it, and reading its `%!` directives."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from mmix.assembler import assemble
from mmix.errors import Diagnostic, InputError, suggest
from mmix.image import Image
from mmix.inputs.kinds import KEYWORDS, declared_kind
from mmix.library import builtin_graphs, builtin_programs
from mmix.problems import PROBLEMS
from mmix.program.directives import Directives
from mmix.program.formula import parse_formula
from mmix.program.kind import Kind
from mmix.program.program import Program, read_title

ProgramSpec: TypeAlias = str | Path | Image
"""A built-in name, a file (`.mms` may be left out), or an assembled source."""


def _computes(reader: Directives, kind: Kind[Any]) -> tuple[str, ...]:
    names = []
    for span in reader.found["computes"]:
        if not span.text:
            reader.errors.append(span.error("computes what?", f"try {', '.join(PROBLEMS)}"))
        for word in span.words():
            if word.text in PROBLEMS:
                names.append(word.text)
                reader.errors += map(word.error, PROBLEMS[word.text].lacks(kind, reader.image))
            else:
                hint = suggest(word.text, PROBLEMS, f"there are {', '.join(PROBLEMS)}")
                reader.errors.append(word.error(f"no problem is called `{word.text}`", hint))
    return tuple(dict.fromkeys(names))


def _read(image: Image, name: str) -> Program:
    reader = Directives(image, (*KEYWORDS, "bound", "computes", "count"))
    kind = declared_kind(reader)
    computes, counts = _computes(reader, kind), reader.counts(kind.sizes)
    program = Program(name, read_title(image), image, kind, None, computes, counts)
    for span in reader.found["bound"]:
        program = replace(program, bound=reader.formula(span, program.variables))
    if reader.errors:
        raise InputError(*sorted(reader.errors, key=lambda error: error.line or 0))
    return program


def _object_file(name: str) -> InputError:
    message = "an object file has lost the `%!` directives of its source"
    return InputError(Diagnostic(message, name, hint="give the .mms file instead"))


def _assembled(spec: ProgramSpec) -> Image:
    if isinstance(spec, Image):
        if not spec.statements:
            raise _object_file(spec.name)
        return spec
    builtins = builtin_programs()
    if isinstance(spec, str) and spec in builtins:
        return assemble(builtins[spec].read_bytes(), f"{spec}.mms")
    path = Path(spec)
    exists = os.path.exists  # unlike Path.exists, it never raises
    if not exists(path) and exists(f"{path}.mms"):
        path = Path(f"{path}.mms")
    if path.suffix == ".mmo":
        raise _object_file(str(path))
    if not exists(path):
        hint = suggest(path.stem, builtins, "`mmix list` shows the built-in programs")
        if str(spec) in builtin_graphs():
            hint = f"{spec} is a graph, but a program is wanted here"
        raise InputError(Diagnostic("no such file or built-in program", str(spec), hint=hint))
    return assemble(path)


def load(spec: ProgramSpec, *, bound: str | None = None) -> Program:
    """The program that `spec` names, with `bound`, if there is one, in place of its own."""
    image = _assembled(spec)
    program = _read(image, Path(image.name).stem)
    if bound is None:
        return program
    return replace(program, bound=parse_formula(bound, program.variables))


def spec_text(spec: ProgramSpec) -> str:
    """What a command line would call the program."""
    return spec.name if isinstance(spec, Image) else str(spec)
