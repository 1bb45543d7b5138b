"""`mmix demo`."""

from __future__ import annotations

import os
import re
import shlex
import signal
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO

import click
from click.core import ParameterSource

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

    from mmix.demonstration.live.server import USUAL_PORT
    from mmix.demonstration.live.start import start_server

    with start_server(program, graph, **settings) as server:
        click.echo(f"The page is at {server.address}\nPress Ctrl-C to stop.")
        if settings["port"] is None and server.port != USUAL_PORT:
            click.echo(
                f"Port {USUAL_PORT} is in use. A browser keeps edits by port, "
                "so those that you made there do not show here."
            )
        has_screen = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
        if has_screen and sys.stdout.isatty() and not no_browser:
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            server.serve_forever()


def _write_site(folder: Path, programs: tuple[str, ...], pyodide: Path | None) -> None:
    from mmix.demonstration.live.site import write_site

    context = click.get_current_context()
    for option in context.command.params:
        name = option.name or ""
        is_given = context.get_parameter_source(name) is ParameterSource.COMMANDLINE
        if is_given and name not in ("names", "site", "pyodide"):
            raise click.UsageError(f"{option.opts[-1]} does not go with --site")
    with terminal_progress() as progress:
        progress("Making the site", None)
        write_site(folder, programs, pyodide)
    click.echo(printable(f"Wrote {folder}. Put it on any web server, or try it here:"))
    click.echo(printable(f"  python -m http.server --bind 127.0.0.1 -d {shlex.quote(str(folder))}"))


@click.command("demo")
@click.argument("names", metavar="[PROGRAM [INPUT]]", nargs=-1)
@click.option("--serve", is_flag=True, help="Open a live page, to edit the program and its input.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    metavar="N",
    help="With --serve: the port on 127.0.0.1.",
)
@click.option("--no-browser", is_flag=True, help="With --serve: only print the page's address.")
@click.option(
    "--site",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="FOLDER",
    help="Write a web site in which programs are edited and run. Name any number of examples.",
)
@click.option(
    "--pyodide",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    metavar="DIR",
    help="With --site: copy Pyodide from here.  [default: use its public address]",
)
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
    names: tuple[str, ...],
    site: Path | None,
    pyodide: Path | None,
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
    With --site the live page is written to a folder, and runs in the browser alone.

    The exit status is 1 if the page shows a fault, a wrong answer, a broken bound or an endless
    loop, and 2 for bad input or too large an input.
    """
    from mmix.demonstration.saved import demo
    from mmix.program.wording import plural
    from mmix.replay.console import MOST_INPUT

    if site:
        _write_site(site, names, pyodide)
        return
    if pyodide:
        raise click.UsageError("--pyodide goes with --site")
    if len(names) > 2:
        raise click.UsageError(f"name one PROGRAM and at most one INPUT, not also {names[2]}")
    program, graph = (*names, None, None)[:2]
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
