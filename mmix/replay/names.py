"""What the source calls things: registers, addresses and steps.

One register may have several names, and one name may mean different registers in different
subroutines. So a register is called what the instruction at hand calls it, or else what the
other instructions of the same routine do.
"""

from __future__ import annotations

from bisect import bisect
from collections import defaultdict
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from mmix.errors import printable
from mmix.image import IO_FILE, Image, code_labels
from mmix.isa import DATA_SEGMENT, POOL_SEGMENT, SPECIAL_REGISTERS, STACK_SEGMENT
from mmix.program.program import Source
from mmix.replay.recording import GLOBAL, Recording, Slot

if TYPE_CHECKING:
    from mmix.program.kind import Layout

_SEGMENTS = {
    DATA_SEGMENT: "Data_Segment",
    POOL_SEGMENT: "Pool_Segment",
    STACK_SEGMENT: "Stack_Segment",
}
DATA_UNITS = {"BYTE": 1, "WYDE": 2, "TETRA": 4, "OCTA": 8}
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


def data_labels(image: Image) -> dict[int, str]:
    """The names of the program's own data, by address."""
    own = [s for s in image.statements if s.opcode in DATA_UNITS and s.place.file != IO_FILE]
    declared = {(_short(s.label), s.address) for s in own}
    return {
        symbol.value: _short(name)
        for name, symbol in sorted(image.symbols.items(), key=lambda item: item[1].serial)
        if not symbol.is_register
        and (
            DATA_SEGMENT <= symbol.value < POOL_SEGMENT or (_short(name), symbol.value) in declared
        )
    }


class SourceNames:
    """The names that one run of a program has need of."""

    def __init__(
        self, program: Source, recording: Recording, layout: Layout[Any] | None = None
    ) -> None:
        """A `layout` names the addresses that the loader chose."""
        self.program, self._recording = program, recording
        image = program.image
        self._labels = _SEGMENTS | data_labels(image)
        self._labels |= {at: _short(name) for at, name in code_labels(image).items()}
        self.library = {at for at, place in image.places.items() if place.file == IO_FILE}
        """The addresses of the io library."""
        self._library_span = range(min(self.library, default=0), max(self.library, default=0))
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
            self._name_locals(recording.moments[time - 1].frame.routine, self._mentions[moment.pc])
        if recording.start:
            self._name_locals_from_source()

    def is_in_library(self, address: int) -> bool:
        """Whether `address` lies among the instructions and data of the io library."""
        return address in self._library_span

    def _name_locals(self, routine: int, names: dict[int, str]) -> None:
        for number, name in names.items():
            if number < self.program.image.first_global:
                self.locals[routine].setdefault(number, name)

    def _name_locals_from_source(self) -> None:
        """In the midst of a run, registers were set by instructions that are not in the recording.

        A routine is taken to run from its entry to the next routine's.
        """
        code, symbols = self.program.code, self.program.image.symbols
        calls = (s for s in code.values() if s.opcode == "PUSHJ")
        entries = {symbols[name].value for s in calls for name in s.symbols[-1:] if name in symbols}
        entries.add(routine := self.program.image.globals[-1])
        for address in (address for address in code if address not in self.library):
            routine = address if address in entries else routine
            self._name_locals(routine, self._mentioned(address))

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
        """The run cut into steps. Code such as `Done`, reached from elsewhere, has its own name.

        A call of the library belongs to the step that makes it. In an ordinary program, each
        round of a loop is a step.
        """
        starts: list[tuple[str, str, int]] = []
        moments, previous = self._recording.moments, None
        for time, moment in self._recording:
            if starts and moment.pc in self.library:
                continue
            label, title, address = self._step(moment.pc)
            here = label, moments[time - 1].frame.depth
            own = self._labels.get(moment.pc, label)
            apart = not own.startswith(label) and self._step(moment.pc - 4)[0] != label
            came_from = moments[time - 1]
            is_jump_back = came_from.pc >= moment.pc and not came_from.opcode.is_return
            is_new_round = is_jump_back and self._layout is None
            if here != previous or moment.pc == address or apart or is_new_round:
                starts.append(
                    (label, title, time)
                    if moment.pc == address or own.startswith(label)
                    else (own, "", time)
                )
            previous = here
        ends = [first - 1 for _, _, first in starts[1:]] + [self._recording.end]
        return [Passage(*start, end) for start, end in zip(starts, ends, strict=False)]
