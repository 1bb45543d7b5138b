"""Putting an array into simulated memory.

One spare octabyte of garbage lies at each end. A program may keep a sentinel there, and one that
reads past an end by mistake does not find a harmless zero.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mmix.graphbase.graph import Ints
from mmix.inputs.arrays.array import Array
from mmix.inputs.garbage import fill_with_garbage
from mmix.program.kind import Layout
from mmix.program.records import Cell, RecordType


@dataclass(frozen=True, eq=False)
class ArrayLayout(Layout[Array]):
    """Cells are numbered from 0; the spare ones are -1 and n."""

    label: str

    @property
    def size(self) -> int:
        return 8 * (self.input.n + 2)

    @property
    def first(self) -> int:
        """The address of the first key."""
        return self.start + 8

    def registers(self) -> Mapping[str, int]:
        given = {self.label: self.first, "N": self.input.n, "Workspace": self.workspace}
        return {**given, **self.input.values}

    def fill(self, memory: memoryview) -> None:
        octas, spare = np.frombuffer(memory, ">i8"), np.empty((1, 2), np.int64)
        keys = range(self.first, self.workspace - 8, 8)
        fill_with_garbage(spare, RecordType(16, {}), self.garbage, keys, keys)
        octas[[0, -1]], octas[1:-1] = spare[0], self.input.keys

    def locate(self, address: int) -> Cell | None:
        if not self.start <= address < self.workspace:
            return None
        return Cell("array", (address - self.first) // 8, self.label)

    def column(self, memory: memoryview, record: str, field: str) -> Ints:
        return np.frombuffer(memory, ">i8")[1:-1]

    def changed(self, memory: memoryview) -> list[str]:
        keys = self.column(memory, "array", self.label)
        return [self.label] if np.count_nonzero(keys != self.input.keys) else []

    def is_garbage(self, cell: Cell) -> bool:
        return not 0 <= cell.number < self.input.n

    def cell_name(self, cell: Cell) -> str:
        """Programs number their keys from 0 or from 1, so no subscript is used."""
        if self.is_garbage(cell):
            return f"The octabyte just {'before' if cell.number < 0 else 'after'} the array"
        return f"{self.label}+{8 * cell.number}"

    def pointee(self, address: int) -> str | None:
        if address not in range(self.start, self.workspace, 8):
            return None
        return f"{self.label}{address - self.first:+}".removesuffix("+0")
