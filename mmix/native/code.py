"""The translations of one machine: making them, running them, counting, and dropping them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from mmix.machine.processor import Processor
from mmix.native import arena, tally
from mmix.native.arena import COUNTERS, FUEL, OUTPUT_LENGTH, PC, Arena
from mmix.native.llvm import Compiled, compile_module
from mmix.native.region import LARGEST, Region
from mmix.native.translator import translate

_STDOUT = 1
_NO_HANDLE = 256
_SHARE = 3  # an instruction takes at most so many counters, and fewer slots


class Installed(NamedTuple):
    region: Region
    compiled: Compiled
    stretches: Mapping[int, bytes]
    """The bytes that were translated, by address."""


def _stretches(region: Region) -> dict[int, bytes]:
    found: dict[int, bytes] = {}
    start = 0
    for address in sorted(region.code):
        start = start if address - 4 in region.code else address
        found[start] = found.get(start, b"") + region.code[address].tetra.to_bytes(4)
    return found


class Code:
    """It keeps no reference to its machine, which can thus be freed as soon as it is let go."""

    def __init__(self, m: Processor) -> None:
        self.installed: list[Installed] = []
        self.entries: dict[int, dict[int, Compiled]] = {}
        """By address, and then by the number of the mode."""
        self.overshoot = 0
        """Native code may do so many instructions more than it has fuel for."""
        self._arena = Arena(m)
        self._g = arena.host_address(m.g)
        self._exits: list[tally.Exit] = []
        self._costs: list[int] = []
        self._writes = False
        self._unfolded = False

    @property
    def crossings(self) -> int:
        """How often native code has gone from one region to another."""
        return self._arena.words[arena.CROSSINGS]

    def install(self, m: Processor, region: Region) -> None:
        slots = (self._arena.free_slot - arena.SLOTS) // arena.SLOT_WORDS
        if min(arena.COUNTER_COUNT - len(self._exits), arena.SLOT_COUNT - slots) < _SHARE * LARGEST:
            self.drop(m, self.installed)
        module, exits, free_slot = translate(
            region, len(m.ring), COUNTERS + len(self._exits), self._arena.free_slot
        )
        self.installed.append(Installed(region, compile_module(module), _stretches(region)))
        self._arena.free_slot = free_slot
        self._exits = [*self._exits, *exits]  # a new list, since Counts may hold the old one
        self._costs += [exit.cost for exit in exits]
        self._writes |= any(i.opcode.operation == "TRAP" for i in region.code.values())
        self._publish(m, self.installed[-1])

    def drop(self, m: Processor, doomed: list[Installed]) -> None:
        self.fold(m)
        self.installed = [one for one in self.installed if not any(one is d for d in doomed)]
        self.entries.clear()
        self._arena.clear(arena.LINKS, COUNTERS)
        self._arena.words[arena.CROSSINGS] = self.overshoot = 0
        m.memory.forget_code()
        for one in self.installed:
            self._publish(m, one)
        if not self.installed:
            self._arena.clear(arena.SLOTS, self._arena.free_slot)
            self._exits, self._costs, self._arena.free_slot = [], [], arena.SLOTS

    def run(self, m: Processor, mode: int, compiled: Compiled, fuel: int) -> int:
        """Run from m.pc. Returns LANDED, REFUSED, or more if an instruction was left undone."""
        shared, words = self._arena, self._arena.words
        if shared.version != m.memory.version:
            shared.describe(m.memory)
        output = m.system.buffered_output(_STDOUT) if self._writes else None
        if self._writes:
            words[arena.OUTPUT_HANDLE] = _NO_HANDLE if output is None else _STDOUT
            words[arena.OUTPUT_ROOM] = min(arena.OUTPUT_BYTES, m.memory.limit)
        words[PC], words[FUEL] = m.pc, fuel
        self._unfolded = True
        outcome: int = compiled.call(self._g, shared.address)
        m.instructions += (fuel - words[FUEL]) % (1 << 64)
        if outcome >= COUNTERS:
            exit = self._exits[outcome - COUNTERS]
            m.instructions += exit.length
            m.pc = exit.end
        else:
            m.pc = words[PC]
            if outcome == arena.LANDED and (other := self.entries.get(m.pc, {}).get(mode)):
                shared.link(m.pc, mode, other.address)  # its link had been displaced
        if output is not None and words[OUTPUT_LENGTH]:
            output.write(shared.take_output())
        return outcome

    def cost(self) -> list[int]:
        """The mems, oops, good guesses and bad guesses that the machine has not been told of."""
        return tally.total_cost(self._costs, self._counters() if self._unfolded else ())

    def frequencies(self, m: Processor) -> tuple[Mapping[int, int], Mapping[int, int]]:
        """How often each instruction has run, and each branch been taken, on either engine."""
        counters = self._counters()
        return (
            tally.Frequencies(m.executed, self._exits, counters, taken=False),
            tally.Frequencies(m.taken, self._exits, counters, taken=True),
        )

    def fold(self, m: Processor) -> None:
        """Move the counts of native code to the machine's own."""
        if not self._unfolded:
            return
        mems, oops, good, bad = self.cost()
        m.mems, m.oops = m.mems + mems, m.oops + oops
        m.good_guesses, m.bad_guesses = m.good_guesses + good, m.bad_guesses + bad
        tally.add_executed(m.executed, self._exits, self._counters())
        tally.add_taken(m.taken, self._exits, self._counters())
        self.clear_counts()

    def clear_counts(self) -> None:
        self._arena.clear(COUNTERS, COUNTERS + len(self._exits))
        self._unfolded = False

    def _counters(self) -> list[int]:
        return self._arena.words[COUNTERS : COUNTERS + len(self._exits)].tolist()

    def _publish(self, m: Processor, one: Installed) -> None:
        mode = one.region.mode.number
        for entry in one.region.entries:
            self.entries.setdefault(entry, {})[mode] = one.compiled
            self._arena.link(entry, mode, one.compiled.address)
        for address, data in one.stretches.items():
            m.memory.mark_code(address, len(data))
        self.overshoot = max(self.overshoot, len(one.region.code))
