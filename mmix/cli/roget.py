"""`mmix roget`."""

from __future__ import annotations

import sys
from typing import Any

import click

from mmix.cli import options
from mmix.errors import printable
from mmix.progress import terminal_progress

_LONG = 1 << 63


def _first(context: click.Context, option: click.Parameter, values: tuple[str, ...]) -> str | None:
    """roget_components reads its options from the right, so the leftmost of a kind prevails."""
    return values[0] if values else None


def _number(context: click.Context, option: click.Parameter, values: tuple[int, ...]) -> int:
    """The leftmost value, as C reads it: only the seed has a sign, and the others wrap round."""
    value = values[0] if values else 0
    if not -_LONG <= value < (_LONG if option.name == "s" else 2 * _LONG):
        raise click.BadParameter("the number does not fit in 64 bits")
    return value if option.name == "s" else value % (2 * _LONG)


_NUMBER: dict[str, Any] = {"type": int, "multiple": True, "callback": _number, "metavar": "N"}


@click.command("roget")
@click.option("-n", **_NUMBER, help="Choose N of the 1022 categories.  [default: all]")
@click.option("-d", **_NUMBER, help="Keep only arcs between categories at least N apart.")
@click.option("-p", **_NUMBER, help="Drop each arc with probability N/65536.")
@click.option("-s", **_NUMBER, help="The random seed.  [default: 0]")
@click.option(
    "-g",
    "source",
    multiple=True,
    callback=_first,
    metavar="FILE",
    help="Analyse this .gb file, or any other graph, instead.",
)
@options.reading_options
@options.engine_option
def command(
    n: int, d: int, p: int, s: int, source: str | None, engine: str, **reading: Any
) -> None:
    """Find the strong components of Roget's Thesaurus.

    Runs SGB-strong on the graph roget(n,d,p,s), and prints just what the Stanford GraphBase's
    roget_components prints. Without -g it needs roget.dat, from the GraphBase.

    \b
      mmix roget -n400 -d3 -p20000 -s7
      mmix roget -gecon.gb
    """
    from mmix.graphbase.operations import undirected
    from mmix.graphbase.read_options import ReadOptions
    from mmix.graphbase.sgb.roget import roget
    from mmix.graphbase.sources import read_graph
    from mmix.report.roget import analyse, analysis_lines

    with terminal_progress() as progress:
        progress("Making the graph", None)
        if source is None:
            graph = roget(n, d, p, s, reading["sgb_data"])
            graph = undirected(graph) if reading["undirected"] else graph
        else:
            graph = read_graph(source, ReadOptions(**reading))
            if graph.read_as:  # standard output is just what the GraphBase's program prints
                click.echo(printable(graph.read_as), err=True)
        answer = analyse(graph, engine, progress)
    lines = analysis_lines(answer, categories=source is None)
    # A file or a pipe gets the names as they are; a terminal must not be steered by them.
    shown = map(printable, lines) if sys.stdout.isatty() else lines
    sys.stdout.writelines(f"{line}\n" for line in shown)
    sys.stdout.flush()
