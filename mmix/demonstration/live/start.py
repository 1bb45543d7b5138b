"""What the live page begins with: the programs to choose from, and the one that was named."""

from __future__ import annotations

import os
import secrets
import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mmix.analysis.options import CLAIMS, READING, Options, takes
from mmix.analysis.preparation import load
from mmix.assembler import read_source
from mmix.demonstration import check_first
from mmix.demonstration.contents import check_size
from mmix.demonstration.live.jobs import Settings, input_text
from mmix.demonstration.live.server import MOST_REQUEST_BYTES, LiveServer
from mmix.errors import Diagnostic, InputError
from mmix.files import clean_lines, decode
from mmix.library import SOURCES, builtin_programs
from mmix.loading import spellings
from mmix.mmo.format import SIGNATURE

_BLANK = """\
% A new program. To have it counted, declare its input with %! lines.
         LOC   #100
Main     GETA  $255,Text
         TRAP  0,Fputs,StdOut
         TRAP  0,Halt,0
Text     BYTE  "Hello, world",10,0
"""


def _source_file(program: str) -> Path | None:
    """None for a built-in program."""
    if program in builtin_programs():
        return None
    exact, _, source = spellings(program)
    for name in (exact, source):
        if os.path.isfile(name):  # noqa: PTH113 - Path.is_file may raise
            return Path(name)
    hint = "`mmix list` shows the built-in programs"
    raise InputError(Diagnostic("no such source file or built-in program", program, hint=hint))


def _source_text(path: Path) -> str:
    data = read_source(path)
    if data.startswith(SIGNATURE):
        hint = "give the .mms file instead"
        raise InputError(Diagnostic("an object file cannot be edited", str(path), hint=hint))
    if len(data) > MOST_REQUEST_BYTES // 2:
        message = f"the editor takes at most {MOST_REQUEST_BYTES // 2:,} bytes"
        raise InputError(Diagnostic(message, str(path)))
    return decode(clean_lines(data, str(path)))


def _texts(program: str, spec: str, options: Options) -> dict[str, str]:
    """The input as it would be typed into the page, by its kind. A file is read now, and once."""
    try:
        kind = load(program, with_files=options.with_files).kind
    except InputError as error:  # the editor can show the mistake, if the input is a graph
        kind = load("T").kind
        try:
            input = kind.read(spec, options)
        except InputError:
            raise error from None
    else:
        input = kind.read(spec, options)
    check_size(input)
    if note := kind.note(input):
        print(note, file=sys.stderr)
    is_file = spec == "-" or os.path.lexists(spec)
    return {kind.noun: input_text(kind, input) if is_file else spec}


@takes(*CLAIMS, *READING, "cache")
def start_server(
    program: str | None = None,
    input: str | None = None,
    *,
    port: int | None = None,
    first: int | None = None,
    args: Sequence[str] = (),
    stdin: bytes = b"",
    **keywords: Any,
) -> LiveServer:
    """A server that is listening, but has yet to `serve_forever`. The options are `demo`'s."""
    check_first(first)
    options = Options(**keywords)
    program = program or "T"
    path = _source_file(program)
    name = f"{path.stem}.mms" if path else program
    texts = {"text": decode(stdin)}
    if input is not None:
        texts |= _texts(str(path or program), input, replace(options, undirected=False))
    start = {
        "key": str(path.resolve() if path else program),
        "id": secrets.token_hex(8),
        "name": name,
        "inputs": texts,
        "bound": options.bound or "",
        "undirected": options.undirected,
    }

    def page_data() -> dict[str, Any]:
        """The reader's own file is read again each time, in case another editor has changed it."""
        own = {"new.mms": _BLANK} | ({name: _source_text(path)} if path else {})
        programs = [("Your own", *item) for item in own.items()] + [
            (title, builtin, file.read_text("utf-8"))
            for folder, title in SOURCES.items()
            for builtin, file in builtin_programs().items()
            if file.parent.name == folder
        ]
        return {"programs": programs, "start": start}

    page_data()
    return LiveServer(page_data, Settings(name, options, args, options.levels, first), port)
