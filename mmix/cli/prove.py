"""`mmix prove`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from mmix.cli import options
from mmix.progress import terminal_progress

UNDECIDED = 3


@click.command("prove")
@click.argument("program")
@options.json_option
@options.claim_options
@click.option(
    "--witness",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="If the program is refuted, write the input that does it here.",
)
@click.option(
    "--smt",
    type=click.Path(path_type=Path),
    metavar="FOLDER",
    help="Write the proof's obligations here, for another solver to confirm.",
)
@click.option(
    "--effort",
    type=float,
    default=1.0,
    show_default=True,
    help="How much work may be spent; 1 is up to a minute or two.",
)
def command(program: str, as_json: bool, **settings: Any) -> None:
    """Prove a program's bound for every graph or array.

    The bound of PROGRAM, a built-in name or an MMIXAL file, is derived by Kirchhoff's law from a
    few facts, such as "T5 runs at most once for each arc". A solver then proves the facts.

    The exit status is 0 if the bound is proved, 1 if it is refuted, 3 if it is conditional on
    facts that are only tested, or open, and 2 for bad input.
    """
    from mmix.proof.prove import prove
    from mmix.report.check import failure_lines, witness_hint
    from mmix.report.proof import proof_blocks
    from mmix.report.text import show

    with terminal_progress() as progress:
        proof = prove(program, progress=progress, **settings)
    if as_json:
        options.print_json(proof.to_dict())
    else:
        show(proof_blocks(proof))
        click.echo(witness_hint(proof.refutation), nl=False)
    if proof.refutation is not None:
        options.fail(failure_lines(proof.refutation), shown=not as_json)
    if not proof.ok:
        raise SystemExit(UNDECIDED)
