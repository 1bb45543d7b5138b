"""Warnings about a file that is read or written, and hints that offer other ways to read it."""

from __future__ import annotations

import logging

from mmix.errors import Diagnostic

READINGS = {
    "edges": "a plain list of arcs",
    "pairs": "a list of arcs in brackets",
    "header": "arcs under a header",
    "counts": "arcs under their counts",
    "index": "arcs after an index column",
    "adjacency": "adjacency lists",
    "matrix": "an adjacency matrix",
}
"""The readings of a table that a message may offer."""


def options(*formats: str) -> str:
    return "give " + ", or ".join(f"--input-format {f} for {READINGS[f]}" for f in formats)


def note(message: str, file: str, line: int | None = None, hint: str | None = None) -> None:
    """Warn through the logger `mmix`, which prints on standard error unless told otherwise."""
    warning = Diagnostic(message, file, line, hint=hint, severity="warning")
    logging.getLogger("mmix").warning("%s", warning)
