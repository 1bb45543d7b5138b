"""The parts of a region's function that its traces share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from mmix.native import words as w
from mmix.native.ir import Function, Operand, Value
from mmix.native.regions.selection import Region
from mmix.native.runtime.routine import Body


class Exit(NamedTuple):
    """The end of a straight run of `length` instructions from `start`."""

    start: int
    length: int
    taken: bool
    """Whether the last of them is a branch that was taken; no other is."""
    earlier: int
    """The counter of the run before it in the same trace, or 0."""
    costs: tuple[int, ...]


class Carried(NamedTuple):
    """What a region keeps to itself, in host registers, from its start to its end."""

    fuel: Value
    """How many more instructions may be done, less the size of the region."""
    frame: Value
    """The host's address of $0."""


class Head:
    """A block where control comes together, each path bringing its own values."""

    def __init__(self, f: Function, known: int = 0) -> None:
        self._f, self.block = f, f.new_block()
        self.carried = Carried(*(f.phi(self.block, type) for type in ("i64", "ptr")))
        self.known = known
        """So many registers must be local."""
        self.parameters: dict[int, Value] = {}
        """The registers whose values it wants."""

    def enter(self, carried: Carried, extras: Iterable[tuple[Value, Operand]]) -> None:
        """End the current block by jumping here. `freeze` costs nothing, and hides the induction
        variables from LLVM, whose rewriting of them would add work to each pass of a loop."""
        for phi, value in (*zip(self.carried, carried, strict=True), *extras):
            self._f.supply(self.block, phi, self._f.value(phi.type, f"freeze {phi.type} {value}"))
        self._f.jump(self.block)


class Frame(Body):
    """The function of a region, with its share of the arena's counters and slots."""

    def __init__(self, region: Region, ring_size: int, counter: int, slot: int) -> None:
        super().__init__()
        self.region, self.ring_size = region, ring_size
        self.frame_size = region.frame_size()
        self.exits: list[Exit] = []
        self.free_slot = slot
        self._first_counter = counter
        self.dispatch = Head(self)
        """Goes to `destination`, wherever that is."""
        self.destination = self.phi(self.dispatch.block)
        self.heads: dict[int, Head] = {}
        self.unwritten: list[tuple[float, Callable[[], None]]] = []
        """Paths that are yet to be written, and how often each is taken."""
        self.written: set[int] = set()
        self.spare = region.spare
        self._endings = {w.LANDED: self.new_block(), w.DECLINED: self.new_block()}
        for result, block in self._endings.items():
            self.block = block
            self.give(result)
        self.block = "start"

    def leave(self, pc: Operand, fuel: Value, result: int = w.DECLINED) -> None:
        """End the current block by returning to the interpreter."""
        self.words[w.PC], self.words[w.FUEL] = pc, fuel + len(self.region.code)
        self.jump(self._endings[result])

    def new_counter(self, exit: Exit) -> int:
        self.exits.append(exit)
        return self._first_counter + len(self.exits) - 1

    def new_slot(self) -> int:
        self.free_slot += w.SLOT_WORDS
        return self.free_slot - w.SLOT_WORDS
