"""What a debugger wants to see for itself. Native code stops short of any such instruction."""

from __future__ import annotations

from typing import NamedTuple


class Watch(NamedTuple):
    addresses: frozenset[int] = frozenset()
    """The instructions here, unless RESUME inserts them."""
    times: int = 0
    """Every instruction, until it has run so many times."""
    exceptions: int = 0
    """Instructions that raise one of these, as in Processor.exceptions."""
    spills: bool = False
    """Instructions that make the register stack move anything to or from memory."""
    reads: frozenset[int] = frozenset()
    """Instructions that read one of these tetrabytes."""
    writes: frozenset[int] = frozenset()

    @property
    def sees_events(self) -> bool:
        """Whether it depends on what an instruction does, and not only on where it is."""
        return bool(self.exceptions or self.spills or self.reads or self.writes)

    def stops_at(self, address: int, times_run: int) -> bool:
        return times_run < self.times or address & ~3 in self.addresses
