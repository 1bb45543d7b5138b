"""From a command line to an exit status: find the program, run it, and report how that went."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mmix.debugger.options import Options
from mmix.debugger.session import INTERRUPTED_STATUS, LIMIT_STATUS, Outcome, Session
from mmix.errors import AssemblyError, Diagnostic, InputError, LimitExceeded, MmixError
from mmix.files import refuse_overwriting, write_atomically
from mmix.library import builtin_programs
from mmix.loading import load_program
from mmix.machine import Limits
from mmix.machine.system import System

# MMIXware's exit statuses for the same troubles.
_BAD_OBJECT, _NO_PROGRAM, _CANNOT_START = 252, 253, 254
_BAD_SOURCE = 2


def launch(
    argv: Sequence[str],
    options: Options,
    engine: str,
    limits: Limits,
    files: bool | Path,
    report: str | None,
) -> int:
    """Run argv[0], write the JSON report if a file is named for it, and return the exit status."""
    program = argv[0]
    for output in (report, options.dump_file):
        if output:
            refuse_overwriting(output, *_spellings(program), options.input_file or "")
    try:
        outcome = _run(argv, options, engine, limits, files)
    except KeyboardInterrupt:
        outcome = _failure("interrupted", INTERRUPTED_STATUS, MmixError("interrupted"))
    if report is not None:
        import json

        text = json.dumps(outcome.as_json(program)) + "\n"
        if report == "-":
            print("\n" + text, end="", flush=True)
        else:
            write_atomically(report, text)
    return outcome.status


def _run(
    argv: Sequence[str], options: Options, engine: str, limits: Limits, files: bool | Path
) -> Outcome:
    program = argv[0]
    try:
        image = load_program(program, find_sources=files is True)
    except AssemblyError as error:
        return _failure("assembly-error", _BAD_SOURCE, error)
    except InputError as error:
        if not any(map(os.path.exists, _spellings(program))):
            return _failure("bad-input", _NO_PROGRAM, InputError(_missing(program, error)))
        return _failure(
            "bad-input", _BAD_SOURCE if program.endswith(".mms") else _BAD_OBJECT, error
        )
    for warning in image.warnings:
        print(warning, file=sys.stderr, flush=True)
    try:
        system = System(files=files)
        return Session(image, argv, options, engine=engine, limits=limits, system=system).run()
    except LimitExceeded as error:  # the program does not even fit
        return _failure("memory-limit", LIMIT_STATUS, error)
    except InputError as error:
        return _failure("bad-input", _CANNOT_START, error)


def _spellings(program: str) -> tuple[str, ...]:
    return program, f"{program}.mmo", f"{program}.mms"


def _failure(kind: str, status: int, error: MmixError) -> Outcome:
    print(error, file=sys.stderr, flush=True)
    return Outcome(kind, status, error.diagnostics)


def _missing(program: str, error: InputError) -> Diagnostic:
    """Since `run` may be left out, a mistyped command arrives here as the name of a program."""
    from difflib import get_close_matches

    from mmix.cli import COMMANDS

    cause = error.diagnostics[0]
    if program in builtin_programs():
        return replace(cause, hint=f"{program} needs a graph, as in `mmix count {program} pi`")
    if program == "help":
        return replace(cause, hint="`mmix --help` lists the commands")
    if similar := get_close_matches(program[:100].lower(), COMMANDS, 1):
        message = f"there is no command or program `{program}`"
        return Diagnostic(message, hint=f"did you mean `mmix {similar[0]}`?")
    return cause
