"""`mmixal`: assemble a source file, with the options and exit statuses of MMIXware's."""

from __future__ import annotations

import os
import sys

import click

from mmix.assembler import Translation, read_source, translate
from mmix.assembler.listing import DEFAULT_WIDTH
from mmix.cli.mmixware import FATAL, HELP_OPTIONS, Command
from mmix.cli.options import with_option
from mmix.cli.streams import is_closed_pipe
from mmix.errors import AssemblyError, Diagnostic, InputError, printable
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
@with_option
@click.option(
    "--error-format",
    type=click.Choice(["full", "mmixware"]),
    default="full",
    envvar="MMIX_ERROR_FORMAT",
    show_envvar=True,
    help="mmixware: one line for each message, as editors expect from Knuth's mmixal.",
)
@click.version_option(__version__, prog_name="mmixal")
@click.argument("source")
def command(
    source: str,
    output: str | None,
    listing: str | None,
    expand: bool,
    width: int,
    with_files: tuple[str, ...],
    error_format: str,
) -> None:
    """Assemble the MMIXAL program SOURCE into an object file.

    The exit status is the number of errors. If there are any, nothing is written.
    """
    output = output or (source[:-1] + "o" if source.endswith("s") else source + ".mmo")
    try:
        _refuse_clashes([source, *with_files], output, listing)
        result = translate(
            read_source(source),
            source,
            expand=expand,
            with_files=with_files,
            listing=bool(listing),
            width=width,
        )
        _write(result, output, listing)
        diagnostics, status = result.warnings, 0
    except AssemblyError as error:
        diagnostics = error.diagnostics
        status = min(sum(each.severity == "error" for each in diagnostics), FATAL - 1)
    except InputError as error:
        if is_closed_pipe(error):
            raise
        diagnostics, status = error.diagnostics, FATAL
    for each in diagnostics:
        click.echo(_one_line(each, source) if error_format == "mmixware" else str(each), err=True)
    sys.exit(status)


def _one_line(diagnostic: Diagnostic, source: str) -> str:
    """MMIXware's form. It has to name a line, so what concerns a whole file names its first."""
    place = f'"{diagnostic.file or source}", line {diagnostic.line or 1}'
    text = diagnostic.message + (f" ({diagnostic.hint})" if diagnostic.hint else "")
    is_error = diagnostic.severity == "error"
    return printable(f"{place}: {text}!" if is_error else f"{place} warning: {text}")


def _refuse_clashes(sources: list[str], output: str, listing: str | None) -> None:
    refuse_overwriting(output, *sources)
    if listing:
        refuse_overwriting(listing, *sources)
        if os.path.realpath(listing) == os.path.realpath(output) != os.devnull:
            raise InputError(Diagnostic("the listing would replace the object file", listing))


def _write(result: Translation, output: str, listing: str | None) -> None:
    """Write both files, or neither."""
    with atomic_output(output) as file:
        file.write(result.object_file)
        file.flush()
        if listing and result.listing is not None:
            write_atomically(listing, result.listing)
