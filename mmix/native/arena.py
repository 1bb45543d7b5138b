"""The block of words that native code shares with Python, apart from the machine's registers.

It tells native code where the ring and the windows of memory are, and holds what each
translation needs for itself: a counter for each exit, and for each load or store a *slot* that
remembers the window it last used. Host memory is reached only through a slot, after a check of
the address against the slot's bounds; all slots are emptied whenever a window moves.
"""

from __future__ import annotations

import ctypes
from array import array
from mmap import mmap

from mmix.machine.memory import MOST_WINDOWS, Memory
from mmix.machine.registers import Registers
from mmix.machine.window import zeros

# Indexes of words. The runtime knows them by these names.
PC, FUEL, CROSSINGS, RING, SPARE_PAGES, CODE, CODE_END, WINDOW_COUNT = range(8)
OUTPUT_HANDLE, OUTPUT_ROOM, OUTPUT_LENGTH = range(8, 11)

START, SIZE, HOST, MARKS = range(4)  # the words of a window, and of a slot
SLOT_WORDS = 4
LINK_COUNT, COUNTER_COUNT, SLOT_COUNT, OUTPUT_BYTES = 1 << 12, 1 << 16, 1 << 15, 1 << 16

WINDOWS = 16
LINKS = WINDOWS + SLOT_WORDS * MOST_WINDOWS
"""A hash table of the entries to native code: pairs of a key and a function."""
COUNTERS = LINKS + 2 * LINK_COUNT
WORK = COUNTERS + COUNTER_COUNT
"""How many instructions a region has ever done, at the same distance as its first counter."""
STACK_SLOT = WORK + COUNTER_COUNT
SPILL_SLOT = STACK_SLOT + SLOT_WORDS  # for stores alone, so that it never holds a window of code
OUTPUT_SLOT = SPILL_SLOT + SLOT_WORDS
SLOTS = OUTPUT_SLOT + SLOT_WORDS
OUTPUT = SLOTS + SLOT_WORDS * SLOT_COUNT
SCRATCH = OUTPUT + OUTPUT_BYTES // 8  # as long as the ring


def host_address(block: mmap | bytearray | array[int]) -> int:
    return ctypes.addressof(ctypes.c_char.from_buffer(block)) if len(block) else 0


def link_key(pc: int, mode: int) -> int:
    """What stands for an entry in the table of links; never zero, since a mode is not."""
    return mode << 32 | pc


class Arena:
    """`words` is the block itself, and `address` is where the host has it."""

    def __init__(self, registers: Registers) -> None:
        self._block = zeros(8 * (SCRATCH + len(registers.ring)))
        self.address = host_address(self._block)
        self.words = memoryview(self._block).cast("Q")
        self.words[RING] = host_address(registers.ring)
        self.words[SPARE_PAGES] = host_address(registers.memory.spare_pages)
        self.free_slot = SLOTS
        self.version = -1
        """That of the memory, when it was last described."""

    def describe(self, memory: Memory) -> None:
        """Tell native code where the windows and the map of translated code now are."""
        words = self.words
        self.clear(STACK_SLOT, self.free_slot)
        for k, window in enumerate(memory.windows):
            at = WINDOWS + SLOT_WORDS * k
            words[at + START], words[at + SIZE] = window.start, window.end - window.start
            words[at + HOST] = host_address(window.data)
            words[at + MARKS] = host_address(window.marks)
        words[WINDOW_COUNT] = len(memory.windows)
        words[CODE], words[CODE_END] = host_address(memory.code), 4 * len(memory.code)
        self.version = memory.version

    def link(self, pc: int, mode: int, function: int) -> None:
        """Let other regions jump to this entry without coming back to Python."""
        at = LINKS + 2 * (pc // 4 % LINK_COUNT)
        self.words[at], self.words[at + 1] = link_key(pc, mode), function

    def clear(self, first: int, past: int) -> None:
        self._block[8 * first : 8 * past] = bytes(8 * (past - first))

    def take_output(self) -> bytes:
        """What the program has written to standard output since the last call."""
        length, self.words[OUTPUT_LENGTH] = self.words[OUTPUT_LENGTH], 0
        return self._block[8 * OUTPUT : 8 * OUTPUT + length]
