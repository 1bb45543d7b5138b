"""Finding a program, assembling it, and reading its `%!` directives."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from mmix.analysis.options import CLAIMS, Options, takes
from mmix.analysis.own_problem import Computes, OwnProblem, ProblemSpec
from mmix.assembler import assemble
from mmix.errors import Diagnostic, InputError, suggest
from mmix.image import Image
from mmix.inputs.kinds import KEYWORDS, declared_kind
from mmix.library import FIRST_WEEK, builtin_graphs, builtin_programs
from mmix.problems import PROBLEMS
from mmix.program.directives import ANNOTATIONS, Directives
from mmix.program.formula import parse_formula
from mmix.program.kind import Kind
from mmix.program.problem import Problem
from mmix.program.program import SPILLS, Program, read_title

ProgramSpec: TypeAlias = str | Path | Image
"""A built-in name, a file (`.mms` may be left out), or an assembled source."""


def _unknown(name: str) -> tuple[str, str]:
    others = f"there are {', '.join(PROBLEMS)}; any other needs --problem FILE.py"
    return f"no problem is called `{name}`", suggest(name, PROBLEMS, others)


def _declared_problems(reader: Directives, kind: Kind[Any]) -> Iterator[Problem]:
    for span in reader.found["computes"]:
        if not span.text:
            reader.errors.append(span.error("computes what?", f"try {', '.join(PROBLEMS)}"))
        for word in span.words():
            if word.text in PROBLEMS:
                reader.errors += map(word.error, PROBLEMS[word.text].lacks(kind, reader.image))
                yield PROBLEMS[word.text]
            elif word.text.endswith(".py"):
                hint = f"give --problem {word.text} on the command line"
                reader.errors.append(word.error("a source may not load Python", hint))
            else:
                reader.errors.append(word.error(*_unknown(word.text)))


def _specs(computes: Computes) -> Iterator[ProblemSpec]:
    for spec in computes if isinstance(computes, list | tuple) else [computes]:
        if isinstance(spec, str) and not os.path.lexists(spec):
            yield from map(str.strip, spec.split(","))
        else:
            yield spec


def _imposed_problems(reader: Directives, kind: Kind[Any], computes: Computes) -> Iterator[Problem]:
    for spec in _specs(computes):
        if not isinstance(spec, str) or spec.endswith(".py"):
            yield OwnProblem.of(spec)
        elif spec in PROBLEMS:
            for lack in PROBLEMS[spec].lacks(kind, reader.image):
                reader.errors.append(Diagnostic(f"--computes {spec}: {lack}", reader.image.name))
            yield PROBLEMS[spec]
        else:
            message, hint = _unknown(spec)
            raise InputError(Diagnostic(message, "--computes", hint=hint))


def _read(image: Image, options: Options) -> Program:
    bound, computes, problem = options.bound, options.computes, options.problem
    reader = Directives(image, (*KEYWORDS, "bound", "computes", "count", *ANNOTATIONS))
    kind = declared_kind(reader)
    if isinstance(problem, str) and problem in PROBLEMS:
        hint = f"write --computes {problem}"
        raise InputError(Diagnostic("this takes a Python file", "--problem", hint=hint))
    own = [] if problem is None else [OwnProblem.of(problem)]
    if computes is None:
        problems = [*_declared_problems(reader, kind), *own]
    else:
        problems = [*_imposed_problems(reader, kind, computes), *own]
        if not problems:
            raise InputError("`computes` names no problem")
        kind = kind.imposed(problems)
    given = {"bound": bound, "computes": computes, "problem": problem}
    program = Program(
        Path(image.name).stem,
        read_title(image),
        image,
        kind,
        None,
        tuple(dict.fromkeys(problems)),
        reader.counts(kind.sizes),
        frozenset(name for name, value in given.items() if value is not None),
    )
    if taken := {*program.own_parameters} & {*kind.sizes, *kind.properties, SPILLS}:
        raise InputError(f"a problem may not name a parameter {min(taken)}, which has a meaning")
    if computes is not None:
        counts = {k: v for k, v in program.counts.items() if k not in program.given_variables}
        program = replace(program, counts=counts)
    spans = [] if {"bound", "computes"} <= program.imposed else reader.found["bound"]
    claims = [reader.formula(span, program.variables) for span in spans]
    if reader.errors:
        raise InputError(*sorted(reader.errors, key=lambda error: error.line or 0))
    if bound is not None:
        # A program that could define `mn` or `lg` could make an imposed bound mean anything.
        known = program.variables if computes is None else program.given_variables
        claims = [parse_formula(bound, known)]
    return replace(program, bound=claims[0]) if claims else program


def _object_file(name: str) -> InputError:
    message = "an object file has lost the `%!` directives of its source"
    return InputError(Diagnostic(message, name, hint="give the .mms file instead"))


def _assembled(spec: ProgramSpec, with_files: Sequence[str | Path]) -> Image:
    if isinstance(spec, Image):
        if not spec.statements:
            raise _object_file(spec.name)
        if with_files:
            raise InputError("an Image is already assembled; give `with_files` to mmix.assemble")
        return spec
    builtins = builtin_programs()
    if isinstance(spec, str) and spec in builtins:
        return assemble(builtins[spec].read_bytes(), f"{spec}.mms", with_files=with_files)
    path = Path(spec)
    exists = os.path.exists  # unlike Path.exists, it never raises
    if not exists(path) and exists(f"{path}.mms"):
        path = Path(f"{path}.mms")
    if path.suffix == ".mmo":
        raise _object_file(str(path))
    if not exists(path):
        if str(spec) in FIRST_WEEK:
            message = "this program takes no graph, array or integers"
            hint = f"`mmix run -s {spec}` runs it, and counts its mems"
            raise InputError(Diagnostic(message, str(spec), hint=hint))
        hint = suggest(path.stem, builtins, "`mmix list` shows the built-in programs")
        if str(spec) in builtin_graphs():
            hint = f"{spec} is a graph, but a program is wanted here"
        raise InputError(Diagnostic("no such file or built-in program", str(spec), hint=hint))
    return assemble(path, with_files=with_files)


@takes(*CLAIMS)
def load(spec: ProgramSpec, **claims: Any) -> Program:
    """The program that `spec` names, with the sources `with_files` appended.

    `bound` and `computes` replace the program's own claims. `problem` is verified as well.
    """
    options = Options(**claims)
    return _read(_assembled(spec, options.with_files), options)


def spec_text(spec: ProgramSpec) -> str:
    """What a command line would call the program."""
    return spec.name if isinstance(spec, Image) else str(spec)
