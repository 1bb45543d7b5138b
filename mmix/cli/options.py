"""Options that several commands share."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn, TypeVar

import click

from mmix.graphbase.formats import READERS

Command = TypeVar("Command", bound=Callable[..., Any])


def _size(text: str, base: int) -> int:
    """A whole number, perhaps with a suffix that multiplies it by a power of `base`."""
    match = re.fullmatch(r"([0-9]{1,19}) ?(?:([KMGT])(?:I?B)?)?", str(text).upper())
    size = int(match[1]) * base ** " KMGT".index(match[2] or " ") if match else 0
    if not 0 < size <= 1 << 62:
        raise click.BadParameter(f"{text!r} is not a positive number such as 500000, 64M or 2G")
    return int(size)


def read_count(text: str) -> int:
    return _size(text, 1000)


def read_byte_count(text: str) -> int:
    return _size(text, 1024)


json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
bound_option = click.option(
    "--bound",
    metavar="FORMULA",
    help="Check mems ≤ FORMULA, such as 5m+17n, instead of the program's own bound.",
)
computes_option = click.option(
    "--computes",
    metavar="PROBLEM",
    help="Impose a problem, built-in or FILE.py, whatever the program declares.",
)
problem_option = click.option(
    "--problem", metavar="FILE.py", help="Verify the answer with this file's verify(run)."
)
cache_option = click.option(
    "--cache",
    metavar="SIZE:WAYS:LINE[,...]",
    help="Count the misses of these caches, such as 32K:8:64,1M:16:64.",
)
input_format_option = click.option(
    "--input-format",
    type=click.Choice(list(READERS)),
    metavar="FORMAT",
    help=f"Read the graph file as one of {', '.join(READERS)}.",
)
encoding_option = click.option(
    "--encoding", metavar="NAME", help="The input file's encoding, such as cp1251."
)
columns_option = click.option(
    "--columns",
    metavar="TAIL,TIP[,LENGTH]",
    help="Read these columns, by number from 1 or by name; for an array, the one of keys.",
)
skip_option = click.option(
    "--skip", type=click.IntRange(0), metavar="N", help="Leave out the file's first N lines."
)
separator_option = click.option(
    "--separator", metavar="TEXT", help="What stands between the fields of a line."
)
engine_option = click.option(
    "--engine",
    type=click.Choice(["auto", "interpreter", "native"]),
    default="auto",
    show_default=True,
    help="How to execute; the counts are the same.",
)
with_option = click.option(
    "--with",
    "with_files",
    multiple=True,
    metavar="FILE",
    help="Append a source file, or `io`, the library that prints and reads numbers.",
)
undirected_option = click.option(
    "--undirected", is_flag=True, help="Add the reverse arcs, so that the graph is symmetric."
)
sgb_data_option = click.option(
    "--sgb-data",
    type=click.Path(path_type=Path),
    metavar="FOLDER",
    help="Where roget.dat and words.dat are.  [default: $SGB_DATA]",
)
max_instructions_option = click.option(
    "--max-instructions",
    type=read_count,
    metavar="N",
    help="Stop a run after N instructions.  [default: grows with input and bound]",
)
max_memory_option = click.option(
    "--max-memory",
    type=read_byte_count,
    metavar="SIZE",
    help="Stop a run that uses more memory, such as 8G.  [default: 4G besides the input]",
)


def _together(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


# The groups of `mmix.analysis.options`.
claim_options = _together(bound_option, computes_option, problem_option, with_option)
reading_options = _together(
    undirected_option,
    input_format_option,
    columns_option,
    skip_option,
    separator_option,
    encoding_option,
    sgb_data_option,
)
running_options = _together(cache_option, engine_option, max_instructions_option, max_memory_option)


def print_json(value: Any) -> None:
    """Print JSON on one line, in ASCII, so that no terminal or pipe can garble it."""
    import json

    click.echo(json.dumps(value))


def fail(reasons: list[str], shown: bool) -> NoReturn:
    """Exit with status 1, giving the reasons unless the report has `shown` them on a terminal."""
    if not (shown and sys.stdout.isatty()):
        sys.stdout.flush()
        click.echo("\n".join(reasons), err=True)
    sys.exit(1)
