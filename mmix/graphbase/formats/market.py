"""Reads Matrix Market files: an entry in row i and column j is an arc from i to j."""

from __future__ import annotations

import re

import numpy as np

from mmix.errors import InputError
from mmix.graphbase.formats.arcs import Numbered, with_mates
from mmix.graphbase.formats.graph_file import GraphFile
from mmix.graphbase.formats.weights import as_lengths
from mmix.graphbase.graph import Graph, Ints
from mmix.graphbase.limits import check_size

_BANNER = re.compile(
    r"\s*+%%?MatrixMarket[ \t]+matrix[ \t]+(coordinate|array)"
    r"[ \t]+(?:unsigned-)?(pattern|integer|real|double|complex)"
    r"[ \t]+(general|symmetric|skew-symmetric|hermitian)[ \t]*$",
    re.IGNORECASE | re.MULTILINE | re.ASCII,
)
_COMMENT = re.compile(r"%.*")
_FILLED_LINE = re.compile(r"\S.*")
_INDEX = r"[0-9]{1,18}+"
_REAL = r"[-+]?+(?:(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?+[0-9]++)?+|(?i:inf|nan))"
_VALUES = {"pattern": 0, "integer": 1, "real": 1, "double": 1, "complex": 2}


class _MarketReader:
    def __init__(self, file: GraphFile) -> None:
        self.file, text = file, file.text + "\n"
        if not (banner := _BANNER.match(text)):
            example = "%%MatrixMarket matrix coordinate pattern general"
            raise self.file.error(f"a Matrix Market file begins with a line like `{example}`", 1)
        layout, field, self.symmetry = map(str.lower, banner.groups())
        self.dense, self.values = layout == "array", _VALUES[field]
        if self.dense and not self.values:
            raise self.file.error("an array has values, so it cannot be a pattern", 1)
        self.text = _COMMENT.sub("", text)
        self.size_line = self.start = 0

    def error(self, message: str, at: int, hint: str | None = None) -> InputError:
        return self.file.error(message, self.text.count("\n", 0, at) + 1, hint)

    def size(self) -> tuple[int, int]:
        """The number of rows and the number of entries."""
        form = "rows columns" if self.dense else "rows columns entries"
        line = _FILLED_LINE.search(self.text)
        parts = line[0].split() if line else []
        sound = len(parts) == len(form.split()) and all(
            re.fullmatch("[0-9]{1,40}", p) for p in parts
        )
        if not line or not sound:
            raise self.error(f"expected the size, as `{form}`", line.start() if line else 0)
        self.start, self.size_line = line.end(), self.text.count("\n", 0, line.start()) + 1
        n, columns = int(parts[0]), int(parts[1])
        if n != columns:
            message = f"the matrix is {n:,} by {columns:,}, but that of a graph is square"
            raise self.error(message, self.start)
        triangle = n * (n - 1 if self.symmetry == "skew-symmetric" else n + 1) // 2
        count = (n * n if self.symmetry == "general" else triangle) if self.dense else int(parts[2])
        check_size(n, count, self.file.name, self.size_line)
        return n, count

    def entries(self, count: int) -> list[list[str]]:
        """The columns of the lines that follow the size."""
        shape = ([] if self.dense else [_INDEX, _INDEX]) + [_REAL] * self.values
        line = r"[ \t]++".join(shape)
        run = re.compile(rf"\s*+(?:{line}[ \t]*+\n\s*+)*+").match(self.text, self.start)
        if run and run.end() < len(self.text):
            form = ([] if self.dense else ["row", "column"]) + ["value"] * self.values
            raise self.error(f"expected an entry, as `{' '.join(form)}`", run.end())
        fields = self.text[self.start :].split()
        if (found := len(fields) // len(shape)) != count:
            message = f"the size calls for {count:,} entries, but there are {found:,}"
            raise self.error(
                message, self.start, "is the file cut short?" if found < count else None
            )
        return [fields[k :: len(shape)] for k in range(len(shape))]

    def lines(self) -> list[int]:
        """The line of each entry."""
        rest = enumerate(self.text.split("\n")[self.size_line :], self.size_line + 1)
        return [line for line, text in rest if text.strip()]

    def places(self, n: int, columns: list[list[str]]) -> tuple[Ints, Ints]:
        """The row and column of each entry, from 0. An array is stored column by column."""
        if self.dense:
            low = {"general": -n, "skew-symmetric": 1}.get(self.symmetry, 0)
            j, i = np.triu_indices(n, low)
            return i, j
        i, j = (np.array(list(map(int, column)), np.int64) - 1 for column in columns[:2])
        if len(bad := np.flatnonzero((np.minimum(i, j) < 0) | (np.maximum(i, j) >= n))):
            message = f"rows and columns are numbered from 1 to {n:,}"
            raise self.file.error(message, self.lines()[bad[0]])
        return i, j


def read(file: GraphFile) -> Graph:
    """The graph of a square matrix. A symmetric one gives both arcs; an array's zeros give none."""
    reader = _MarketReader(file)
    n, count = reader.size()
    columns = reader.entries(count)
    tails, tips = reader.places(n, columns)
    lines, lengths = reader.lines(), None
    if reader.values == 1:
        lengths = as_lengths(zip(lines, columns[-1], strict=True), file)
    copies = 1 + ((tails != tips) & (reader.symmetry != "general"))
    if reader.dense:
        copies *= np.array([list(map(float, column)) for column in columns]).any(axis=0)
    names, rows = Numbered(n), tails
    tails, tips, entry = with_mates(tails, tips, copies)
    if lengths is not None:
        negated = (tails != rows[entry]) & (reader.symmetry == "skew-symmetric")
        lengths = np.where(negated, -lengths[entry], lengths[entry])
    check_size(n, len(tips), file.name)
    if len(entry):
        file.show_first_arc(lines[entry[0]], names[tails[0]], names[tips[0]])
    return Graph.from_arrays(n, tails, tips, file.id, names, lengths)
