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
    """A terminal gets a program in colour; a file or a pipe gets the very bytes."""
    if path.suffix == ".mms" and sys.stdout.isatty() and not os.environ.get("NO_COLOR"):
        from pygments import highlight
        from pygments.formatters import TerminalFormatter

        from mmix.assembler.highlighting import MmixalLexer

        sys.stdout.write(highlight(path.read_text("utf-8"), MmixalLexer(), TerminalFormatter()))
    else:
        click.echo(path.read_bytes(), nl=False)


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
