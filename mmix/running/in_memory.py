"""`mmix run` as a function, with the standard streams in memory."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from io import BytesIO
from numbers import Integral
from pathlib import Path
from typing import Any, TypeAlias

from mmix.debugger.options import Options
from mmix.errors import Diagnostic, InputError
from mmix.files import decode
from mmix.image import Image, Place
from mmix.library import builtin_programs
from mmix.loading import load_program, spellings
from mmix.machine.cache import parse_cache
from mmix.machine.io.system import System
from mmix.running.launch import simulate
from mmix.running.outcome import cache_lines
from mmix.simulator import ENGINES, Limits

Files: TypeAlias = bool | str | os.PathLike[str]


@dataclass(frozen=True)
class RunResult:
    """What a run printed, and the fields of `--stats-json`. Counts are 0 if it never started."""

    outcome: str
    exit_status: int
    stdout: bytes
    stderr: bytes
    diagnostics: Sequence[Diagnostic] = field(default=(), repr=False)
    memory: int = 0
    instructions: int = 0
    mems: int = 0
    oops: int = 0
    good_guesses: int = 0
    bad_guesses: int = 0
    profile: Mapping[int, int] = field(default_factory=dict, repr=False, hash=False)
    """How often the instruction at each address ran, where that is not zero."""
    line_profile: Mapping[Place, int] = field(default_factory=dict, repr=False, hash=False)
    """How many instructions ran from each (file, line)."""
    cache: Sequence[Mapping[str, int]] = field(default=(), repr=False, hash=False)
    functions: Sequence[Mapping[str, Any]] = field(default=(), repr=False, hash=False)
    """Each function's name, calls, instructions, mems and oops, dearest first."""

    def __str__(self) -> str:
        printed = [decode(text).removesuffix("\n") for text in (self.stdout, self.stderr) if text]
        summary = (
            f"{self.outcome}, with exit status {self.exit_status}. "
            f"Instructions: {self.instructions:,}, mems: {self.mems:,}, oops: {self.oops:,}"
        )
        return "\n".join([*printed, summary, *cache_lines(self.cache)])

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def run(
    program: str | os.PathLike[str] | Image,
    args: Sequence[str] = (),
    *,
    stdin: bytes | str = b"",
    options: Sequence[str] = (),
    engine: str = "auto",
    max_instructions: int | None = None,
    max_memory: int = Limits().memory,
    max_output: int | None = None,
    files: Files = True,
    max_files: int | None = None,
    with_files: Sequence[str | os.PathLike[str]] = (),
    cache: str | None = None,
) -> RunResult:
    """Run a source or object file, a built-in program or an Image, as `mmix run` does.

    `options` are Knuth's, such as `["-t1", "-s"]`. `files` is what Fopen may open: anything,
    nothing (False), or what lies in one folder. Whatever the program does wrong, from assembly
    errors on, is told by the result's `outcome`; InputError is for mistakes in these arguments.
    """
    output, errors = streams = BytesIO(), BytesIO()
    system, limits = prepare(
        args, stdin, streams, engine, max_instructions, max_memory, max_output, files, max_files
    )
    require(cache, str | None, "`cache` is text such as '32K:8:64,1M:16:64'")
    levels = () if cache is None else parse_cache(cache)
    end = simulate(
        resolve(program, with_files),
        args,
        _parse(options),
        engine,
        limits,
        system,
        with_files,
        levels,
    )
    if end.kind == "interrupted":
        raise KeyboardInterrupt
    result = RunResult(end.kind, end.status, output.getvalue(), errors.getvalue(), end.diagnostics)
    if (machine := end.machine) is None:
        return result
    profile, lines = dict(sorted(machine.counts().executed.items())), Counter[Place]()
    for address, times in profile.items():
        if place := machine.image.places.get(address):
            lines[place] += times
    counts = machine.totals()._asdict()
    return replace(
        result,
        memory=machine.memory.used,
        **counts,
        profile=profile,
        line_profile=dict(lines),
        cache=end.cache,
        functions=end.functions,
    )


def require(value: object, kind: Any, rule: str) -> None:
    """Raise an InputError that quotes `rule`, unless `value` is of that kind."""
    if not isinstance(value, kind):
        raise InputError(f"{rule}, not {value!r:.60}")


def prepare(
    args: Sequence[str],
    stdin: bytes | str,
    outputs: tuple[BytesIO, BytesIO],
    engine: str,
    max_instructions: int | None,
    max_memory: int,
    max_output: int | None,
    files: Files,
    max_files: int | None,
) -> tuple[System, Limits]:
    """Check the arguments that `run` and `Machine` share, and make what they ask for."""
    if isinstance(args, str):
        raise InputError("`args` is a list of strings, not a string")
    for argument in args:
        require(argument, str | bytes | os.PathLike, "each of `args` is a string")
    require(stdin, str | bytes | bytearray | memoryview | None, "`stdin` is text or bytes")
    if engine not in ENGINES:
        raise InputError(f"the engine must be one of {', '.join(ENGINES)}, not {engine!r}")
    max_instructions, max_output, max_files = (
        None if most in (None, float("inf")) else _limit(most)
        for most in (max_instructions, max_output, max_files)
    )
    if not (isinstance(files, bool) or Path(files).is_dir()):
        raise InputError(Diagnostic("there is no such folder", os.fspath(files)))
    typed = BytesIO(stdin.encode() if isinstance(stdin, str) else stdin)
    files = files if isinstance(files, bool) else Path(files)
    system = System(typed, *outputs, files=files, max_output=max_output, max_files=max_files)
    return system, Limits(max_instructions, _limit(max_memory))


def _limit(most: object) -> int:
    """`1e6` is taken too."""
    whole = int(most) if isinstance(most, float) and most.is_integer() else most
    if not isinstance(whole, Integral) or int(whole) <= 0:
        raise InputError(f"a limit must be positive, and a whole number, not {most!r:.60}")
    return int(whole)


def resolve(
    program: str | os.PathLike[str] | Image, with_files: Sequence[str | os.PathLike[str]]
) -> str | Image:
    """An Image or the name of a file. A built-in name counts only where no file has it."""
    if isinstance(with_files, str | os.PathLike):
        raise InputError("`with_files` is a list of files, not one file")
    if isinstance(program, Image):
        if with_files:
            raise InputError("nothing can be appended to an Image; give `with_files` to `assemble`")
        return program
    require(program, str | os.PathLike, "a program is a name, a path or an Image")
    name, builtins = os.fspath(program), builtin_programs()
    if program != name or name not in builtins or any(map(os.path.isfile, spellings(name))):
        return name
    image = load_program(builtins[name], with_files=with_files)
    hint = "`mmix.count` lays out an input for it"
    warning = Diagnostic("no input is laid out in memory", name, hint=hint, severity="warning")
    return replace(image, warnings=(*image.warnings, warning))


def _parse(words: Sequence[str]) -> Options:
    if isinstance(words, str):
        raise InputError("`options` is a list of strings, not a string")
    options = Options()
    for word in words:
        if not (isinstance(word, str) and word.startswith("-") and options.apply(word)):
            raise InputError(f"{word!r} is not one of Knuth's options")
    return options
