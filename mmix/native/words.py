"""The meaning of each word that native code shares with Python. Imported as `w`.

Most of them lie in one block, the arena. Addresses in it are the host's.
"""

from itertools import count

from mmix.isa import Opcode
from mmix.machine.cache import MOST_LEVELS
from mmix.machine.counts import BAD_GUESS_OOPS
from mmix.machine.memory.placement import MOST_WINDOWS
from mmix.machine.memory.window import PAGE

_word = count().__next__

# The run. FUEL is how many more instructions may be done.
PC, FUEL, REASON = _word(), _word(), _word()
INSTRUCTIONS_AT_END, OOPS_AT_END = _word(), _word()  # if each of those took one oop
COSTS = MEMS, EXTRA_OOPS, GOOD_GUESSES, BAD_GUESSES = _word(), _word(), _word(), _word()
TRANSLATED = _word()  # instructions done in regions
EXIT_COUNT, CALLEE_COUNT = _word(), _word()
ENTRY_TABLE, ENTRY_TABLE_LENGTH = _word(), _word()  # 16 bits for each tetrabyte: its entry, or 0

# Where things are. A PageTable takes four words.
HEADS, LINKS, RECORDS, RECORD_SIZE = range(4)
RING, RING_MASK, SPARE_PAGES, WINDOW_COUNT = _word(), _word(), _word(), _word()
LOWEST_FRAME = _word()  # the second entry of the ring
DATA_PAGES, _, _, _ = _word(), _word(), _word(), _word()
CODE_PAGES, _, _, _ = _word(), _word(), _word(), _word()
FIRST_ENTRY = _word()  # of each cell of a new page
CODE_MAP, CODE_START, CODE_END = _word(), _word(), _word()  # of the translated code
SYSTEM = _word()  # the table of machine/io/handles.py

# What the debugger and the caches want. While OBSERVED is set, no slot is filled.
OBSERVED, WATCHED_EVENTS, WATCHED_SPILLS = _word(), _word(), _word()
WATCHED_READS, _, WATCHED_WRITES, _ = _word(), _word(), _word(), _word()  # address and length
LEVEL_COUNT, PROGRAM_DEPTHS, SPILL_DEPTHS = _word(), _word(), _word()

# Native code's own.
EVENTS = _word()  # the exceptions of the latest floating point routine
PAGE_START, DECLINED_AT = _word(), _word()
OLD_L, GROWN_AT = _word(), _word()  # rL before it last grew, and the fuel then
INSERTED, INSERTED_CELL = _word(), _word()  # for the instruction that RESUME inserts
ONE = _word()
SEARCHES = _word()  # how often a slot has been of no use
QUERY, _, _ = _word(), _word(), _word()  # the arguments of `gather`

# A window of memory, and a slot, which remembers the window that a load or store last used.
# The byte at address a is at HOST + a, and the mark of its page at MARKS + a/PAGE; but the HOST
# of a slot is where its START is.
START, SIZE, HOST, MARKS = range(SLOT_WORDS := 4)
# A level of the cache.
TAGS, LINE_BITS, SETS, WAYS = range(LEVEL_WORDS := 4)
# An exit of a region; see regions/frame.py. Its four costs follow.
FIRST_CELL, LENGTH, IS_TAKEN, EARLIER, DESTINATION, DONE, IS_BASELINE, EXIT_COSTS = range(8)
EXIT_WORDS = EXIT_COSTS + len(COSTS)

COUNTER_COUNT, SLOT_COUNT, ENTRY_COUNT = 1 << 16, 1 << 15, 1 << 14
CALLEE_PAIRS, MOST_CALLEES = 1 << 16, 1 << 15
SHARED_BITS = 6  # the interpreter hashes each 64 MiB to a pair of slots, for loads and for stores

FUNCTIONS = _word()  # for each entry of a region, the region's function
LEAST_FUEL = FUNCTIONS + ENTRY_COUNT  # for each entry, 0 until a later region takes its place
LEVELS = LEAST_FUEL + ENTRY_COUNT
WINDOWS = LEVELS + LEVEL_WORDS * MOST_LEVELS
SHARED_SLOTS = WINDOWS + SLOT_WORDS * MOST_WINDOWS
SPILL_SLOT = SHARED_SLOTS + (2 * SLOT_WORDS << SHARED_BITS)
UNSPILL_SLOT = SPILL_SLOT + SLOT_WORDS
SLOTS = UNSPILL_SLOT + SLOT_WORDS  # one for each load or store of a region
COUNTERS = SLOTS + SLOT_WORDS * SLOT_COUNT  # one for each exit
EXITS = COUNTERS + COUNTER_COUNT
CALLEES = EXITS + EXIT_WORDS * COUNTER_COUNT  # a hash table of pairs: address | 3, and its PUSHGOs
CALLEE_LIST = CALLEES + 2 * CALLEE_PAIRS  # where the pairs that are in use lie
ZEROS = CALLEE_LIST + MOST_CALLEES  # a page of them, for memory that has not been stored into
SCRATCH = ZEROS + PAGE // 8  # long enough for the ring, a context, or what is gathered

# A page of code has a record with a cell for each instruction. These are offsets within a cell,
# whose words lie in separate planes. DEPTHS is the first of several; see Cache.at.
CELLS = PAGE // 4
PLANE = CELLS + 8
ENTRY, LOCALS, INTERPRETED, IN_BASELINE, EXECUTED, TAKEN, DEPTHS = range(0, 7 * PLANE, PLANE)
"""ENTRY is 0, STOP, PAGE_END or the number of a region's entry. LOCALS is ~rL for the least rL on a
jump. INTERPRETED and IN_BASELINE are the scheduler's counts, which outlast a restart."""
STOP, PAGE_END, FIRST_REGION_ENTRY = 1, 2, 3
PAGE_HOST = ENTRY + CELLS + 1  # where the page itself is, or 0 if that must be looked up
GATHERED_PAGES = 32  # at a time

# The REASON why the interpreter has returned. It stands before an instruction that it has not done.
PLAIN, RESUMING, UNKNOWN_PAGE = range(3)
# What a region returns: it has come to other code, it stands before something that it cannot do,
# or the fuel is less than it must keep in reserve.
LANDED, DECLINED, OUT_OF_FUEL = range(3)


def costs(opcode: Opcode, taken: bool = False) -> tuple[int, ...]:
    """What an instruction adds to the words of COSTS."""
    good = opcode.is_branch and taken == opcode.is_probable
    bad = opcode.is_branch and not good
    return opcode.mems, opcode.oops - 1 + BAD_GUESS_OOPS * bad, int(good), int(bad)
