"""`mmix list`."""

from __future__ import annotations

import os
import sys
from pathlib import Path

import click

from mmix.cli import options
from mmix.image import IO_PATH
from mmix.library import builtin_file


def _print_file(path: Path) -> None:
    """A file or a pipe gets the very bytes. A terminal gets colour, and a written proof folded."""
    if path.suffix != ".mms" or not sys.stdout.isatty():
        click.echo(path.read_bytes(), nl=False)
        return
    from mmix.program.directives import proof_start

    lines = path.read_text("utf-8").splitlines(keepends=True)
    start = proof_start(lines)
    text = "".join(lines[:start])
    if folded := len(lines) - start:
        text += f"% A proof of {folded} lines follows: `mmix list {path.stem} | more` shows it.\n"
    if not os.environ.get("NO_COLOR"):
        from pygments import highlight
        from pygments.formatters import TerminalFormatter

        from mmix.assembler.highlighting import MmixalLexer

        text = highlight(text, MmixalLexer(), TerminalFormatter())
    sys.stdout.write(text)


@click.command("list")
@click.argument("name", required=False)
@options.json_option
def command(name: str | None, as_json: bool) -> None:
    """Show the programs, graphs and generators that come with mmix.

    With a NAME, print that program's source or that graph's edge list. The name `io` is the
    library that `--with io` brings in.

    \b
      mmix list T > mine.mms
    """
    if name is not None:
        if as_json:
            raise click.UsageError("--json is for the whole list; leave out the NAME")
        _print_file(IO_PATH if name == "io" else builtin_file(name))
        return
    from mmix.report.library import contents, print_contents

    if as_json:
        options.print_json(contents())
    else:
        print_contents()
