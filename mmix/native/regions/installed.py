"""The regions of one machine. They are added one by one, and dropped all together."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache

from mmix.machine.memory.window import zeros
from mmix.machine.processor import Processor
from mmix.native import llvm
from mmix.native import words as w
from mmix.native.arena import host_address
from mmix.native.code import Code
from mmix.native.regions.frame import Allocation
from mmix.native.regions.selection import Region
from mmix.native.regions.translator import translate

_REPLACED = (1 << 63) - 1  # as the least fuel of an entry, it is more than there ever is


@lru_cache(maxsize=64)
def compile_region(module: str, optimise: bool) -> llvm.Compiled:
    """A region holds no addresses of a machine's data, so machines with one program share it."""
    return llvm.Compiled(llvm.compile_module(module, optimise=optimise))


def _stretches(m: Processor, region: Region) -> list[tuple[int, bytes]]:
    starts = sorted(a for a in region.code if a - 4 not in region.code)
    ends = sorted(a + 4 for a in region.code if a + 4 not in region.code)
    return [(a, m.memory.read(a, end - a)) for a, end in zip(starts, ends, strict=True)]


class Installed:
    """Where two regions have an entry at one address, the later one is used."""

    def __init__(self, code: Code) -> None:
        self._code = code
        self._start_afresh()

    def _start_afresh(self) -> None:
        self.regions: list[Region] = []
        self.addresses: set[int] = set()
        self.stretches: list[tuple[int, bytes]] = []
        """The bytes that were translated, by address."""
        self._compiled: list[llvm.Compiled] = []
        self._free = Allocation()
        self._entry_tables = [memoryview(b"").cast("H")]
        """The last is in use. None is freed, since Ctrl-C may come before the arena is told."""

    def add(self, m: Processor, region: Region) -> None:
        """Translate a region, and let it run. Raises MemoryError if the arena has no room."""
        code = self._code
        module, routines, entries, exits, free = translate(region, len(m.ring), self._free)
        if not free.fits():
            raise MemoryError
        for name in routines:
            code.library.compiled.export(name)
        compiled = compile_region(module, region.optimised)

        for k, (start, *fields, costs) in enumerate(exits, self._free.counter - w.COUNTERS):
            record = code.cells.address_of(start), *fields, not region.optimised, *costs
            code.arena.put(w.EXITS + w.EXIT_WORDS * k, *record)
        self._free = free
        code.arena.words[w.EXIT_COUNT] = free.counter - w.COUNTERS
        code.arena.free_slot = free.slot

        self._compiled.append(compiled)
        self.regions.append(region)
        self.addresses.update(region.code)
        for address, data in _stretches(m, region):
            self.stretches.append((address, data))
            m.memory.mark_code(address, len(data))
        self._open(entries, compiled.address("region"))

    def drop(self, m: Processor) -> None:
        self._code.settle(m)
        self._code.drop_entries()
        self._code.arena.words[w.EXIT_COUNT] = 0
        self._code.arena.free_slot = w.SLOTS
        self._start_afresh()

    def _open(self, entries: Mapping[int, int], function: int) -> None:
        """Make the entries known to the interpreter and to all regions."""
        code, words = self._code, self._code.arena.words
        table = self._entry_tables[-1]
        needed = max(entries) // 4 + 1
        if needed > len(table):
            table = memoryview(zeros(2 << needed.bit_length())).cast("H")
            for address, number in code.entries.items():
                table[address // 4] = number
            self._entry_tables.append(table)
            code.arena.put(w.ENTRY_TABLE, host_address(table), len(table))
        for address, number in entries.items():
            if address in code.entries:
                words[w.LEAST_FUEL + code.entries[address]] = _REPLACED
            words[w.FUNCTIONS + number], words[w.LEAST_FUEL + number] = function, 0
            table[address // 4] = number
            code.add_entry(address, number)
