"""`mmix run`. Knuth's options are picked out first, since their values are attached or absent."""

from __future__ import annotations

import re
import sys
from pathlib import Path

import click

from mmix.cli.mmixware import fail
from mmix.cli.options import cache_option, engine_option, read_byte_count, read_count, with_option
from mmix.debugger.options import SUMMARY, Options
from mmix.errors import InputError, printable
from mmix.loading import is_source
from mmix.machine.cache import parse_cache
from mmix.machine.io.confinement import MAX_FILES
from mmix.machine.io.system import System
from mmix.running.launch import launch
from mmix.running.outcome import Status
from mmix.simulator import Limits

_KNUTHS_OPTION = re.compile(r"-(?:[rsPvqiI]|[tlLbc][0-9]*|e[0-9a-fA-F]*|[fD].+)")


class _Run(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options, ours, rest = Options(), [], list(args)
        valued = [p.opts[0] for p in self.params if isinstance(p, click.Option) and not p.is_flag]
        word = ""
        try:
            while rest and rest[0].startswith("-") and (word := rest.pop(0)) != "--":
                if word in valued and rest:
                    ours += [word, rest.pop(0)]
                elif word.startswith("--") or word == "-h":
                    ours.append(word)
                elif word == "-?":
                    click.echo(ctx.get_help(), err=True)
                    ctx.exit(Status.BAD_USAGE)
                elif not options.apply(word):
                    raise click.NoSuchOption(word, ctx=ctx)
            left = super().parse_args(ctx, [*ours, "--", *rest] if rest else ours)
        except click.UsageError as error:
            error.exit_code = Status.BAD_USAGE  # type: ignore[misc]
            raise
        ctx.params["options"] = options
        if rest and word != "--":
            self._note_late_option(rest[0], rest[1:])
        return left

    def _note_late_option(self, program: str, args: list[str]) -> None:
        """An object file gets no note, since scripts that were written for MMIXware run those."""
        long_options = {"--help", *(name for p in self.params for name in p.opts)}
        for arg in args:
            is_knuths = _KNUTHS_OPTION.fullmatch(arg)
            is_ours = arg.startswith("--") and arg.partition("=")[0] in long_options
            if (is_knuths or is_ours) and is_source(program):
                note = f"note: `{arg}` follows {program}, so it is passed to the program"
                hint = f"hint: put options before {program}; if this is meant, put `--` before it"
                click.echo(f"{printable(note)}\n{printable(hint)}", err=True)
                return

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Options of MMIXware"):
            formatter.write_dl(SUMMARY)
        super().format_options(ctx, formatter)


@click.command("run", cls=_Run)
@with_option
@cache_option
@click.option(
    "--functions", is_flag=True, help="Show each function's calls, instructions, mems and oops."
)
@engine_option
@click.option("--max-instructions", type=read_count, metavar="N", help="Stop after N instructions.")
@click.option(
    "--max-memory",
    type=read_byte_count,
    metavar="SIZE",
    default=f"{Limits().memory >> 30}G",
    show_default=True,
    help="Stop if the program stores into more memory than this.",
)
@click.option(
    "--max-output",
    type=read_byte_count,
    metavar="SIZE",
    help="Stop if the program writes more than this, to all its files together.",
)
@click.option("--no-files", is_flag=True, help="Let every Fopen fail.")
@click.option(
    "--files-in",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    metavar="FOLDER",
    help="Let Fopen reach only into FOLDER, where relative names then start.",
)
@click.option(
    "--max-files",
    type=read_count,
    metavar="N",
    help=f"Let Fopen create at most N files.  [default: {MAX_FILES} with --files-in]",
)
@click.option(
    "--stats-json",
    metavar="FILE",
    help="Write the outcome and statistics as JSON; - is a last line of standard output.",
)
@click.argument("program")
@click.argument("args", nargs=-1, type=click.UNPROCESSED)
def command(
    options: Options,
    with_files: tuple[str, ...],
    cache: str | None,
    functions: bool,
    engine: str,
    max_instructions: int | None,
    max_memory: int,
    max_output: int | None,
    no_files: bool,
    files_in: Path | None,
    max_files: int | None,
    stats_json: str | None,
    program: str,
    args: tuple[str, ...],
) -> None:
    """Run a source or object file, with tracing or a debugger.

    PROGRAM may lack its .mmo or .mms, or be a first program of `mmix list`, such as `hello`. All
    that follows it is passed to the program, and the exit status is what it leaves in $255.
    """
    try:
        levels = () if cache is None else parse_cache(cache)
    except InputError as error:
        fail(error, Status.BAD_USAGE)
    limits = Limits(max_instructions, max_memory)
    files = False if no_files else files_in or True
    system = System(files=files, max_output=max_output, max_files=max_files)
    argv = [program, *args]
    sys.exit(
        launch(argv, options, engine, limits, system, stats_json, with_files, levels, functions)
    )
