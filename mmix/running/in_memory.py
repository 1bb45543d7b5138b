"""`mmix run` as a function, with the standard streams in memory."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path

from mmix.debugger.options import Options
from mmix.errors import Diagnostic, InputError
from mmix.image import Image
from mmix.machine.system import System
from mmix.running.launch import simulate
from mmix.simulator import ENGINES, Limits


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
    files: bool | str | os.PathLike[str] = True,
) -> RunResult:
    """Run a source or object file, or what `assemble` has made, as `mmix run` does.

    `options` are Knuth's, such as `["-t1", "-s"]`. `files` is what Fopen may open: anything,
    nothing (False), or what lies in one folder. Whatever the program does wrong, from assembly
    errors on, is told by the result's `outcome`; InputError is for mistakes in these arguments.
    """
    if isinstance(args, str) or isinstance(options, str):
        raise InputError("`args` and `options` are lists of strings, not strings")
    if engine not in ENGINES:
        raise InputError(f"the engine must be one of {', '.join(ENGINES)}, not {engine!r}")
    if any(most is not None and most <= 0 for most in (max_instructions, max_memory, max_output)):
        raise InputError("`max_instructions`, `max_memory` and `max_output` must be positive")
    if not (isinstance(files, bool) or Path(files).is_dir()):
        raise InputError(Diagnostic("there is no such folder", os.fspath(files)))
    output, errors = BytesIO(), BytesIO()
    typed = BytesIO(stdin.encode() if isinstance(stdin, str) else stdin)
    files = files if isinstance(files, bool) else Path(files)
    system = System(typed, output, errors, files=files, max_output=max_output)
    program = program if isinstance(program, Image) else os.fspath(program)
    limits = Limits(max_instructions, max_memory)
    end = simulate(program, args, _parse(options), engine, limits, system)
    if end.kind == "interrupted":
        raise KeyboardInterrupt
    streams, counts = (output.getvalue(), errors.getvalue()), end.totals or ()
    return RunResult(end.kind, end.status, *streams, end.diagnostics, end.memory or 0, *counts)


def _parse(words: Sequence[str]) -> Options:
    options = Options()
    for word in words:
        if not (word.startswith("-") and options.apply(word)):
            raise InputError(f"{word!r} is not one of Knuth's options")
    return options
