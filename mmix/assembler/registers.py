"""Global registers, handed out from $254 down. One with a nonzero value is a base address."""

from __future__ import annotations

from bisect import bisect_right, insort

from mmix.assembler.report import Mistake, SourceSpan, Span

_LOWEST = 32


class Globals:
    """The registers that GREG has allocated."""

    def __init__(self) -> None:
        self.values: list[int] = []
        """Of $254, $253 and so on."""
        self._holder: dict[int, int] = {}
        self._bases: list[int] = []
        self.locals: list[tuple[int, SourceSpan]] = []
        """The registers that LOCAL has declared."""

    @property
    def first(self) -> int:
        """G so far."""
        return 255 - len(self.values)

    def allocate(self, value: int, span: Span) -> int:
        """A register that starts with `value`. Equal base addresses share one."""
        if value in self._holder:
            return self._holder[value]
        if self.first == _LOWEST:
            hint = f"GREG can allocate {255 - _LOWEST} registers, ${_LOWEST} to $254"
            raise Mistake("there is no global register left", span, hint)
        self.values.append(value)
        if value:
            self._holder[value] = self.first
            insort(self._bases, value)
        return self.first

    def nearest(self, address: int) -> tuple[int | None, int]:
        """The register with the greatest base address up to `address`, and the offset from it."""
        if index := bisect_right(self._bases, address):
            base = self._bases[index - 1]
            return self._holder[base], address - base
        return None, address
