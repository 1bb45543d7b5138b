"""The interpreter, which is the definition of the machine: fetch, execute, count, and trip."""

from __future__ import annotations

from typing import Literal

from mmix.errors import Fault, LimitExceeded
from mmix.image import Image
from mmix.isa import BY_NAME, DATA_SEGMENT, MASK, SIGN, SPECIAL_REGISTERS
from mmix.machine import special as r
from mmix.machine.counts import BAD_GUESS_OOPS, Totals
from mmix.machine.decoding import Instruction, decode
from mmix.machine.floating import INEXACT, UNDERFLOW
from mmix.machine.instructions import (
    MEANINGS,
    RESUME_CONTINUE,
    RESUME_SET,
    TRIP,
    Refusal,
    put_special,
)
from mmix.machine.io.system import System
from mmix.machine.memory.memory import Memory
from mmix.machine.registers import SPILLS_IN, SPILLS_OUT, TRIPPED, Registers

_USAGE_MASK = (1 << 47) - 1


class IllegalInstruction(Fault):
    """The instruction has been counted and the machine stands after it, so a run can go on."""

    kind: Literal["illegal", "privileged"] = "illegal"
    tetra = 0
    resumed = False
    """Whether it was inserted by RESUME."""


class Processor(Registers):
    """The registers, the place in the program, and the counts of what has been interpreted."""

    def __init__(self, image: Image, memory: Memory, system: System, ring: int) -> None:
        super().__init__(memory, ring)
        self.image, self.system = image, system
        self.pc = 0
        self.halted = False
        self.resuming = False
        """Whether the next step is the instruction that RESUME has found in rX."""
        self.exceptions = 0
        """Those of the last instruction interpreted, as in the low byte of rA; TRIP is #100."""
        self.clear_counts()

    def clear_counts(self) -> None:
        self.instructions = self.mems = self.oops = self.good_guesses = self.bad_guesses = 0
        self.g[SPILLS_OUT] = self.g[SPILLS_IN] = 0
        self.executed: dict[int, int] = {}
        self.taken: dict[int, int] = {}
        if self.cache:
            self.cache.clear()

    def totals(self) -> Totals:
        return Totals(self.instructions, self.mems, self.oops, self.good_guesses, self.bad_guesses)

    def special(self, register: int | str) -> int:
        """A special register, by number or by a name such as "rJ"."""
        number = SPECIAL_REGISTERS.index(register) if isinstance(register, str) else register
        if number == r.I:  # g[rI] holds what the interval counter was when the run began
            return self.g[r.I] - self.totals().oops & MASK
        if number == r.U:
            return self.totals().instructions & _USAGE_MASK
        return self.g[number]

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
            if ropcode == RESUME_SET:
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
                hint = "instructions belong after `LOC #100`, and data after `LOC Data_Segment`"
                raise Refusal("instructions can run only in the text segment", True, hint)
            if (x := MEANINGS[i.opcode.code](self, i, y, z)) is not None:
                self.set_register(i.X, x)
        except Refusal as refusal:
            self._finish(i, y, z, resumed)
            raise self._fault(refusal, i, resumed) from None
        except LimitExceeded as error:
            self.pc, self.resuming = pc, resumed
            cause = error.diagnostics[0]
            raise LimitExceeded(
                self.image.blame(self.location, cause.message, cause.hint)
            ) from None
        self._finish(i, y, z, resumed)

    def load(self, address: int, size: int) -> int:
        """A load that the program makes."""
        value = self.memory.load(address, size)
        if self.cache:
            self.cache.access(address & MASK, None if self.resuming else self.location & ~3)
        if self.observer:
            self.observer.access(self.location, address & MASK & -size, size, False, value)
        return value

    def store(self, address: int, size: int, value: int) -> None:
        """A store that the program makes."""
        self.memory.store(address, size, value)
        if self.cache:
            self.cache.access(address & MASK, None if self.resuming else self.location & ~3)
        if self.observer:
            value &= (1 << 8 * size) - 1
            self.observer.access(self.location, address & MASK & -size, size, True, value)

    def count_guess(self, taken: bool, guessed_taken: bool) -> None:
        if taken == guessed_taken:
            self.good_guesses += 1
        else:
            self.bad_guesses += 1
            self.oops += BAD_GUESS_OOPS
        if taken and not self.resuming:
            self.taken[self.location & ~3] = self.taken.get(self.location & ~3, 0) + 1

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
            events ^= 1 << rank - 1
            g[TRIPPED] = 1
            if i.opcode.is_store:
                y, z = y + z & MASK & ~7, self.register(i.X)  # the octabyte, as in MMIXware
            g[r.W], g[r.X], g[r.Y], g[r.Z] = self.pc, SIGN | tetra, y, z
            g[r.B], g[255] = g[255], g[r.J]
            self.pc = 16 * (TRIP.bit_length() - rank)
        g[r.A] |= events

    def _fault(self, refusal: Refusal, i: Instruction, resumed: bool) -> IllegalInstruction:
        kind: Literal["illegal", "privileged"] = "privileged" if refusal.privileged else "illegal"
        message = f"{kind} instruction: {refusal.reason}"
        fault = IllegalInstruction(self.image.blame(self.location, message, refusal.hint))
        fault.kind, fault.tetra, fault.resumed = kind, i.tetra, resumed
        return fault
