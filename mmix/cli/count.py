"""`mmix count`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

import click

from mmix.cli import options
from mmix.progress import terminal_progress


@click.command("count")
@click.argument("program")
@click.argument("graph", metavar="INPUT")
@options.json_option
@click.option("--all", "everything", is_flag=True, help="Show the whole answer, however long.")
@click.option("--trace", is_flag=True, help="First print the run step by step, as the book would.")
@click.option("--show", is_flag=True, help="Show the fields and registers at the end of the run.")
@options.claim_options
@click.option(
    "--emit",
    type=click.Path(path_type=Path),
    metavar="X.mmo",
    help="Also write program and input as one object file, for MMIXware's `mmix -s`.",
)
@click.option(
    "--garbage",
    type=click.Choice(["noise", "zeros", "numbers", "pointers"]),
    default="noise",
    show_default=True,
    help="What the work fields hold at the start.",
)
@options.reading_options
@options.running_options
def command(
    program: str, graph: str, as_json: bool, everything: bool, trace: bool, **settings: Any
) -> None:
    """Run a program on one input: answer, mems and bound.

    PROGRAM is a built-in name or an MMIXAL file. INPUT is a graph, an array or integers, as the
    program declares: a built-in name, a file, or one such as these (`mmix list` shows more):

    \b
      'uniform(1000,5000,1)'   '[503,87,512]'   'permutation(100,1)'   'u=544,v=119'

    The exit status is 0 when all holds, 1 for a wrong answer, a broken bound or a program
    that faults or never halts, and 2 for bad input.
    """
    from mmix.analysis.count import count
    from mmix.report.count import report_blocks
    from mmix.report.text import show

    if trace and as_json:
        raise click.UsageError("--trace prints text, so it cannot go with --json")
    if trace:  # a progress line would get in among its lines
        from mmix.report.trace import print_trace

        tracing = partial(print_trace, garbage=settings["garbage"])
        report = count(program, graph, before_run=tracing, **settings)
    else:
        with terminal_progress() as progress:
            report = count(program, graph, progress=progress, **settings)
    if as_json:
        options.print_json(report.to_dict())
    else:
        show(report_blocks(report, everything))
    if not report.ok:
        options.fail([*report.verdict.failures, *report.diagnosis], shown=not as_json)
