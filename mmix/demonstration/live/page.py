"""The live page, and the programs that its list offers."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any, NamedTuple

from mmix.assembler import read_source
from mmix.demonstration.live.jobs import editable_text
from mmix.demonstration.page import fill_page
from mmix.errors import Diagnostic, InputError
from mmix.library import SOURCES, builtin_programs, first_programs
from mmix.loading import spellings

ASSETS = Path(__file__).with_name("assets")

_BLANK = """\
% A new program. Tab goes to the next column.
        LOC   #100
Main    GETA  $255,Text
        TRAP  0,Fputs,StdOut
        TRAP  0,Halt,0
Text    BYTE  "Hello, world",10,0
"""


class Listed(NamedTuple):
    """A program in the list. Its id is a name, or the whole path of a file."""

    group: str
    id: str
    source: str


OWN = "Your own"
NEW = Listed(OWN, "new.mms", _BLANK)


def builtins() -> dict[str, Listed]:
    """The built-in programs, grouped by their sources, with those for beginners first."""
    files = first_programs() | builtin_programs()
    return {
        name: Listed(title, name, file.read_text("utf-8"))
        for folder, title in SOURCES.items()
        for name, file in files.items()
        if file.parent.name == folder
    }


def source_file(program: str) -> Path | None:
    """The file that a name stands for, as in the other commands; None for a built-in program."""
    if program in builtin_programs():
        return None
    exact, _, source = spellings(program)
    for name in (exact, source):
        if os.path.isfile(name):  # noqa: PTH113 - Path.is_file may raise
            return Path(name)
    if program in first_programs():
        return None
    hint = "`mmix list` shows the built-in programs"
    raise InputError(Diagnostic("no such source file or built-in program", program, hint=hint))


def source_text(path: Path) -> str:
    return editable_text(read_source(path), str(path))


def make_live_page(data: dict[str, Any]) -> str:
    """`data` is described in assets/modules/live.js."""
    return fill_page(
        "mmix",
        data,
        entry="live/assets/modules/live.js",
        styles=["live/assets/live.css"],
        scripts=[
            "live/vendor/codemirror.min.js",
            "live/assets/mmixal.js",
            "live/assets/graph_editor.js",
        ],
        toolbar=(ASSETS / "toolbar.html").read_text("utf-8"),
        policy="connect-src 'self'; worker-src 'self'",
    )
