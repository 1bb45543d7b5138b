"""The commands, programs and graphs that come with mmix."""

from __future__ import annotations

from pathlib import Path

from mmix.errors import Diagnostic, InputError, suggest

COMMANDS = (
    "run",
    "count",
    "check",
    "prove",
    "compare",
    "experiment",
    "demo",
    "graph",
    "roget",
    "list",
    "lsp",
    "help",
)

FIRST_WEEK = ("hello", "loop", "subroutine", "recursion", "reading")
"""Ordinary programs for beginners, easiest first. They take no graph or array."""

SOURCES = {
    "first-week": "First programs",
    "knuth": "Knuth, The Art of Computer Programming, section 7.4.1.2",
    "graphbase": "Knuth, The Stanford GraphBase",
    "tarjan-zwick": "Tarjan and Zwick, Finding Strong Components Using Depth-First Search",
    "reif-scherlis": "Reif and Scherlis, Deriving Efficient Graph Algorithms",
    "classics": "Other classic algorithms",
}
"""The folders of programs/, each with the work that its programs come from."""


def _folder(name: str) -> Path:
    """A wheel carries the folder inside the package; a checkout has it beside the package."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name


def builtin_programs() -> dict[str, Path]:
    """The source file of every built-in algorithm, by name."""
    paths = _folder("programs").glob("*/*.mms")
    return dict(sorted((path.stem, path) for path in paths if path.stem not in FIRST_WEEK))


def first_programs() -> dict[str, Path]:
    """The source file of every program for beginners, by name."""
    return {name: _folder("programs") / "first-week" / f"{name}.mms" for name in FIRST_WEEK}


def builtin_graphs() -> dict[str, Path]:
    """Every built-in graph's edge list, by name."""
    return {path.stem: path for path in sorted(_folder("graphs").glob("*.txt"))}


def builtin_file(name: str) -> Path:
    """The file of the built-in program or graph with this name."""
    files = first_programs() | builtin_programs() | builtin_graphs()
    if name not in files:
        hint = suggest(name, files, "`mmix list` shows them all")
        raise InputError(Diagnostic("no built-in program or graph has this name", name, hint=hint))
    return files[name]
