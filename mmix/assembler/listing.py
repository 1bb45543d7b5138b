"""The listing, in MMIXware's layout: 19 columns of what was assembled, then the source line.

A source line is shown once, beside the first thing that there is to say about it.
"""

from __future__ import annotations

from collections.abc import Mapping

from mmix.assembler.source import code_length
from mmix.image import Symbol

DEFAULT_WIDTH = 72
_MARGIN = 19


class AssemblyListing:
    """Collects the rows of a listing. `width` is the size of MMIXware's line buffer."""

    def __init__(self, width: int = DEFAULT_WIDTH) -> None:
        self._width = max(width, DEFAULT_WIDTH)
        self._rows: list[str] = []
        self._waiting: str | None = None
        self._page = 0
        self._has_cut = False

    def __bytes__(self) -> bytes:
        return "".join(row + "\n" for row in self._rows).encode("latin-1")

    def begin_line(self, text: str) -> None:
        """Take the next source line. A long comment is cut as in MMIXware; code never is."""
        self._waiting = text
        if len(text) >= self._width and code_length(text) <= self._width:
            self._waiting = text[: self._width]
            dropped = "dropped" if self._has_cut else "of long input line have been dropped"
            self._has_cut = True
            self.warning(f"trailing characters {dropped}")

    def end_line(self) -> None:
        """Show the source line, if nothing has yet."""
        if self._waiting is not None:
            self._row("")

    def _row(self, left: str) -> None:
        self._rows.append(left if self._waiting is None else left.ljust(_MARGIN) + self._waiting)
        self._waiting = None

    def warning(self, message: str) -> None:
        """A warning, under the line that caused it."""
        if self._waiting is not None:
            self._row("*" * (_MARGIN - 1))
        self._rows.append(f"{'*' * 12} warning: {message}")

    def tetra(self, location: int | None, cells: list[str]) -> None:
        """Four bytes, of which some may be blank. Special data has no location."""
        if location is None:
            self._row(" " * 9 + "".join(cells))
            return
        address = location & ~3 | next(k for k, cell in enumerate(cells) if cell.strip())
        if address >> 12 != self._page:
            self._page = address >> 12
            self._row(f"{address:016x}:")
        self._row(f" ...{address & 0xFFF:03x}: {''.join(cells)}")

    def equivalent(self, number: int, is_register: bool) -> None:
        """The value that a pseudo-operation gave or took."""
        self._row(f"(${number:03d})" if is_register else f"({number:016x})")

    def base(self, register: int, value: int) -> None:
        """A global register and its first value."""
        if value:
            self._row(f"(${register:03d}=#{value >> 32:08x}")
            self._row(f"{'':9}{value & 0xFFFF_FFFF:08x})")
        else:
            self.equivalent(register, True)

    def symbols(self, symbols: Mapping[str, Symbol]) -> None:
        """The table at the end."""
        self._rows += "", "Symbol table:"
        for name, (value, is_register, serial) in sorted(symbols.items()):
            shown = f"${value:03d}" if is_register else f"#{value:016x}"
            self._rows.append(f" {name} = {shown} ({serial})")
