"""`mmix check`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from mmix.cli import options
from mmix.progress import terminal_progress

QUALIFIED = 3


@click.command("check")
@click.argument("program")
@options.json_option
@options.claim_options
@click.option(
    "--witness",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="On a failure, write the smallest failing input here.",
)
@click.option(
    "--effort",
    type=float,
    default=1.0,
    show_default=True,
    help="How hard to try; 1 takes about ten seconds.",
)
@click.option("--seed", type=int, default=0, show_default=True, help="Seed of the random choices.")
@click.option("--strict", is_flag=True, help="Exit with status 3 if the verdict has a caveat.")
@options.engine_option
@options.max_instructions_option
def command(program: str, as_json: bool, strict: bool, **settings: Any) -> None:
    """Try to break a program, and find formulas for its counts.

    PROGRAM, a built-in name or an MMIXAL file, is run on every small graph, array or set of
    integers, on families and random models, and on mutations of those that cost most.

    The exit status is 0 when all held, 1 for a wrong answer, a bound that is broken or
    contradicted, or a program that does not halt, and 2 for bad input.
    """
    from mmix.checking import check
    from mmix.report.check import failure_lines, findings_blocks, witness_hint
    from mmix.report.text import show

    with terminal_progress() as progress:
        findings = check(program, progress=progress, **settings)
        progress("Deriving a bound", None)
        _ = findings.derivation
    if as_json:
        options.print_json(findings.to_dict())
    else:
        show(findings_blocks(findings))
        click.echo(witness_hint(findings), nl=False)
    if not findings.ok:
        options.fail(failure_lines(findings), shown=not as_json)
    if strict and findings.caveats:
        raise SystemExit(QUALIFIED)
