"""What the source calls things: registers, addresses and steps.

One register may have several names, and one name may mean different registers in different
subroutines. So a register is called what the instruction at hand calls it, or else what the
other instructions of the same routine do.
"""

from __future__ import annotations

from bisect import bisect
from collections import defaultdict
from functools import cached_property
from typing import Any, NamedTuple

from mmix.errors import printable
from mmix.image import code_labels
from mmix.isa import DATA_SEGMENT, POOL_SEGMENT, SPECIAL_REGISTERS, STACK_SEGMENT
from mmix.program.kind import Layout
from mmix.program.program import Source
from mmix.replay.recording import GLOBAL, Recording, Slot

_SEGMENTS = {
    DATA_SEGMENT: "Data_Segment",
    POOL_SEGMENT: "Pool_Segment",
    STACK_SEGMENT: "Stack_Segment",
}
_REACH = 1 << 20  # how far past a label an address is still named after it


class Passage(NamedTuple):
    """One passage through a step: the instructions from time `first` to time `last`."""

    label: str
    title: str
    first: int
    last: int


def _short(symbol: str) -> str:
    """A symbol without its prefix."""
    return printable(symbol.rstrip(":").rpartition(":")[2])


class SourceNames:
    """The names that one run of a program has need of."""

    def __init__(
        self, program: Source, recording: Recording, layout: Layout[Any] | None = None
    ) -> None:
        """A `layout` names the addresses that the loader chose."""
        self.program, self._recording = program, recording
        image = program.image
        self._labels = _SEGMENTS | {at: _short(name) for at, name in code_labels(image).items()}
        self._layout = layout
        if layout and program.register("Workspace"):
            self._labels[layout.workspace] = "Workspace"
        self._entries = {
            statement.address: _short(statement.label)
            for statement in image.statements
            if statement.opcode == "IS" and statement.operands == "@"
        }
        self._labelled = sorted(self._labels)
        self._globals = {
            symbol.value: _short(name)
            for name, symbol in sorted(image.symbols.items(), key=lambda item: -item[1].serial)
            if symbol.is_register and symbol.value >= image.first_global
        }
        self._mentions: dict[int, dict[int, str]] = {}
        self.locals: dict[int, dict[int, str]] = defaultdict(dict)
        """For each routine, the names of its local registers."""
        for time, moment in recording:
            if moment.pc not in self._mentions:
                self._mentions[moment.pc] = self._mentioned(moment.pc)
            known = self.locals[recording.moments[time - 1].frame.routine]
            for number, name in self._mentions[moment.pc].items():
                if number < image.first_global:
                    known.setdefault(number, name)

    def _mentioned(self, pc: int) -> dict[int, str]:
        statement, symbols = self.program.code.get(pc), self.program.image.symbols
        return {
            symbols[name].value: _short(name)
            for name in (statement.symbols if statement else ())
            if name in symbols and symbols[name].is_register
        }

    def operand(self, slot: Slot, time: int) -> str:
        """What the instruction at `time` calls one of its registers."""
        moments = self._recording.moments
        name = self._mentions.get(moments[time].pc, {}).get(slot.number)
        return name or self._usual(slot, moments[time - 1].frame.routine)

    def register(self, slot: Slot, time: int) -> str:
        """What to call a register that changed at `time`."""
        moment = self._recording.moments[time]
        if slot == moment.x.slot and moment.result:
            return self.operand(slot, time)
        if slot.depth < moment.frame.depth:  # made local by a call, and at once hidden
            moment = self._recording.moments[time - 1]
        return self._usual(slot, moment.frame.routine)

    def _usual(self, slot: Slot, routine: int) -> str:
        if slot.depth == GLOBAL and slot.number < len(SPECIAL_REGISTERS):
            return SPECIAL_REGISTERS[slot.number]
        known = self._globals if slot.depth == GLOBAL else self.locals[routine]
        return known.get(slot.number, f"${slot.number}")

    def slot(self, name: str, time: int) -> Slot | None:
        """The register that is called `name` at this time."""
        frame = self._recording.moments[time].frame
        for depth, known in (frame.depth, self.locals[frame.routine]), (GLOBAL, self._globals):
            for number, other in known.items():
                if other == name:
                    return Slot(depth, number)
        return None

    def address(self, address: int) -> str:
        """Such as `Table+16`, or `Keys+8`."""
        if self._layout and (name := self._layout.pointee(address)):
            return name
        k = bisect(self._labelled, address)
        if not k or (offset := address - self._labelled[k - 1]) >= _REACH:
            return f"#{address:x}"
        return self._labels[self._labelled[k - 1]] + (f"+{offset}" if offset else "")

    def destination(self, pc: int) -> str:
        """A place in the code: its label, or else its line."""
        if pc in self._labels:
            return self._labels[pc]
        place = self.program.image.places.get(pc)
        return f"line {place.line}" if place else f"#{pc:x}"

    def routine(self, pc: int) -> str:
        """The name of the routine that begins at `pc`, as in `Dfs IS @`, or else its label."""
        return self._entries.get(pc) or self.destination(pc)

    def _step(self, pc: int) -> tuple[str, str, int]:
        """The label, title and address of the step around `pc`."""
        if step := self.program.step_at.get(pc):
            return printable(step.label), printable(step.title), step.address
        k = bisect(self._labelled, pc)
        if not k or pc not in self.program.image.places:
            return "", "", pc
        return self._labels[self._labelled[k - 1]], "", self._labelled[k - 1]

    @cached_property
    def passages(self) -> list[Passage]:
        """The run cut into steps. Code such as `Done`, reached from elsewhere, has its own name."""
        starts: list[tuple[str, str, int]] = []
        moments, previous = self._recording.moments, None
        for time, moment in self._recording:
            label, title, address = self._step(moment.pc)
            here = label, moments[time - 1].frame.depth
            own = self._labels.get(moment.pc, label)
            apart = not own.startswith(label) and self._step(moment.pc - 4)[0] != label
            if here != previous or moment.pc == address or apart:
                starts.append(
                    (label, title, time)
                    if moment.pc == address or own.startswith(label)
                    else (own, "", time)
                )
            previous = here
        ends = [first - 1 for _, _, first in starts[1:]] + [self._recording.end]
        return [Passage(*start, end) for start, end in zip(starts, ends, strict=False)]
