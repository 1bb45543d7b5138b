"""`mmix compare`."""

from __future__ import annotations

from typing import Any

import click

from mmix.cli import options
from mmix.progress import terminal_progress


@click.command("compare")
@click.argument("programs", nargs=-1, required=True, metavar="PROGRAM...")
@click.option(
    "--graph",
    "--input",
    "graph",
    required=True,
    metavar="INPUT",
    help="The graph, array or integers that they all run on.",
)
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")
@options.json_option
@options.claim_options
@options.reading_options
@options.running_options
def command(
    programs: tuple[str, ...], graph: str, as_csv: bool, as_json: bool, **settings: Any
) -> None:
    """Set programs side by side on one input.

    Shows mems, oops, register-stack spills, record sizes, bound and slack. Each PROGRAM
    is a built-in name or an MMIXAL file. INPUT is a built-in name, a file, or a generator:

    \b
      mmix compare T TZ-T TZ-C TZ-B --graph 'uniform(1000,5000,1)'

    The exit status is 0 when all holds, 1 for a wrong answer, a broken bound or a program
    that faults or never halts, and 2 for bad input.
    """
    if as_csv and as_json:
        raise click.UsageError("give --csv or --json, not both")
    from mmix.analysis.compare import compare
    from mmix.report.compare import comparison_blocks, comparison_csv, failures, remarks
    from mmix.report.text import show

    with terminal_progress() as progress:
        comparison = compare(programs, graph, progress=progress, **settings)
    if as_json:
        options.print_json(comparison.to_dict())
    elif as_csv:
        click.echo(comparison_csv(comparison), nl=False)
        for remark in remarks(comparison):
            click.echo(remark, err=True)
    else:
        show(comparison_blocks(comparison))
    if not comparison.ok:
        options.fail(failures(comparison), shown=not (as_csv or as_json))
