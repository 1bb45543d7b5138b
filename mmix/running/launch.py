"""From a command line to an exit status: find the program, run it, and report how that went."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mmix.debugger.options import Options
from mmix.errors import AssemblyError, Diagnostic, InputError, LimitExceeded, MmixError
from mmix.files import refuse_overwriting, require_folder, write_atomically
from mmix.image import Image
from mmix.loading import load_program, spellings
from mmix.machine.cache import CacheLevel
from mmix.machine.io.system import System
from mmix.running.outcome import RunOutcome, Status, cache_lines, out_of_memory
from mmix.running.session import Session
from mmix.simulator import Limits

_ATTACHED = "a value goes right after its option, as in -t2 or -finput.txt"


def launch(
    argv: Sequence[str],
    options: Options,
    engine: str,
    limits: Limits,
    system: System,
    report: str | None,
    with_files: Sequence[str] = (),
    cache: Sequence[CacheLevel] = (),
    show_functions: bool = False,
) -> int:
    """Run argv[0], write the JSON report if a file is named for it, and return the exit status."""
    program = argv[0]
    if report not in (None, "-"):
        require_folder(report)
        refuse_overwriting(report, *spellings(program), *with_files, options.input_file or "")
    try:
        outcome = simulate(program, argv[1:], options, engine, limits, system, with_files, cache)
    except KeyboardInterrupt:
        outcome = _failure(system, "interrupted", Status.INTERRUPTED, MmixError("interrupted"))
    lines = [*cache_lines(outcome.cache)]
    if show_functions and outcome.functions:
        from mmix.running.functions import function_lines

        lines += function_lines(outcome.functions)
    if lines and not system.tell("\n".join(lines)):
        outcome = replace(outcome, kind="output-failed", status=Status.OUTPUT_FAILED)
    if report is not None:
        import json

        text = json.dumps(outcome.as_json(program)) + "\n"
        if report == "-":
            print("\n" + text, end="", flush=True)
        else:
            write_atomically(report, text)
    return outcome.status


def simulate(
    program: str | Image,
    args: Sequence[str],
    options: Options,
    engine: str,
    limits: Limits,
    system: System,
    with_files: Sequence[str | os.PathLike[str]] = (),
    cache: Sequence[CacheLevel] = (),
) -> RunOutcome:
    """Load a program and run it. What goes wrong is told on `system`'s standard error."""
    if isinstance(program, Image):
        name, image = program.name, program
    else:
        try:
            name, trusted = program, system.files is True
            image = load_program(program, find_sources=trusted, with_files=with_files)
        except MemoryError:
            return _failure(system, "memory-limit", Status.LIMIT, out_of_memory(program))
        except InputError as error:
            outcome = _unloadable(program, error, system)
            if program.isdigit() or "" in (options.input_file, options.dump_file):
                system.tell(f"hint: {_ATTACHED}")
            return outcome
    for warning in image.warnings:
        system.tell(warning)
    try:
        if options.dump_file == "":
            raise InputError(Diagnostic("-D needs the name of a file", hint=_ATTACHED))
        if options.dump_file:
            inputs = *spellings(name), options.input_file or ""
            refuse_overwriting(options.dump_file, *inputs, *map(Path, with_files))
        argv = (name, *args)
        session = Session(
            image, argv, options, engine=engine, limits=limits, system=system, cache=cache
        )
        return session.run()
    except LimitExceeded as error:  # the program does not even fit
        return _failure(system, "memory-limit", Status.LIMIT, error)
    except MemoryError:
        return _failure(system, "memory-limit", Status.LIMIT, out_of_memory(name))
    except InputError as error:
        return _failure(system, "bad-input", Status.CANNOT_START, error)


def _failure(system: System, kind: str, status: int, error: MmixError) -> RunOutcome:
    system.tell(error)
    return RunOutcome(kind, status, error.diagnostics)


def _unloadable(program: str, error: InputError, system: System) -> RunOutcome:
    if isinstance(error, AssemblyError):
        return _failure(system, "assembly-error", Status.BAD_SOURCE, error)
    if not any(map(os.path.exists, spellings(program))):
        return _failure(
            system, "bad-input", Status.NO_PROGRAM, InputError(_missing(program, error))
        )
    is_source = (error.diagnostics[0].file or program).endswith(".mms")
    return _failure(
        system, "bad-input", Status.BAD_SOURCE if is_source else Status.BAD_OBJECT, error
    )


def _missing(program: str, error: InputError) -> Diagnostic:
    """Since `run` may be left out, a mistyped command arrives here as the name of a program."""
    from difflib import get_close_matches

    from mmix.library import COMMANDS, FIRST_WEEK, builtin_programs

    cause = error.diagnostics[0]
    if program in builtin_programs():
        hint = f"{program} needs an input, so it is run by `mmix count {program} INPUT`"
        if b"%! vertex" in builtin_programs()[program].read_bytes():
            hint = f"{program} needs a graph, as in `mmix count {program} pi`"
        return replace(cause, hint=hint)
    if similar := get_close_matches(program[:100].lower(), COMMANDS + FIRST_WEEK, 1):
        message = f"there is no command or program `{program}`"
        return Diagnostic(message, hint=f"did you mean `mmix {similar[0]}`?")
    return cause
