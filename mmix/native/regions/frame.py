"""The parts of a region's function that its traces share."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from mmix.machine import special as r
from mmix.native import words as w
from mmix.native.ir import Value, Variable
from mmix.native.regions.selection import Region
from mmix.native.runtime.routine import Body
from mmix.native.runtime.stack import ring_entry


class Exit(NamedTuple):
    """The end of a straight run of `length` instructions from `start`."""

    start: int
    length: int
    taken: bool
    """Whether the last of them is a branch that was taken; no other is."""
    earlier: int
    """The counter of the run before it in the same trace, or 0."""
    destination: int
    """Where the program goes on, if that is constant."""
    done: int
    """The number of instructions since the head of the trace."""
    costs: tuple[int, ...]


class Allocation(NamedTuple):
    """The first counter and slot in the arena, and the first number of an entry, that are free."""

    counter: int = w.COUNTERS
    slot: int = w.SLOTS
    entry: int = w.FIRST_REGION_ENTRY

    def fits(self) -> bool:
        return self.counter <= w.EXITS and self.slot <= w.COUNTERS and self.entry <= w.ENTRY_COUNT


class Head:
    """A block where paths meet, each bringing its own values."""

    def __init__(self, block: str, known: int = 0) -> None:
        self.block = block
        self.known = known
        """So many registers must be local."""
        self.parameters: dict[int, Value] = {}
        """The registers whose values it wants."""


class Frame(Body):
    """The function of a region, with its share of the arena's counters and slots."""

    def __init__(self, region: Region, ring_size: int, first: Allocation) -> None:
        super().__init__(optimised=region.optimised)
        self.region, self.ring_size = region, ring_size
        self.frame_size = region.frame_size()
        self.entries = {address: k for k, address in enumerate(sorted(region.entries), first.entry)}
        """The number of each entry."""
        self.exits: list[Exit] = []
        self._first_counter, self._free_slot = first.counter, first.slot
        self._free_entry = first.entry + len(self.entries)

        self.fuel = Variable(self, Value(self, "i64", "%fuel") - len(region.code))
        """How many more instructions may be done, less the size of the region."""
        self.locals = Variable(self, ring_entry(self, self.g[r.O]))
        """The host's address of $0."""
        self.destination = Variable(self, self.words[w.PC])
        self.dispatch, self.decline = self.new_block(), self.new_block()
        """These go on at `destination`: in any region that has it, or in the interpreter."""
        self.check_and_dispatch = self.new_block()
        """For after a call or a POP, when `locals` must be checked first."""
        self.counter = Variable(self, 0)
        self.exit, self.bail_out = self.new_block(), self.new_block()
        """These take the exit that has `counter`, and then go to `dispatch` or to `decline`."""
        self._host = Variable(self, 0)

        self.heads: dict[int, Head] = {}
        self.unwritten: list[tuple[float, Callable[[], None]]] = []
        """Paths that are yet to be written, and how often each is taken."""
        self.written: set[int] = set()
        self.spare = region.spare

    @property
    def free(self) -> Allocation:
        """What is left for the next region."""
        return Allocation(self._first_counter + len(self.exits), self._free_slot, self._free_entry)

    def new_counter(self, exit: Exit) -> int:
        self.exits.append(exit)
        return self._first_counter + len(self.exits) - 1

    def locate(self, address: Value, size: int, storing: bool, failure: Callable[[], str]) -> Value:
        """The host's address for an access, through a new slot. `failure` gives the block to go
        to if the access cannot be made."""
        slot = self._free_slot
        missed = self.new_block()
        done = self.new_block()
        self._free_slot += w.SLOT_WORDS
        offset = address - self.words[slot + w.START] & -size
        # Optimised code adds the offset in the access itself. Baseline code would have to save it.
        later = offset if self.optimised else 0
        self._host.value = self.words[slot + w.HOST] + (0 if self.optimised else offset)
        self.branch(offset.test("ult", self.words[slot + w.SIZE]), done, missed, likely=True)

        self.block = missed
        routine = "missed_store" if storing else "missed_load"
        found = self.call(routine, slot, self._host.value + later, size)
        self._host.value = found - later
        self.branch(found.test("ne", 0), done, failure(), likely=True)
        self.block = done
        return (self._host.value + later).cast("inttoptr", "ptr")

    def check_locals(self, origin: Value | None = None) -> None:
        """Turn the ring, if the locals would wrap round its end. `origin` is the value of rO, if
        that has not been stored."""
        offset = self.locals.value.cast("ptrtoint") - self.words[w.LOWEST_FRAME]
        with self.unless(offset.test("ult", 8 * (self.ring_size - self.frame_size))):
            if origin:
                self.g[r.O] = origin
            self.locals.value = self.call("frame", self.frame_size).cast("inttoptr", "ptr")

    def go_to(self, destination: Value, has_moved: bool = False) -> None:
        """End the current block by going to any address, perhaps with new `locals`."""
        self.destination.value = destination
        self.jump(self.check_and_dispatch if has_moved else self.dispatch)

    def take_exit(self, counter: int, block: str) -> None:
        """End the current block by going to `exit` or to `bail_out`."""
        self.counter.value = self.constant(counter)
        self.jump(block)
