"""`mmix count`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from mmix.cli import options
from mmix.files import refuse_overwriting
from mmix.progress import terminal_progress


def _traced(program: str, graph: str, settings: dict[str, Any]) -> Any:
    """Print the trace, and hand on the input, since a pipe can be read only once."""
    from mmix.analysis.loading import load
    from mmix.program.kind import ReadOptions
    from mmix.report.trace import print_trace

    if settings["emit"]:
        refuse_overwriting(settings["emit"], graph)
    loaded = load(program)
    input = loaded.kind.read(graph, ReadOptions(settings["undirected"], settings["sgb_data"]))
    print_trace(loaded, input, settings["garbage"])
    return input


@click.command("count")
@click.argument("program")
@click.argument("graph")
@options.json_option
@click.option("--all", "everything", is_flag=True, help="Show the whole answer, however long.")
@click.option("--trace", is_flag=True, help="First print the run step by step, as the book would.")
@options.bound_option
@click.option(
    "--emit",
    type=click.Path(path_type=Path),
    metavar="X.mmo",
    help="Also write program and graph as one object file, for MMIXware's `mmix -s`.",
)
@click.option(
    "--garbage",
    type=click.Choice(["noise", "zeros", "numbers", "pointers"]),
    default="noise",
    show_default=True,
    help="What the work fields hold at the start.",
)
@options.undirected_option
@options.engine_option
@options.max_instructions_option
@options.max_memory_option
@options.sgb_data_option
def command(
    program: str, graph: str, as_json: bool, everything: bool, trace: bool, **settings: Any
) -> None:
    """Run a graph program once: answer, mems and bound.

    PROGRAM is a built-in name or an MMIXAL file. GRAPH is a built-in name, a file, or a
    generator such as 'uniform(1000,5000,1)'; `mmix list` shows them all.

    The exit status is 0 when all holds, 1 for a wrong answer, a broken bound or a program
    that faults or never halts, and 2 for bad input.
    """
    from mmix.analysis.count import count
    from mmix.report.count import report_blocks
    from mmix.report.text import show

    if trace and as_json:
        raise click.UsageError("--trace prints text, so it cannot go with --json")
    given = _traced(program, graph, settings) if trace else graph
    with terminal_progress() as progress:
        report = count(program, given, progress=progress, **settings)
    if as_json:
        options.print_json(report.to_dict())
    else:
        show(report_blocks(report, everything))
    if not report.ok:
        options.fail(report.verdict.failures, shown=not as_json)
