"""`mmix count`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from mmix.cli import options
from mmix.progress import terminal_progress


@click.command("count")
@click.argument("program")
@click.argument("graph")
@options.json_option
@click.option("--all", "everything", is_flag=True, help="Show the whole answer, however long.")
@options.bound_option
@click.option(
    "--emit",
    type=click.Path(path_type=Path),
    metavar="X.mmo",
    help="Also write program and graph as one object file, for MMIXware's `mmix -s`.",
)
@options.undirected_option
@options.engine_option
@options.max_instructions_option
@options.sgb_data_option
def command(program: str, graph: str, as_json: bool, everything: bool, **settings: Any) -> None:
    """Run a graph program once: answer, mems and bound.

    PROGRAM is a built-in name or an MMIXAL file. GRAPH is a built-in name, a file, or a
    generator such as 'uniform(1000,5000,1)'; `mmix list` shows them all.

    The exit status is 0 when all holds, 1 for a wrong answer, a broken bound or a program
    that runs wild, and 2 for bad input.
    """
    from mmix.analysis.counting import count
    from mmix.report.count import failures, print_report

    with terminal_progress() as progress:
        report = count(program, graph, progress=progress, **settings)
    if as_json:
        options.print_json(report.to_dict())
    else:
        print_report(report, everything)
    if not report.ok:
        options.fail(failures(report._run), shown=not as_json)
