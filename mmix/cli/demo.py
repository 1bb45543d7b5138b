"""`mmix demo`."""

from __future__ import annotations

import re
import sys
from pathlib import Path
from typing import Any, BinaryIO

import click

from mmix.cli import options
from mmix.errors import Diagnostic, InputError, printable
from mmix.progress import terminal_progress


def _default_output(program: str, graph: str | None) -> Path:
    """Such as T-pi.html. Nobody has asked for that file to be replaced, unless it is a page."""
    from mmix.demonstration.page import is_page

    stems = [Path(program).stem, re.sub(r"\.\w+$", "", Path(graph or "").name)]
    path = Path(re.sub(r"[^\w.]+", "-", "-".join(stems)).strip("-")[:60] + ".html")
    if path.exists() and not is_page(path):
        message = "this file exists, and is not a page that `mmix demo` wrote"
        raise InputError(Diagnostic(message, str(path), hint="name the output with -o"))
    return path


@click.command("demo")
@click.argument("program")
@click.argument("graph", required=False)
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    metavar="X.html",
    help="The page to write; - is standard output.  [default: PROGRAM-GRAPH.html]",
)
@click.option("--first", type=int, metavar="N", help="Show only the first N instructions.")
@options.bound_option
@options.undirected_option
@options.sgb_data_option
@click.option(
    "--arg",
    "args",
    multiple=True,
    metavar="TEXT",
    help="With no graph: an argument; repeat for more.",
)
@click.option(
    "--input",
    "stdin",
    type=click.File("rb"),
    metavar="FILE",
    help="With no graph: the program's standard input.  [default: what is piped in]",
)
@click.option("--no-files", is_flag=True, help="With no graph: let every Fopen fail.")
def command(
    program: str,
    graph: str | None,
    output: Path | None,
    stdin: BinaryIO | None,
    no_files: bool,
    **settings: Any,
) -> None:
    """Write a web page that steps through a run.

    With a GRAPH, PROGRAM is a graph program, built in or your own, as for `mmix count`. Without
    one it is any MMIX program. The page is one file and works offline.

    The exit status is 1 if the page shows a fault, a wrong answer or a broken bound, and 2 for
    bad input, too long a run or too large a graph.
    """
    from mmix.demonstration import demo
    from mmix.program.wording import plural

    path = None if output == Path("-") else output or _default_output(program, graph)
    if stdin is None and graph is None and sys.stdin and not sys.stdin.isatty():
        stdin = sys.stdin.buffer
    with terminal_progress() as progress:
        progress("Making the page", None)
        page = demo(program, graph, output=path, stdin=stdin or b"", files=not no_files, **settings)
    for warning in page.warnings:
        click.echo(warning, err=True)
    if path is None:
        sys.stdout.buffer.write(page.html.encode())
    else:
        shown = plural(page.instructions, "instruction")
        click.echo(printable(f"Wrote {path}: {shown}. Open it in a browser."))
    if page.failures:
        options.fail(list(page.failures), shown=False)
