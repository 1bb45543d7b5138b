"""Following garbage through a run, from the fields that nothing has written."""

from __future__ import annotations

from typing import Any

from mmix.inputs.garbage import NOISE
from mmix.program.kind import Layout
from mmix.program.records import Cell
from mmix.replay.recording import Recording


class GarbageFlow:
    """Each table is by time."""

    def __init__(self, layout: Layout[Any], recording: Recording) -> None:
        self.is_noise = layout.garbage == NOISE
        self.unwritten: dict[int, Cell] = {}
        """The field that a load found as the loader left it."""
        self.partly_written: set[int] = set()
        """Those loads that also found bytes of that field which had been written."""
        self.moved: dict[int, set[int]] = {}
        """The addresses from which garbage was loaded, or to which it was stored."""
        self.results: set[int] = set()
        """The instructions whose results came from garbage."""
        written: dict[int, bool] = {}  # for each byte that was stored, whether it is garbage
        for time, moment in recording:
            if not self.results.isdisjoint((moment.y.held.origin, moment.z.held.origin)):
                self.results.add(time)
            for address, size, is_write, _ in moment.accesses:
                touched = range(address, address + size)
                if is_write:
                    stores_x = not moment.opcode.stores_constant
                    is_garbage = stores_x and moment.x.held.origin in self.results
                    written |= dict.fromkeys(touched, is_garbage)
                for byte in touched:
                    cell = None if byte in written else layout.locate(byte)
                    if cell and cell.field and layout.is_garbage(cell):
                        self.unwritten.setdefault(time, cell)
                    elif not written.get(byte):
                        continue
                    self.moved.setdefault(time, set()).add(byte)
                    self.results.add(time)
                if time in self.unwritten and any(
                    byte in written and layout.locate(byte) == self.unwritten[time]
                    for byte in touched
                ):
                    self.partly_written.add(time)
