"""Following garbage through a run, from the fields that nothing has written."""

from __future__ import annotations

from typing import Any

from mmix.inputs.garbage import NOISE
from mmix.program.kind import Layout
from mmix.program.records import Cell
from mmix.program.unwritten import UnwrittenFields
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
        fields = UnwrittenFields(layout)
        copies: set[int] = set()  # the bytes into which garbage has been stored
        for time, moment in recording:
            if not self.results.isdisjoint((moment.y.held.origin, moment.z.held.origin)):
                self.results.add(time)
            for address, size, is_write, _ in moment.accesses:
                touched = range(address, address + size)
                if is_write:
                    fields.store(address, size)
                    copies.difference_update(touched)
                    if not moment.opcode.stores_constant and moment.x.held.origin in self.results:
                        copies.update(touched)
                unwritten = fields.garbage(address, size)
                if garbage := {*unwritten, *copies.intersection(touched)}:
                    self.moved.setdefault(time, set()).update(garbage)
                    self.results.add(time)
                if unwritten and (cell := layout.locate(unwritten[0])):
                    self.unwritten[time] = cell
                    if cell in map(layout.locate, fields.written.intersection(touched)):
                        self.partly_written.add(time)
