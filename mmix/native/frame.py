"""The fixed parts of the function that a region becomes, and the means of reaching its data."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from mmix.isa import Form
from mmix.native import arena
from mmix.native.exit_counters import Exit
from mmix.native.ir import Function, Operand, Value
from mmix.native.region import Region

SIGNATURE = "(ptr noalias %g, ptr noalias %arena)"


class Carried(NamedTuple):
    """What native code keeps to itself, in host registers, from its start to its end."""

    fuel: Value
    """How many more instructions may be done; negative when it is time to stop."""
    overflowed: Value
    """Whether an integer overflow has yet to be recorded in rA."""
    frame: Value
    """The host's address of $0."""


class Junction:
    """A block where control comes together, each path bringing its own carried values."""

    def __init__(self, f: Function) -> None:
        self._f = f
        self.block = f.new_block()
        self.carried = Carried(*(f.phi(self.block, type) for type in ("i64", "i1", "ptr")))
        self.used = False

    def expect(self, carried: Carried, extras: Iterable[tuple[Value, Operand]] = ()) -> str:
        """Supply the values for an edge from the current block, and return the edge's label."""
        self.used = True
        for phi, value in (*zip(self.carried, carried, strict=True), *extras):
            self._f.supply(self.block, phi, value)
        return self.block


class Frame(Function):
    """A function of g and the arena, with its share of the arena's counters and slots."""

    def __init__(self, region: Region, ring_size: int, counter: int, slot: int) -> None:
        super().__init__()
        self.region, self.ring_size = region, ring_size
        self.frame_size = region.frame_size()
        self.has_calls = any(
            i.opcode.is_call or i.opcode.form is Form.POP for i in region.instructions
        )
        self.work = arena.WORK + counter - arena.COUNTERS
        """The word that adds up the instructions done in this region."""
        self.g, self.arena = Value(self, "ptr", "%g"), Value(self, "ptr", "%arena")
        self.exits: list[Exit] = []
        self.free_slot = slot
        self._first_counter = counter
        self.leave = Junction(self)
        """Returns to Python, which interprets the instruction that an exit stops short of."""
        self.exit_counter = self.phi(self.leave.block)
        self.dispatch = Junction(self)
        """Goes to `destination`, wherever that is."""
        self.destination = self.phi(self.dispatch.block)
        self.edges: list[Callable[[], None]] = []
        """Jumps between traces, to be written when it is known what each trace wants."""

    def new_counter(self, exit: Exit) -> int:
        self.exits.append(exit)
        return self._first_counter + len(self.exits) - 1

    def new_slot(self) -> int:
        self.free_slot += arena.SLOT_WORDS
        return self.free_slot - arena.SLOT_WORDS

    def word(self, index: int) -> Value:
        """The address of a word of the arena."""
        return self.at(self.arena, 8 * index)

    def global_word(self, index: int) -> Value:
        """The address of g[index]."""
        return self.at(self.g, 8 * index)

    def increment(self, pointer: Value) -> None:
        self.store(pointer, self.load(pointer) + 1)

    def call(self, helper: str, type: str, *arguments: Operand) -> Value:
        """A function of the runtime. These leave the host's registers as they find them."""
        values = (self.constant(a) if isinstance(a, int) else a for a in arguments)
        listed = ", ".join(value.typed for value in (self.g, self.arena, *values))
        return self.value(type, f"call preserve_mostcc {type} @{helper}({listed})")
