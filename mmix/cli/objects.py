"""`mmotype`: show an object file, with the options and exit statuses of MMIXware's."""

from __future__ import annotations

import sys

import click

from mmix.cli.mmixware import FATAL, HELP_OPTIONS, Command, fail
from mmix.errors import Diagnostic, InputError, printable
from mmix.files import decode
from mmix.mmo.describing import describe
from mmix.mmo.format import BadObject
from mmix.mmo.reading import read_object_file
from mmix.version import __version__


@click.command(cls=Command, context_settings=HELP_OPTIONS)
@click.option("-s", "symbols_only", is_flag=True, help="Show only the symbol table.")
@click.option("-v", "verbose", is_flag=True, help="Show each tetrabyte of the file too.")
@click.version_option(__version__, prog_name="mmotype")
@click.argument("file")
def command(file: str, symbols_only: bool, verbose: bool) -> None:
    """Show what the object file FILE loads, and its symbols."""
    out, is_terminal = sys.stdout.buffer, sys.stdout.isatty()
    try:
        data = read_object_file(file)
        for line in describe(data, file, symbols_only=symbols_only, verbose=verbose):
            if isinstance(line, Diagnostic):
                click.echo(str(line), err=True)
            elif is_terminal:
                click.echo(printable(decode(line)))
            else:
                out.write(line + b"\n")
        out.flush()
    except InputError as error:
        out.flush()
        fail(error, error.status if isinstance(error, BadObject) else FATAL)
