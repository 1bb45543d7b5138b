"""What a set of programs exercises, found by stepping the interpreter through them."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from io import BytesIO

from mmix.assembler import assemble
from mmix.debugger.trace import TraceLine
from mmix.machine import IllegalInstruction
from mmix.machine.io.system import System
from mmix.machine.registers import ROUNDING
from mmix.simulator import Machine

_EXCEPTIONS = "XZUOIWVD"


@dataclass
class Coverage:
    """The opcodes, the pairs of opcode and rounding mode, and the exceptions that occurred."""

    opcodes: set[int] = field(default_factory=set)
    roundings: set[tuple[int, int]] = field(default_factory=set)
    enabled: set[str] = field(default_factory=set)
    disabled: set[str] = field(default_factory=set)
    instructions: int = 0
    spills: int = 0
    """Octabytes that a full ring moved to memory; SAVE's are left out."""
    rewritten: int = 0
    """Instructions that differed from what had last run at their address."""

    def __str__(self) -> str:
        return (
            f"{self.instructions:,} instructions, {len(self.opcodes)} opcodes, "
            f"{len(self.roundings)} pairs of opcode and rounding mode, "
            f"{len(self.enabled)} exceptions enabled and {len(self.disabled)} disabled, "
            f"{self.spills:,} spills, {self.rewritten:,} rewritten instructions"
        )

    def add(self, source: bytes, argv: Iterable[str], ring: int = 256) -> None:
        """Run one program, to its Halt or fault."""
        system = System(BytesIO(), BytesIO(), BytesIO(), files=False)
        machine = Machine(
            assemble(source), list(argv), system=system, engine="interpreter", ring=ring
        )
        seen: dict[int, int] = {}
        with suppress(IllegalInstruction):
            while not machine.halted:
                self._step(machine, seen)
        self.instructions += machine.totals().instructions

    def _step(self, machine: Machine, seen: dict[int, int]) -> None:
        line, status, stack = TraceLine(machine), machine.special("rA"), machine.special("rS")
        opcode = line.i.opcode
        self.opcodes.add(opcode.code)
        if not machine.resuming:
            self.rewritten += seen.get(machine.pc, line.tetra) != line.tetra
            seen[machine.pc] = line.tetra
        machine.g[ROUNDING] = 0
        machine.step()
        if machine.g[ROUNDING]:
            self.roundings.add((opcode.code, machine.g[ROUNDING] - 1))
        if opcode.name not in ("SAVE", "UNSAVE"):
            self.spills += max(0, machine.special("rS") - stack) // 8
        if opcode.name != "ORI":  # which is how RESUME pretends to an exception
            for bit, letter in enumerate(_EXCEPTIONS):
                if machine.exceptions >> bit & 1:
                    (self.enabled if status >> 8 + bit & 1 else self.disabled).add(letter)
