"""The regions of one machine. They are all made, and all dropped, together."""

from __future__ import annotations

from array import array
from collections.abc import Collection
from functools import lru_cache

from mmix.machine.decoding import Instruction, decode
from mmix.machine.processor import Processor
from mmix.native import llvm
from mmix.native import words as w
from mmix.native.arena import host_address
from mmix.native.code import Code
from mmix.native.regions.selection import Mode, Profile, Region
from mmix.native.regions.translator import translate

compile_region = lru_cache(maxsize=64)(llvm.Compiled)
"""A region holds no addresses of a machine's data, so machines with one program can share it."""


def _stretches(m: Processor, addresses: Collection[int]) -> list[tuple[int, bytes]]:
    starts = sorted(a for a in addresses if a - 4 not in addresses)
    ends = sorted(a + 4 for a in addresses if a + 4 not in addresses)
    return [(a, m.memory.read(a, end - a)) for a, end in zip(starts, ends, strict=True)]


class Installed:
    def __init__(self, code: Code) -> None:
        self._code = code
        self.regions: list[Region] = []
        self.instructions: dict[int, Instruction] = {}
        self.stretches: list[tuple[int, bytes]] = []
        """The bytes that were translated, by address."""
        self._compiled: list[llvm.Compiled] = []
        self._exits = array("Q")

    def plan(self, m: Processor, addresses: Collection[int], least: int) -> list[Region]:
        code, entries = self._code, {entry for region in self.regions for entry in region.entries}
        mode = Mode.of(m, (decode(m.memory.load(address, 4)) for address in addresses))
        counts = code.frequencies(m, least)
        profile = Profile(m.memory, mode, *counts, code.cells.least_locals(), entries)
        return profile.regions(addresses)

    def replace(self, m: Processor, regions: list[Region]) -> None:
        """If compiling raises an exception, nothing has changed."""
        code, exits, slot = self._code, array("Q"), w.SLOTS
        compiled: list[llvm.Compiled] = []
        entries: dict[int, int] = {}
        for region in regions:
            counter = w.COUNTERS + len(exits) // w.EXIT_WORDS
            module, routines, new_exits, slot = translate(region, len(m.ring), counter, slot)
            for name in routines:
                code.library.compiled.export(name)
            assert counter + len(new_exits) <= w.SCRATCH and slot <= w.COUNTERS
            for start, length, taken, earlier, costs in new_exits:
                cell = code.cells.address_of(start)
                exits.extend((cell, length, taken, earlier, *costs))
            compiled.append(compile_region(module))
            entries |= dict.fromkeys(region.entries, compiled[-1].address("region"))
        code.settle(m)
        self.regions, self._compiled, self._exits = regions, compiled, exits
        self.instructions = {a: i for region in regions for a, i in region.code.items()}
        code.arena.put(w.EXITS, host_address(exits), len(exits) // w.EXIT_WORDS)
        code.arena.free_slot = slot
        code.set_entries(entries)
        self.stretches = _stretches(m, self.instructions)
        for address, data in self.stretches:  # the marks of earlier regions stay, to learn more
            m.memory.mark_code(address, len(data))
