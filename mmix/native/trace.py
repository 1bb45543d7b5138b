"""Registers, memory and exits, as the translation of an instruction sees them.

A register's new value is stored at once, and also remembered, so that later instructions find it
in a host register. The machine's state is thus complete before every instruction, and leaving
for the interpreter takes no work. An instruction must make all its checks before it changes
anything that the interpreter would change differently.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from copy import copy
from functools import partial

from mmix.machine import special as r
from mmix.machine.decoding import Instruction
from mmix.machine.instructions import INTEGER_OVERFLOW
from mmix.machine.window import PAGE_BITS
from mmix.native import arena
from mmix.native.exit_counters import Exit, cost_of
from mmix.native.frame import Carried, Frame, Junction
from mmix.native.ir import Operand, Value
from mmix.native.region import RESUME

_MOST_PARAMETERS = 6
_FEW_LOCALS = 4  # so many new locals are made in line


class Trace:
    """One trace in the making. `i`, at `address`, is the instruction being translated."""

    i: Instruction

    def __init__(self, f: Frame, start: int, traces: dict[int, Trace]) -> None:
        self.f, self.start, self.address = f, start, start
        self.inserted_at: int | None = None
        """Where `i` seems to stand, if it is inserted by the RESUME at `address`."""
        self.first_global = f.region.mode.first_global
        self.head = Junction(f)
        self.carried = self.head.carried
        self.parameters: dict[int, Value] = {}
        """Registers whose values are handed over by whatever jumps here."""
        self.known = f.region.leaders[start]
        """So many registers are sure to be local."""
        self.values: dict[int, Value] = {}
        self._traces = traces
        self._same_locals, self._same_globals = self.known, True
        self._cost = 0
        self._bail_out: int | None = None

    @property
    def location(self) -> int:
        return self.address if self.inserted_at is None else self.inserted_at

    def advance(self) -> None:
        """Go on to the next instruction."""
        self._cost += cost_of(self.i)
        self.address += 4
        self._bail_out = None

    def cases(self, selector: Value, values: Iterable[int]) -> Iterator[tuple[int, Trace]]:
        """Split into a trace for each value, which must end with a jump. Other values bail out."""
        f, blocks = self.f, {value: self.f.new_block() for value in values}
        f.switch(selector, blocks, self._bail_out_edge())
        for value, block in blocks.items():
            f.block, case = block, copy(self)
            case.values = {**self.values}
            case._traces = {}  # no trace expects this case, so it goes through the dispatch
            yield value, case

    # Registers

    def operands(self) -> tuple[Value, Value]:
        i = self.i
        y = self.register(i.y) if i.y_is_register else self.octa(i.y)
        return y, self.register(i.z) if i.z_is_register else self.octa(i.z)

    def special(self, number: int) -> Value:
        return self.f.load(self.f.global_word(number))

    def set_special(self, number: int, value: Operand) -> None:
        self.f.store(self.f.global_word(number), self.octa(value))

    def octa(self, value: Operand) -> Value:
        return self.f.constant(value) if isinstance(value, int) else value

    def register(self, k: int) -> Value:
        if k not in self.values:
            unchanged = k < self._same_locals or (k >= self.first_global and self._same_globals)
            if unchanged and k in self.parameters:
                self.values[k] = self.parameters[k]
            elif unchanged and len(self.parameters) < _MOST_PARAMETERS:
                self.values[k] = self.parameters[k] = self.f.phi(self.head.block)
            else:
                self.values[k] = self.f.load(self._home(k))
                if self.known <= k < self.first_global:
                    self.values[k] = self.special(r.L).test("ugt", k).select(self.values[k], 0)
        return self.values[k]

    def set_register(self, k: int, value: Operand) -> None:
        self.values[k] = self.octa(value)
        self.f.store(self._home(k), self.values[k])

    def make_local(self, k: int) -> None:
        """Raise rL past k, if it is not there already."""
        f = self.f
        if not self.known <= k < self.first_global:
            return
        count, grow, done = self.special(r.L), f.new_block(), f.new_block()
        f.branch(count.test("ugt", k), done, grow, likely=not f.has_calls)
        f.block = grow
        if f.has_calls and k - self.known < _FEW_LOCALS:
            fits = self.hidden_bytes().test("ult", 8 * (f.ring_size - k - 1))
            self.unless(fits, lambda: f.call("make_room", "i1", k + 1))
            for j in range(self.known, k):
                f.store(self._home(j), count.test("ugt", j).select(f.load(self._home(j)), 0))
            f.store(self._home(k), f.constant(0))
            self.set_special(r.L, k + 1)
            f.jump(done)
        else:
            f.branch(f.call("make_local", "i1", k), done, self._bail_out_edge(), likely=True)
        f.block, self.known = done, k + 1

    def hidden_bytes(self) -> Value:
        """Eight times the number of pushed entries that are still in the ring."""
        return self.special(r.O) - self.special(r.S)

    def lose_locals(self, known: int, shift: int | None = None) -> None:
        """The locals have changed: $k is now what $(k+shift) was, or else is unknown."""
        old = self.values
        self.values = {k: value for k, value in old.items() if k >= self.first_global}
        if shift is not None:
            self.values |= {k - shift: old[k] for k in old if shift <= k < self.first_global}
        self.known, self._same_locals = known, 0

    def lose_globals(self) -> None:
        self.values = {k: value for k, value in self.values.items() if k < self.first_global}
        self._same_globals = False

    def status(self) -> Value:
        """rA, with any overflow that has yet to be recorded."""
        return self.special(r.A) | self.carried.overflowed.cast("zext") * INTEGER_OVERFLOW

    def forget_overflow(self) -> None:
        self.carried = self.carried._replace(overflowed=self.f.constant(0, "i1"))

    def overflow(self, happened: Value) -> None:
        """Record an integer overflow. Where that would trip, the interpreter takes over."""
        if self.f.region.mode.overflow_trips:
            self.require(~happened)
        else:
            self.carried = self.carried._replace(overflowed=self.carried.overflowed | happened)

    def _home(self, k: int) -> Value:
        if k >= self.first_global:
            return self.f.global_word(k)
        assert k < self.f.frame_size
        return self.f.at(self.carried.frame, 8 * k)

    # Memory

    def locate(self, address: Value, size: int, storing: bool = False) -> Value:
        """The host's address for an access. A store must not be given up after this."""
        f, slot = self.f, self.f.new_slot()
        if size > 1:
            address &= -size
        offset = address - f.load(f.word(slot + arena.START))
        inside = offset.test("ult", f.load(f.word(slot + arena.SIZE)))
        missed, done = f.new_block(), f.new_block()
        if storing:
            f.branch(inside, in_window := f.new_block(), missed, likely=True)
            f.block = in_window
            marks = f.load(f.word(slot + arena.MARKS), "ptr")
            inside = f.load(f.at(marks, offset >> PAGE_BITS), "i8").test("ne", 0)
        pointer = f.phi(done, "ptr")
        f.supply(done, pointer, f.at(f.load(f.word(slot + arena.HOST), "ptr"), offset))
        f.branch(inside, done, missed, likely=True)
        f.block = missed
        if storing:
            found = f.call("find_for_store", "ptr", slot, address, size)
        else:
            found = f.call("find", "ptr", slot, address)
        f.supply(done, pointer, found)
        f.branch(found.test("ne", "null"), done, self._bail_out_edge(), likely=True)
        f.block = done
        return pointer

    def load(self, pointer: Value, size: int) -> Value:
        """The big-endian number at a host address, as an integer of that size."""
        value = self.f.load(pointer, f"i{8 * size}")
        return value.intrinsic("bswap") if size > 1 else value

    def store(self, pointer: Value, size: int, value: Value) -> None:
        value = value.cast("trunc", f"i{8 * size}")
        self.f.store(pointer, value.intrinsic("bswap") if size > 1 else value)

    # Ways out

    def require(self, condition: Value) -> None:
        """Leave this instruction to the interpreter unless `condition` holds."""
        f = self.f
        f.branch(condition, go_on := f.new_block(), self._bail_out_edge(), likely=True)
        f.block = go_on

    def bail_out(self) -> None:
        """Leave this instruction to the interpreter."""
        self.f.jump(self._bail_out_edge())

    def unless(self, usual: Value, remedy: Callable[[], Value]) -> None:
        """In the unusual case try a remedy, and bail out if that reports failure."""
        f = self.f
        f.branch(usual, done := f.new_block(), unusual := f.new_block(), likely=True)
        f.block = unusual
        f.branch(remedy(), done, self._bail_out_edge(), likely=True)
        f.block = done

    def either(
        self, usual: Value, value: Value, other: Callable[[], Value], failure: str | None = None
    ) -> Value:
        """`value` in the usual case, and else `other()`; bail out if that gives `failure`."""
        f = self.f
        done, unusual = f.new_block(), f.new_block()
        result = f.phi(done, value.type)
        f.supply(done, result, value)
        f.branch(usual, done, unusual, likely=True)
        f.block = unusual
        f.supply(done, result, found := other())
        if failure is None:
            f.jump(done)
        else:
            f.branch(found.test("ne", failure), done, self._bail_out_edge(), likely=True)
        f.block = done
        return result

    def jump(self, destination: Operand, *, done: bool = True, taken: bool = False) -> None:
        """End the current block by going to an MMIX address, with `i` `done` or not yet begun."""
        f = self.f
        length = (self.address - self.start) // 4 + done
        cost = self._cost + (cost_of(self.i, taken) if done else 0)
        if inserted := self.inserted_at is not None:
            cost, taken = cost + cost_of(RESUME), False
        f.increment(f.word(f.new_counter(Exit(self.start, length, taken, cost))))
        carried = self.carried._replace(fuel=self.carried.fuel - (length + inserted))
        if isinstance(destination, int) and destination in self._traces:
            f.edges.append(
                partial(self._traces[destination].enter, f.block, carried, {**self.values})
            )
        else:
            f.jump(f.dispatch.expect(carried, [(f.destination, destination)]))

    def enter(self, block: str, carried: Carried, values: dict[int, Value]) -> None:
        """End `block` with a jump to this trace, given the registers that are at hand there."""
        f = self.f
        f.block = block
        arguments = [
            (
                phi,
                values.get(k)
                or f.load(f.at(f.g if k >= self.first_global else carried.frame, 8 * k)),
            )
            for k, phi in self.parameters.items()
        ]
        f.jump(self.head.expect(carried, arguments))

    def _bail_out_edge(self) -> str:
        f = self.f
        if self._bail_out is None:
            length = (self.address - self.start) // 4
            self._bail_out = f.new_counter(Exit(self.start, length, False, self._cost))
        return f.leave.expect(self.carried, [(f.exit_counter, self._bail_out)])
