"""The entry points. Each command lives in a module of its name, imported only when it is used."""

from __future__ import annotations

import atexit
import gc
import importlib
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

import click

from mmix.cli.streams import Streams, is_closed_pipe
from mmix.errors import InputError, MmixError
from mmix.library import COMMANDS
from mmix.version import __version__

INTERRUPTED, OUTPUT_CLOSED = 130, 141
_GROUP_OPTIONS = ("--help", "-h", "--version")


def _command(name: str) -> click.Command:
    command: click.Command = importlib.import_module(f"mmix.cli.{name}").command
    return command


class _Commands(click.Group):
    """Loads commands lazily, and takes whatever names no command for `run`."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*COMMANDS]  # here `list` names the module of that command, once it is imported

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return _command(cmd_name) if cmd_name in COMMANDS else None

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not args and not ctx.resilient_parsing:  # as MMIXware does
            click.echo(ctx.get_help(), err=True)
            ctx.exit(255)
        # A script written for MMIXware may well say `mmix count` to run count.mmo.
        names_program = len(args) == 1 and Path(f"{args[0][:100]}.mmo").is_file()
        if names_program or (args and args[0] not in COMMANDS + _GROUP_OPTIONS):
            args = ["run", *args]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:  # click would exit with 1, which means a wrong answer
            click.echo("Interrupted.", err=True)
            ctx.exit(INTERRUPTED)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="mmix")
def group() -> None:
    """Assemble and run MMIX programs, and count the mems of graph algorithms.

    \b
      mmix hello.mms       assemble and run (`run` may be left out)
      mmix count T pi      Algorithm T on Knuth's example digraph
      mmix help DIVU       what an instruction does
    """


def _status(command: click.Command, name: str) -> int | str | None:
    """Run a command, and turn what can go wrong into a message and an exit status."""
    try:
        try:
            command.main(prog_name=name, windows_expand_args=False)
        finally:
            sys.stdout.flush()
    except SystemExit as leaving:
        return leaving.code
    except MmixError as error:
        if isinstance(error, InputError) and is_closed_pipe(error):
            return OUTPUT_CLOSED
        click.echo(str(error), err=True)
        return 2 if isinstance(error, InputError) else 1
    except MemoryError:
        click.echo("error: this computer ran out of memory", err=True)
        return 2
    except BrokenPipeError:
        raise
    except OSError as error:  # such as a full disk behind standard output
        where = f"{error.filename}: " if error.filename else ""
        click.echo(f"{where}error: {error.strerror or error}", err=True)
        os._exit(2)


def _launch(command: click.Command, name: str) -> NoReturn:
    # Collecting garbage while importing, and again at the exit, is a fifth of a short run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # Our matrices are tiny, and each idle thread of numpy's or scipy's BLAS spins for 0.1 s.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    streams = Streams()
    try:
        status = _status(command, name)
    except BrokenPipeError:
        status = OUTPUT_CLOSED
    try:
        sys.stderr.flush()
    except OSError:  # Python would try again at the exit, and change the status
        with suppress(OSError):
            sys.stderr.close()
    sys.exit(OUTPUT_CLOSED if streams.are_broken else status)


def main() -> NoReturn:
    """The `mmix` command."""
    _launch(group, "mmix")


def mmixal() -> NoReturn:
    """The `mmixal` command."""
    _launch(_command("assemble"), "mmixal")


def mmotype() -> NoReturn:
    """The `mmotype` command."""
    _launch(_command("objects"), "mmotype")
