"""The fixed parts of the function that a region becomes."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from mmix.isa import Form
from mmix.native import words as w
from mmix.native.ir import Function, Operand, Value
from mmix.native.regions.selection import Region
from mmix.native.runtime.routine import Body


class Exit(NamedTuple):
    """A way out of the trace at `start`, after `length` of its instructions."""

    start: int
    length: int
    taken: bool
    """Whether the last of them is a branch that was taken; no other is."""
    costs: tuple[int, ...]


class Carried(NamedTuple):
    """What a region keeps to itself, in host registers, from its start to its end."""

    fuel: Value
    """How many more instructions may be done, less the size of the region."""
    frame: Value
    """The host's address of $0."""


class Junction:
    """A block where control comes together, each path bringing its own carried values."""

    def __init__(self, f: Function) -> None:
        self._f = f
        self.block = f.new_block()
        self.carried = Carried(*(f.phi(self.block, type) for type in ("i64", "ptr")))

    def expect(self, carried: Carried, extras: Iterable[tuple[Value, Operand]] = ()) -> str:
        """Supply the values for an edge from the current block, and return the edge's label."""
        for phi, value in (*zip(self.carried, carried, strict=True), *extras):
            self._f.supply(self.block, phi, value)
        return self.block


class Frame(Body):
    """The function of a region, with its share of the arena's counters and slots."""

    def __init__(self, region: Region, ring_size: int, counter: int, slot: int) -> None:
        super().__init__()
        self.region, self.ring_size = region, ring_size
        self.frame_size = region.frame_size()
        opcodes = (i.opcode for i in region.code.values())
        self.has_calls = any(opcode.is_call or opcode.form is Form.POP for opcode in opcodes)
        self.exits: list[Exit] = []
        self.free_slot = slot
        self._first_counter = counter
        self.leave = Junction(self)
        """Returns `result` to the interpreter."""
        self.result = self.phi(self.leave.block)
        self.dispatch = Junction(self)
        """Goes to `destination`, wherever that is."""
        self.destination = self.phi(self.dispatch.block)
        self.edges: list[Callable[[], None]] = []
        """Jumps between traces, to be written when it is known what each trace wants."""

    def new_counter(self, exit: Exit) -> int:
        self.exits.append(exit)
        return self._first_counter + len(self.exits) - 1

    def new_slot(self) -> int:
        self.free_slot += w.SLOT_WORDS
        return self.free_slot - w.SLOT_WORDS
