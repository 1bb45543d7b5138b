"""`mmixal`: assemble a source file, with the options and exit statuses of MMIXware's."""

from __future__ import annotations

import os

import click

from mmix.assembler import Translation, read_source, translate
from mmix.assembler.listing import DEFAULT_WIDTH
from mmix.cli.mmixware import FATAL, HELP_OPTIONS, Command, fail
from mmix.errors import AssemblyError, Diagnostic, InputError
from mmix.files import atomic_output, refuse_overwriting, write_atomically
from mmix.version import __version__


@click.command(cls=Command, context_settings=HELP_OPTIONS)
@click.option(
    "-o", "output", metavar="FILE", help="Name the object file (default: SOURCE as .mmo)."
)
@click.option("-l", "listing", metavar="FILE", help="Write a listing too.")
@click.option("-x", "expand", is_flag=True, help="Reach any address, through $255 if need be.")
@click.option(
    "-b",
    "width",
    type=int,
    default=DEFAULT_WIDTH,
    metavar="N",
    help=f"Cut comments in the listing at column N (default and least: {DEFAULT_WIDTH}).",
)
@click.version_option(__version__, prog_name="mmixal")
@click.argument("source")
def command(source: str, output: str | None, listing: str | None, expand: bool, width: int) -> None:
    """Assemble the MMIXAL program SOURCE into an object file.

    The exit status is the number of errors. If there are any, nothing is written.
    """
    output = output or (source[:-1] + "o" if source.endswith("s") else source + ".mmo")
    try:
        _refuse_clashes(source, output, listing)
        result = translate(
            read_source(source), source, expand=expand, listing=bool(listing), width=width
        )
        for warning in result.warnings:
            click.echo(str(warning), err=True)
        _write(result, output, listing)
    except AssemblyError as error:
        errors = sum(diagnostic.severity == "error" for diagnostic in error.diagnostics)
        fail(error, min(errors, FATAL - 1))
    except InputError as error:
        fail(error, FATAL)


def _refuse_clashes(source: str, output: str, listing: str | None) -> None:
    refuse_overwriting(output, source)
    if listing:
        refuse_overwriting(listing, source)
        if os.path.realpath(listing) == os.path.realpath(output) != os.devnull:
            raise InputError(Diagnostic("the listing would replace the object file", listing))


def _write(result: Translation, output: str, listing: str | None) -> None:
    """Write both files, or neither."""
    with atomic_output(output) as file:
        file.write(result.object_file)
        file.flush()
        if listing and result.listing is not None:
            write_atomically(listing, result.listing)
