"""The interpreter, which is the definition of the machine: fetch, execute, count, and trip."""

from __future__ import annotations

from typing import Literal

from mmix.errors import Fault, LimitExceeded
from mmix.image import Image
from mmix.isa import BY_NAME, DATA_SEGMENT, MASK, SIGN, SPECIAL_REGISTERS
from mmix.machine import special as r
from mmix.machine.decoding import Instruction, decode
from mmix.machine.floating import INEXACT, UNDERFLOW
from mmix.machine.instructions import (
    KERNEL_HINT,
    MEANINGS,
    RESUME_CONTINUE,
    RESUME_SET,
    TRIP,
    Refusal,
    put_special,
)
from mmix.machine.io.system import System
from mmix.machine.memory import Memory
from mmix.machine.registers import TRIPPED
from mmix.machine.state import State


class IllegalInstruction(Fault):
    """The instruction has been counted and the machine stands after it, so a run can go on."""

    kind: Literal["illegal", "privileged"] = "illegal"
    tetra = 0
    resumed = False
    """Whether it was inserted by RESUME."""


def _outside_text_segment(location: int) -> Refusal:
    if location >= SIGN:
        reason = "code at a negative address belongs to the operating system"
        return Refusal(reason, True, KERNEL_HINT)
    hint = "instructions belong after `LOC #100`, and data after `LOC Data_Segment`"
    return Refusal("instructions can run only in the text segment", True, hint)


class Processor(State):
    """`image` is the program that has been loaded. It gives faults their source lines."""

    def __init__(self, image: Image, memory: Memory, system: System, ring: int) -> None:
        super().__init__(memory, system, ring)
        self.image = image

    def set_special(self, register: int | str, value: int) -> None:
        """Set rI, or do what PUT would do; ValueError says why PUT would not."""
        number = SPECIAL_REGISTERS.index(register) if isinstance(register, str) else register
        if number == r.I:
            self.g[r.I] = value + self.totals().oops & MASK
            return
        try:
            put_special(self, number, value & MASK)
        except Refusal as refusal:
            raise ValueError(refusal.reason) from None

    def step(self) -> None:
        """Interpret one instruction."""
        self.execute(*self.fetch())

    def fetch(self) -> tuple[Instruction, int, int]:
        """The next instruction, which may be the one in rX, with its operands y and z."""
        if not self.resuming:
            i = decode(self.memory.load(self.pc, 4))
        else:
            g = self.g
            ropcode, i = g[r.X] >> 56, decode(g[r.X] & 0xFFFFFFFF)
            if ropcode == RESUME_SET:  # $X gets rZ
                return decode(BY_NAME["ORI"].code << 24 | i.X << 16), g[r.Z], 0
            if ropcode == RESUME_CONTINUE:
                return i, g[r.Y], g[r.Z]
        y = self.register(i.y) if i.y_is_register else i.y
        return i, y, self.register(i.z) if i.z_is_register else i.z

    def execute(self, i: Instruction, y: int, z: int) -> None:
        """Do what `fetch` has found. An instruction that meets the memory limit is not counted."""
        g, pc, resumed = self.g, self.pc, self.resuming
        if resumed:  # it seems to stand just before rW
            self.location = pc - 4 & MASK
            self.exceptions = g[r.X] >> 40 & 0xFF if g[r.X] >> 56 == RESUME_SET else 0
        else:
            self.location, self.pc, self.exceptions = pc, pc + 4 & MASK, 0
        try:
            if i.opcode.sets_x and g[r.L] <= i.X < g[r.G]:
                self.make_local(i.X)
            if self.location >= DATA_SEGMENT:
                raise _outside_text_segment(self.location)
            if (x := MEANINGS[i.opcode.code](self, i, y, z)) is not None:
                self.set_register(i.X, x)
        except Refusal as refusal:
            self._finish(i, y, z, resumed)
            raise self._fault(refusal, i, resumed) from None
        except LimitExceeded as error:
            self.pc, self.resuming = pc, resumed
            cause = error.diagnostics[0]
            located = self.image.blame(self.location, cause.message, cause.hint)
            raise LimitExceeded(located) from None
        self._finish(i, y, z, resumed)

    def _finish(self, i: Instruction, y: int, z: int, resumed: bool) -> None:
        if self.exceptions:
            self._signal(i, y, z, self.g[r.X] & 0xFFFFFFFF if resumed else i.tetra)
        self.instructions += self.location < SIGN  # rU does not count the system's instructions
        self.mems += i.opcode.mems
        self.oops += i.opcode.oops
        if resumed:
            self.resuming = False
        else:
            address = self.location & ~3
            self.executed[address] = self.executed.get(address, 0) + 1

    def _signal(self, i: Instruction, y: int, z: int, tetra: int) -> None:
        """Trip for the foremost exception that is enabled, and record the others in rA."""
        g = self.g
        enabled = g[r.A] >> 8 & 0xFF | TRIP
        if not (self.exceptions & INEXACT or enabled & UNDERFLOW):
            self.exceptions &= ~UNDERFLOW  # an exact result is no loss, however tiny
        events = self.exceptions
        if rank := (events & enabled).bit_length():
            events ^= 1 << rank - 1  # the exception that trips is not recorded
            g[TRIPPED] = 1
            if i.opcode.is_store:
                y, z = y + z & MASK & ~7, self.register(i.X)  # the octabyte, as in MMIXware
            g[r.W], g[r.X], g[r.Y], g[r.Z] = self.pc, SIGN | tetra, y, z
            g[r.B], g[255] = g[255], g[r.J]
            self.pc = 16 * (TRIP.bit_length() - rank)  # TRIP goes to 0, a divide check to #10, ...
        g[r.A] |= events

    def _fault(self, refusal: Refusal, i: Instruction, resumed: bool) -> IllegalInstruction:
        kind: Literal["illegal", "privileged"] = "privileged" if refusal.privileged else "illegal"
        message = f"{kind} instruction: {refusal.reason}"
        fault = IllegalInstruction(self.image.blame(self.location, message, refusal.hint))
        fault.kind, fault.tetra, fault.resumed = kind, i.tetra, resumed
        return fault
