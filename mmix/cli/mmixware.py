"""What `mmixal` and `mmotype` share: the exit statuses of their namesakes in MMIXware."""

from __future__ import annotations

import sys
from typing import NoReturn

import click

from mmix.errors import MmixError

BAD_USAGE = 255
FATAL = 254
HELP_OPTIONS = {"help_option_names": ["-h", "--help"]}


class Command(click.Command):
    """A command whose usage errors have MMIXware's status."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.UsageError as error:
            error.show()
            sys.exit(BAD_USAGE)


def fail(error: MmixError, status: int) -> NoReturn:
    """Show an error and exit."""
    click.echo(str(error), err=True)
    sys.exit(status)
