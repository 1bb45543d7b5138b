"""The block of words that native code shares with Python, and the tables that it points to.

Host memory is reached only after a check of the address against a window or the page table. A slot
remembers the outcome of such a check, and all slots are emptied whenever anything moves.
"""

from __future__ import annotations

import ctypes
from array import array
from mmap import mmap

from mmix.isa import MASK
from mmix.machine.memory import Memory
from mmix.machine.memory.page_table import PageTable
from mmix.machine.memory.window import PAGE_BITS, zeros
from mmix.machine.registers import Registers
from mmix.machine.watch import Watch
from mmix.native import words as w


def host_address(block: mmap | bytearray | memoryview | array[int]) -> int:
    return ctypes.addressof(ctypes.c_char.from_buffer(block)) if len(block) else 0


class Arena:
    """`words` is the block itself, and `address` is where the host has it."""

    def __init__(self, m: Registers) -> None:
        self._block = zeros(8 * (w.SCRATCH + len(m.ring) + 2 * w.CELLS * w.GATHERED_PAGES))
        self.address = host_address(self._block)
        self.words = words = memoryview(self._block).cast("Q")
        self.free_slot = w.SLOTS
        self._watched: list[array[int]] = []
        words[w.RING], words[w.RING_MASK] = host_address(m.ring), m.ring_mask
        words[w.LOWEST_FRAME] = words[w.RING] + 8
        words[w.SPARE_PAGES], words[w.ONE] = host_address(m.memory.spare_pages), 1
        if m.cache:
            words[w.LEVEL_COUNT] = words[w.OBSERVED] = len(m.cache.levels)
            words[w.PROGRAM_DEPTHS] = host_address(m.cache.program)
            words[w.SPILL_DEPTHS] = host_address(m.cache.spills)
            for k, (level, tags) in enumerate(zip(m.cache.levels, m.cache.tags, strict=True)):
                shape = level.line.bit_length() - 1, level.sets, level.ways
                self.put(w.LEVELS + w.LEVEL_WORDS * k, host_address(tags), *shape)

    def put(self, first: int, *values: int) -> None:
        for k, value in enumerate(values, first):
            self.words[k] = value & MASK

    def clear(self, first: int, past: int) -> None:
        self._block[8 * first : 8 * past] = bytes(8 * (past - first))

    def empty_slots(self) -> None:
        self.clear(w.SHARED_SLOTS, self.free_slot)

    def describe_table(self, first: int, table: PageTable) -> None:
        blocks = host_address(table.heads), host_address(table.links), host_address(table.records)
        self.put(first, *blocks, table.record_size)

    def describe_memory(self, memory: Memory) -> None:
        self.describe_table(w.DATA_PAGES, memory.table)
        self.empty_slots()
        for k, window in enumerate(memory.windows):
            host = host_address(window.data) - window.start
            marks = host_address(window.marks) - (window.start >> PAGE_BITS)
            self.put(w.WINDOWS + w.SLOT_WORDS * k, window.start, window.size, host, marks)
        self.words[w.WINDOW_COUNT] = len(memory.windows)
        code = memory.code
        start, end = 4 * max(0, code.find(1)) & -8, 4 * code.rfind(1) + 8 & -8
        self.put(w.CODE_MAP, host_address(code), start, end)

    def describe_watch(self, watch: Watch) -> None:
        words = self.words
        self._watched = [array("Q", tetras) for tetras in (watch.reads, watch.writes)]
        for at, tetras in zip((w.WATCHED_READS, w.WATCHED_WRITES), self._watched, strict=True):
            self.put(at, host_address(tetras), len(tetras))
        words[w.WATCHED_EVENTS], words[w.WATCHED_SPILLS] = watch.exceptions, watch.spills
        words[w.OBSERVED] = bool(words[w.LEVEL_COUNT] or watch.reads or watch.writes)
        self.empty_slots()
