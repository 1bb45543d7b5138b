"""Showing that a run never ends: it comes back to a state in which it has been before."""

from __future__ import annotations

from typing import NamedTuple

from mmix.isa import TRAPS
from mmix.machine import special as r
from mmix.machine.decoding import Instruction
from mmix.replay.console import Console
from mmix.simulator import Machine
from mmix.simulator.watching import Watcher, follow

LONGEST_CYCLE = 1000
"""Instructions. A longer cycle is not found."""

_CLOCKS = (r.C, r.I, r.U)
_WRITES = ("Fwrite", "Fputs", "Fputws")
_READS = ("Fread", "Fgets", "Fgetws")


class Cycle(NamedTuple):
    """The instructions at these addresses run in this order for ever."""

    addresses: tuple[int, ...]


def _registers(machine: Machine) -> object:
    g = machine.g
    stack = [machine.local(k) for k in range(g[r.S] >> 3, (g[r.O] >> 3) + g[r.L])]
    return machine.pc, machine.resuming, g[:256], stack


class _Round(Watcher):
    """Notes where a run goes, and whether that could depend on more than registers and memory."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self.addresses: list[int] = []
        self.is_closed = True

    def before(self) -> None:
        self.addresses.append(self._machine.pc)
        self.is_closed &= self._is_closed(self._machine.fetch()[0])

    def _is_closed(self, i: Instruction) -> bool:
        if i.opcode.operation == "GET":
            return i.Z not in _CLOCKS
        if i.opcode.operation != "TRAP":
            return True
        call, system = TRAPS[i.Y] if len(TRAPS) > i.Y else "", self._machine.system
        if not isinstance(system, Console):  # it has no input and no files
            return True
        is_settled = call in _WRITES or (call in _READS and system.is_at_end_of_input)
        return is_settled and not system.has_used_files


def _go_round(machine: Machine) -> Cycle | None:
    """Run until the registers are as they are now, if that is soon."""
    watcher, pc, registers = _Round(machine), machine.pc, _registers(machine)
    while watcher.is_closed and not machine.halted and len(watcher.addresses) < LONGEST_CYCLE:
        follow(machine, watcher, 1)
        if watcher.is_closed and machine.pc == pc and _registers(machine) == registers:
            return Cycle(tuple(watcher.addresses))
    return None


def find_cycle(machine: Machine) -> Cycle | None:
    """Run on a little, to see whether registers and memory repeat. This may meet a fault."""
    if _go_round(machine) is None:
        return None
    memory = list(machine.memory.pages())
    cycle = _go_round(machine)
    return cycle if cycle and memory == list(machine.memory.pages()) else None
