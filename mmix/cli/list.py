"""`mmix list`."""

from __future__ import annotations

import click

from mmix.cli import options
from mmix.library import builtin_file


@click.command("list")
@click.argument("name", required=False)
@options.json_option
def command(name: str | None, as_json: bool) -> None:
    """Show the programs, graphs and generators that come with mmix.

    With a NAME, print that program's source or that graph's edge list:

    \b
      mmix list T > mine.mms
    """
    if name is not None:
        if as_json:
            raise click.UsageError("--json is for the whole list; leave out the NAME")
        click.echo(builtin_file(name).read_bytes(), nl=False)
        return
    from mmix.report.library import contents, print_contents

    if as_json:
        options.print_json(contents())
    else:
        print_contents()
