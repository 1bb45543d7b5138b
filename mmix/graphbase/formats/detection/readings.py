"""The readings of a table that a message may offer, each with its option."""

from __future__ import annotations

_READINGS = {
    "edges": "every line is an arc or a vertex",
    "pairs": "each item is an arc and its weight",
    "header": "the first line names the columns",
    "counts": "the file begins with its sizes",
    "adjacency": "a line is a vertex and all its tips",
    "matrix": "it is an adjacency matrix",
}


def options(*formats: str) -> str:
    return "give " + ", or ".join(f"--input-format {f} if {_READINGS[f]}" for f in formats)
