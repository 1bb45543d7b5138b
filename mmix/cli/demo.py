"""`mmix demo`."""

from __future__ import annotations

import os
import re
import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import click

from mmix.cli import options
from mmix.errors import Diagnostic, InputError, printable
from mmix.progress import terminal_progress


def _default_output(program: str, graph: str | None) -> Path:
    """Such as T-pi.html. Nobody has asked for that file to be replaced, unless it is a page."""
    from mmix.demonstration.page import is_page, page_name

    stems = [Path(program).stem, re.sub(r"\.\w+$", "", Path(graph or "").name)]
    path = Path(page_name(" ".join(stems)))
    if path.exists() and not is_page(path):
        message = "this file exists, and is not a page that `mmix demo` wrote"
        raise InputError(Diagnostic(message, str(path), hint="name the output with -o"))
    return path


def _serve(program: str | None, graph: str | None, no_browser: bool, **settings: Any) -> None:
    import webbrowser

    from mmix.demonstration.live.start import start_server

    with start_server(program, graph, **settings) as server:
        click.echo(f"The page is at {server.address}\nPress Ctrl-C to stop.")
        has_screen = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
        if has_screen and sys.stdout.isatty() and not no_browser:
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            server.serve_forever()


@click.command("demo")
@click.argument("program", required=False)
@click.argument("graph", metavar="[INPUT]", required=False)
@click.option("--serve", is_flag=True, help="Open a live page, to edit the program and its input.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="With --serve: the port on 127.0.0.1.",
)
@click.option("--no-browser", is_flag=True, help="With --serve: only print the page's address.")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path),
    metavar="X.html",
    help="The page to write; - is standard output.  [default: PROGRAM-INPUT.html]",
)
@click.option("--first", type=int, metavar="N", help="Show only the first N instructions.")
@options.claim_options
@options.cache_option
@options.reading_options
@click.option(
    "--arg",
    "args",
    multiple=True,
    metavar="TEXT",
    help="With no INPUT: an argument; repeat for more.",
)
@click.option(
    "--input",
    "stdin",
    type=click.File("rb"),
    metavar="FILE",
    help="With no INPUT: the program's standard input.  [default: what is piped in]",
)
@click.option("--no-files", is_flag=True, help="With no INPUT: let every Fopen fail.")
def command(
    program: str | None,
    graph: str | None,
    serve: bool,
    port: int | None,
    no_browser: bool,
    output: Path | None,
    stdin: BinaryIO | None,
    no_files: bool,
    **settings: Any,
) -> None:
    """Write a web page that steps through a run.

    With an INPUT (a graph, an array or integers), PROGRAM is built in or your own, as for
    `mmix count`. Without one it is any MMIX program. The page is one file and works offline.
    With --serve it is live instead: edit the program or the input, and see the new run at once.

    The exit status is 1 if the page shows a fault, a wrong answer or a broken bound, and 2 for
    bad input, too long a run or too large an input.
    """
    from mmix.demonstration import demo
    from mmix.program.wording import plural
    from mmix.replay.plain import MOST_INPUT

    if serve:
        if output:
            raise click.UsageError("--serve writes no file; the page has a button to save it")
        typed = stdin.read(MOST_INPUT) if stdin else b""
        _serve(program, graph, no_browser, port=port, stdin=typed, **settings)
        return
    if port is not None or no_browser:
        raise click.UsageError("--port and --no-browser go with --serve")
    if program is None:
        raise click.UsageError("name a PROGRAM, as in `mmix demo T pi`, or give --serve")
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
