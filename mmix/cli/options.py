"""Options that several of the graph commands share."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any, NoReturn

import click

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
bound_option = click.option(
    "--bound",
    metavar="FORMULA",
    help="Check mems ≤ FORMULA, such as 5m+17n, instead of the program's own bound.",
)
engine_option = click.option(
    "--engine",
    type=click.Choice(["auto", "interpreter", "native"]),
    default="auto",
    show_default=True,
    help="How to execute; the counts are the same.",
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
    type=click.IntRange(1, 1 << 62),
    metavar="N",
    help="Stop a run after N instructions.  [default: grows with the graph]",
)


def print_json(value: Any) -> None:
    """Print JSON on one line, in ASCII, so that no terminal or pipe can garble it."""
    click.echo(json.dumps(value))


def fail(reasons: list[str], shown: bool) -> NoReturn:
    """Exit with status 1, giving the reasons unless the report has `shown` them on a terminal."""
    if not (shown and sys.stdout.isatty()):
        sys.stdout.flush()
        click.echo("\n".join(reasons), err=True)
    sys.exit(1)
