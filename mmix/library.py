"""The programs and graphs that come with mmix."""

from __future__ import annotations

from pathlib import Path

from mmix.errors import Diagnostic, InputError


def _folder(name: str) -> Path:
    """A wheel carries the folder inside the package; a checkout has it beside the package."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name


def builtin_programs() -> dict[str, Path]:
    """Every built-in program's source file, by name."""
    return {path.stem: path for path in sorted(_folder("programs").glob("*.mms"))}


def builtin_graphs() -> dict[str, Path]:
    """Every built-in graph's edge list, by name."""
    return {path.stem: path for path in sorted(_folder("graphs").glob("*.txt"))}


def builtin_file(name: str) -> Path:
    """The file of the built-in program or graph with this name."""
    from difflib import get_close_matches

    files = builtin_programs() | builtin_graphs()
    if name not in files:
        by_case = {known.lower(): known for known in files}
        close = get_close_matches(name.lower(), by_case, 1)
        hint = f"did you mean `{by_case[close[0]]}`?" if close else "`mmix list` shows them all"
        raise InputError(Diagnostic("no built-in program or graph has this name", name, hint=hint))
    return files[name]
