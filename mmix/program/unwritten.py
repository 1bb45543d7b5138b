"""Which bytes of the work fields still hold the garbage that the loader left there."""

from __future__ import annotations

from typing import Any

from mmix.program.kind import Layout


class UnwrittenFields:
    """Follows one run, if it is told of every store."""

    def __init__(self, layout: Layout[Any]) -> None:
        self._layout = layout
        self._has_narrow_fields = any(r.widths for r in layout.program.kind.records.values())
        self.written: set[int] = set()
        """The addresses of the bytes of the input that have been stored into."""

    def store(self, address: int, size: int) -> None:
        if self._layout.start <= address < self._layout.workspace:
            self.written.update(range(address, address + size))

    def garbage(self, address: int, size: int) -> list[int]:
        """The addresses of those of these aligned bytes that belong to an unwritten work field."""
        unwritten = [byte for byte in range(address, address + size) if byte not in self.written]
        if self._has_narrow_fields:
            return list(filter(self._starts_as_garbage, unwritten))
        return unwritten if unwritten and self._starts_as_garbage(address) else []

    def _starts_as_garbage(self, address: int) -> bool:
        cell = self._layout.locate(address)
        return bool(cell and cell.field and self._layout.is_garbage(cell))
