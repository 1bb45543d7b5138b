"""How large a graph may be. Sizes are checked before anything is allocated."""

from __future__ import annotations

from mmix.errors import Diagnostic, InputError

MAX_VERTICES = 50_000_000
MAX_ARCS = 250_000_000
MAX_SGB_VERTICES = 2_000_000  # for the GraphBase's generators, which make a name for each vertex
MAX_SGB_ARCS = 20_000_000
MAX_FILE_BYTES = 1 << 30
MAX_NAME = 4095  # characters, as in the Stanford GraphBase


def check_size(n: int, m: int, file: str | None = None, line: int | None = None) -> None:
    """Raise InputError unless a graph may have n vertices and m arcs."""
    for count, limit, things in ((n, MAX_VERTICES, "vertices"), (m, MAX_ARCS, "arcs")):
        if count < 0:
            raise InputError(Diagnostic(f"a graph cannot have {count} {things}", file, line))
        if count > limit:
            message = f"{count:,} {things} are too many: the limit is {limit:,}"
            raise InputError(Diagnostic(message, file, line))
