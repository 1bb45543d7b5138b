"""`mmix lsp`."""

from __future__ import annotations

import os
from importlib.util import find_spec

import click

from mmix.cli.options import with_option
from mmix.errors import Diagnostic, InputError


@click.command("lsp")
@with_option
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # some editors add it
def command(with_files: tuple[str, ...]) -> None:
    """Serve errors and help to an editor.

    This is a language server, on standard input and output. The editor starts it.
    """
    if find_spec("pygls") is None:
        hint = "run `pip install '.[editor]'` in the project's folder"
        raise InputError(Diagnostic("the language server needs pygls", hint=hint))
    from mmix.lsp.server import server

    server.with_files = with_files
    # pygls closes its streams at the end, so it gets copies.
    server.start_io(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
