"""All that an instruction can see or change: the registers, the place in the program, memory,
the files, and the counts."""

from __future__ import annotations

from mmix.isa import MASK, SPECIAL_REGISTERS
from mmix.machine import special as r
from mmix.machine.counts import BAD_GUESS_OOPS, Totals
from mmix.machine.io.system import System
from mmix.machine.memory import Memory
from mmix.machine.registers import SPILLS_IN, SPILLS_OUT, Registers

_USAGE_MASK = (1 << 47) - 1


class State(Registers):
    def __init__(self, memory: Memory, system: System, ring: int) -> None:
        super().__init__(memory, ring)
        self.system = system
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
        self.called: dict[int, int] = {}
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

    def load(self, address: int, size: int) -> int:
        """A load that the program makes."""
        value = self.memory.load(address, size)
        self.count_access(address)
        if self.observer:
            self.observer.access(self.location, address & MASK & -size, size, False, value)
        return value

    def store(self, address: int, size: int, value: int) -> None:
        """A store that the program makes."""
        self.memory.store(address, size, value)
        self.count_access(address)
        if self.observer:
            value &= (1 << 8 * size) - 1
            self.observer.access(self.location, address & MASK & -size, size, True, value)

    def count_access(self, address: int) -> None:
        """Take an access through the caches, if there are any."""
        if self.cache:
            self.cache.access(address & MASK, None if self.resuming else self.location & ~3)

    def count_guess(self, taken: bool, guessed_taken: bool) -> None:
        if taken == guessed_taken:
            self.good_guesses += 1
        else:
            self.bad_guesses += 1
            self.oops += BAD_GUESS_OOPS
        if taken and not self.resuming:
            self.taken[self.location & ~3] = self.taken.get(self.location & ~3, 0) + 1
