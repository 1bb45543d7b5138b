"""The translations of one machine: making them, running them, counting, and dropping them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from mmix.machine.memory import Memory
from mmix.machine.processor import Processor
from mmix.native import arena
from mmix.native.arena import COUNTERS, FUEL, OUTPUT_LENGTH, PC, Arena
from mmix.native.exit_counters import Exits, Frequencies
from mmix.native.llvm import Compiled, compile_module
from mmix.native.region import Region, Return
from mmix.native.translator import translate

_STDOUT = 1
_NO_HANDLE = 256
_SHARE = 3  # an instruction takes at most so many counters, and fewer slots


class Installed(NamedTuple):
    region: Region
    compiled: Compiled
    stretches: Mapping[int, bytes]
    """The bytes that were translated, by address."""
    work: int
    """The index of its word of work."""
    module: str | None
    """Kept until it has been optimised."""

    def differs_from(self, memory: Memory) -> bool:
        return any(memory.read(at, len(data)) != data for at, data in self.stretches.items())


def _stretches(region: Region) -> dict[int, bytes]:
    found: dict[int, bytes] = {}
    start, constant = 0, region.code.keys() - region.volatile
    for address in sorted(constant):
        start = start if address - 4 in constant else address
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
        self._exits = Exits()
        self._writes = False
        self._unfolded = False

    @property
    def crossings(self) -> int:
        """How often native code has gone from one region to another."""
        return self._arena.words[arena.CROSSINGS]

    def install(self, m: Processor, region: Region) -> None:
        slots = (self._arena.free_slot - arena.SLOTS) // arena.SLOT_WORDS
        room = min(arena.COUNTER_COUNT - len(self._exits.all), arena.SLOT_COUNT - slots)
        if room < _SHARE * region.size:
            self.drop(m, lambda one: True)
        module, exits, free_slot = translate(
            region, len(m.ring), COUNTERS + len(self._exits.all), self._arena.free_slot
        )
        work = arena.WORK + len(self._exits.all)
        assert work + len(exits) <= arena.STACK_SLOT and free_slot <= arena.OUTPUT
        compiled = compile_module(module, False)
        self.installed.append(Installed(region, compiled, _stretches(region), work, module))
        self._arena.words[work] = 0
        self._arena.free_slot = free_slot
        self._exits = Exits([*self._exits.all, *exits])
        self._writes |= any(i.opcode.operation == "TRAP" for i in region.instructions)
        self._publish(m, self.installed[-1])

    def optimise(self, m: Processor, is_ripe: Callable[[int, int], bool]) -> None:
        """Compile again, with care, each region whose size and work done are ripe."""
        for k, one in enumerate(self.installed):
            if one.module and is_ripe(one.region.size, self._arena.words[one.work]):
                compiled = compile_module(one.module, True)
                self.installed[k] = one._replace(compiled=compiled, module=None)
                self._publish_all(m)

    def drop(self, m: Processor, is_doomed: Callable[[Installed], bool]) -> None:
        kept = [one for one in self.installed if not is_doomed(one)]
        if len(kept) == len(self.installed):
            return
        self._fold(m)
        self.installed = kept
        self._publish_all(m)
        if not kept:
            self._arena.words[arena.CROSSINGS] = 0
            self._arena.clear(arena.SLOTS, self._arena.free_slot)
            self._exits, self._arena.free_slot = Exits(), arena.SLOTS

    def run(self, m: Processor, mode: int, compiled: Compiled, fuel: int) -> int:
        """Run from m.pc. Returns a Return, or more if an instruction was left undone."""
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
            exit = self._exits.all[outcome - COUNTERS]
            m.instructions += exit.length
            m.pc = exit.end
        else:
            m.pc = words[PC]
            if outcome == Return.LANDED and (other := self.entries.get(m.pc, {}).get(mode)):
                shared.link(m.pc, mode, other.address)  # its link had been displaced
        if output is not None and words[OUTPUT_LENGTH]:
            output.write(shared.take_output())
        return outcome

    def cost(self) -> list[int]:
        """The mems, oops, good guesses and bad guesses that the machine has not been told of."""
        return self._exits.cost(self._counters() if self._unfolded else ())

    def frequencies(self, m: Processor) -> tuple[Frequencies, Frequencies]:
        """How often each instruction has run, and each branch been taken, on either engine."""
        counters = self._counters()
        return (
            Frequencies(m.executed, self._exits.executed, counters),
            Frequencies(m.taken, self._exits.taken, counters),
        )

    def frequency(self, address: int) -> int:
        """How often native code has done one instruction that the machine has not been told of."""
        words = self._arena.words
        return sum(words[COUNTERS + k] for k in self._exits.executed.get(address, ()))

    def _fold(self, m: Processor) -> None:
        """Move the counts of native code to the machine's own."""
        if not self._unfolded:
            return
        mems, oops, good, bad = self.cost()
        m.mems, m.oops = m.mems + mems, m.oops + oops
        m.good_guesses, m.bad_guesses = m.good_guesses + good, m.bad_guesses + bad
        m.executed, m.taken = (counts.table for counts in self.frequencies(m))
        self.clear_counts()

    def clear_counts(self) -> None:
        self._arena.clear(COUNTERS, COUNTERS + len(self._exits.all))
        self._unfolded = False

    def _counters(self) -> list[int]:
        return self._arena.words[COUNTERS : COUNTERS + len(self._exits.all)].tolist()

    def _publish_all(self, m: Processor) -> None:
        self.entries.clear()
        self._arena.clear(arena.LINKS, COUNTERS)
        self.overshoot = 0
        m.memory.forget_code()
        for one in self.installed:
            self._publish(m, one)

    def _publish(self, m: Processor, one: Installed) -> None:
        mode = one.region.mode.number
        for entry in one.region.entries:
            self.entries.setdefault(entry, {})[mode] = one.compiled
            self._arena.link(entry, mode, one.compiled.address)
        for address, data in one.stretches.items():
            m.memory.mark_code(address, len(data))
        self.overshoot = max(self.overshoot, one.region.size)
