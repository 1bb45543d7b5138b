"""Two ways to watch a run. An Observer is told of each access to memory, so Python must do every
instruction. A Watch lets native code run, and stop short of the instructions that are of interest.
"""

from __future__ import annotations

from typing import NamedTuple


class Observer:
    """Is told what the machine does with memory. Override what you want to hear of."""

    def access(self, pc: int, address: int, size: int, is_write: bool, value: int) -> None:
        """The instruction at `pc` has loaded or stored `value`, in `size` aligned bytes."""

    def spill(
        self, pc: int, address: int, is_write: bool, value: int, register: int | None
    ) -> None:
        """The register stack has moved an octabyte to or from memory.

        `register` is None for an entry of the ring. SAVE and UNSAVE also move g[register];
        rG stands for the octabyte that holds rG and rA.
        """


class Watch(NamedTuple):
    """The instructions that native code must leave to Python."""

    addresses: frozenset[int] = frozenset()
    """The instructions here, unless RESUME inserts them."""
    times: int = 0
    """Every instruction, until it has run so many times."""
    exceptions: int = 0
    """Instructions that raise one of these, as in State.exceptions."""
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
