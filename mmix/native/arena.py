"""The block of words that native code shares with Python, and the tables that it points to.

Host memory is reached only after a check of the address against a window or a stray page. A slot
remembers the outcome of such a check, and all slots are emptied whenever anything moves.
"""

from __future__ import annotations

import ctypes
from array import array
from mmap import mmap

from mmix.isa import MASK, SIGN
from mmix.machine.memory import Memory
from mmix.machine.registers import Registers
from mmix.machine.system import System
from mmix.machine.watch import Watch
from mmix.machine.window import PAGE_BITS, zeros
from mmix.native import words as w


def host_address(block: mmap | bytearray | array[int]) -> int:
    return ctypes.addressof(ctypes.c_char.from_buffer(block)) if len(block) else 0


class PageTable:
    """A hash table from the numbers of pages to nonzero words, for runtime.memory.look_up."""

    def __init__(self, words: memoryview, at: int) -> None:
        self._words, self._at = words, at
        self.clear()

    def clear(self, size: int = 64) -> None:
        self._pairs, self._mask, self._count = array("Q", bytes(16 * size)), size - 1, 0
        self._words[self._at], self._words[self._at + 1] = host_address(self._pairs), size - 1

    def add(self, number: int, value: int) -> None:
        if 2 * self._count > self._mask:
            old = self._pairs
            self.clear(4 * (self._mask + 1))
            for k in range(0, len(old), 2):
                if old[k + 1]:
                    self.add(old[k], old[k + 1])
        k = number * w.HASH_FACTOR >> 32 & self._mask
        while self._pairs[2 * k + 1]:
            k = k + 1 & self._mask
        self._pairs[2 * k], self._pairs[2 * k + 1] = number, value
        self._count += 1


class Arena:
    """`words` is the block itself, and `address` is where the host has it."""

    def __init__(self, m: Registers) -> None:
        self._block = zeros(8 * (w.SCRATCH + len(m.ring)))
        self.address = host_address(self._block)
        self.words = words = memoryview(self._block).cast("Q")
        self.free_slot = w.SLOTS
        self._strays, self._stray_log = PageTable(words, w.STRAYS), m.memory.stray_log
        self._strays_known = 0
        self._watched: list[array[int]] = []
        self._system_version = -1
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

    def describe_windows(self, memory: Memory) -> None:
        self.clear(w.SPILL_SLOT, self.free_slot)
        for k, window in enumerate(memory.windows):
            host = host_address(window.data) - window.start
            marks = host_address(window.marks) - (window.start >> PAGE_BITS)
            size = window.end - window.start
            self.put(w.WINDOWS + w.SLOT_WORDS * k, window.start, size, host, marks)
        self.words[w.WINDOW_COUNT] = len(memory.windows)
        code = memory.code
        start, end = 4 * max(0, code.find(1)) & -8, 4 * code.rfind(1) + 8 & -8
        self.put(w.CODE_MAP, host_address(code), start, end)

    def describe_strays(self, memory: Memory) -> None:
        """A page that a window has taken over stays in the table, where it is never looked for."""
        if self._stray_log is not memory.stray_log:
            self._strays.clear()
            self._stray_log, self._strays_known = memory.stray_log, 0
        while self._strays_known < len(self._stray_log):
            number = self._stray_log[self._strays_known]
            if number in memory.strays and number < SIGN >> PAGE_BITS:
                self._strays.add(number, host_address(memory.strays[number]))
            self._strays_known += 1

    def describe_buffers(self, system: System) -> None:
        if self._system_version != system.version:
            self._system_version = system.version
            self.clear(w.READERS, w.WINDOWS)
            for handle, buffer, is_input in system.buffers():
                table = w.READERS if is_input else w.WRITERS
                self.words[table + handle] = host_address(buffer.block)

    def describe_watch(self, watch: Watch) -> None:
        words = self.words
        self._watched = [array("Q", tetras) for tetras in (watch.reads, watch.writes)]
        for at, tetras in zip((w.WATCHED_READS, w.WATCHED_WRITES), self._watched, strict=True):
            self.put(at, host_address(tetras), len(tetras))
        words[w.WATCHED_EVENTS], words[w.WATCHED_SPILLS] = watch.exceptions, watch.spills
        words[w.OBSERVED] = bool(words[w.LEVEL_COUNT] or watch.reads or watch.writes)
        self.clear(w.SPILL_SLOT, self.free_slot)
