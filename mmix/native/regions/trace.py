"""The Emitter for regions, which knows each instruction, and so where its registers are.

A register's new value is stored at once, and also remembered, so that later instructions find it
in a host register. The machine's state is thus complete before every instruction, and bailing out
takes no work.
"""

from __future__ import annotations

from functools import partial
from operator import add

from mmix.isa import Form
from mmix.machine import special as r
from mmix.machine.instructions import INTEGER_OVERFLOW
from mmix.native import words as w
from mmix.native.ir import Value
from mmix.native.regions.frame import Carried, Exit, Frame, Junction
from mmix.native.runtime import memory
from mmix.native.translations import perform
from mmix.native.translations.emitter import Emitter

_MOST_PARAMETERS = 6
_FEW_LOCALS = 4  # so many new locals are made in line


def _number(constant: Value) -> int:
    assert constant.number is not None
    return constant.number


class Trace(Emitter):
    """One trace in the making."""

    f: Frame

    def __init__(self, f: Frame, start: int, traces: dict[int, Trace]) -> None:
        self.f, self.start, self._address = f, start, start
        self._G = f.region.mode.first_global
        self.first_global = f.constant(self._G)
        self._head = Junction(f)
        self._carried = self._head.carried
        self._parameters: dict[int, Value] = {}
        """Registers whose values are handed over by whatever jumps here."""
        self.known = self._same_locals = f.region.leaders[start]
        self._values: dict[int, Value] = {}
        self._traces = traces
        self._costs = (0,) * len(w.COSTS)
        self._bail_out: str | None = None
        self._overflowed: Value | None = None

    def write(self) -> None:
        f, region = self.f, self.f.region
        f.block = self._head.block
        if self.start in region.loops:
            self.require(self._carried.fuel.test("sge", 0))
        while True:
            i = region.code[self._address]
            self.opcode, self.location = i.opcode, f.constant(self._address)
            self.odds = region.odds.get(self._address)
            self.X, self.Y, self.Z, y, z = map(f.constant, (i.X, i.Y, i.Z, i.y, i.z))
            y = self.register(y) if i.y_is_register else y
            perform(self, y, self.register(z) if i.z_is_register else z)
            if f.has_ended():
                return
            if self._overflowed:  # only now, since a store might have bailed out
                with f.when(self._overflowed, likely=False):
                    f.g[r.A] |= INTEGER_OVERFLOW
            if self._address + 4 in region.leaders or self._address + 4 not in region.code:
                self.jump(self.location + 4)
                return
            self._costs = tuple(map(add, self._costs, w.costs(i.opcode)))
            self._address, self._bail_out, self._overflowed = self._address + 4, None, None

    def enter(self, block: str, carried: Carried, values: dict[int, Value]) -> None:
        """End `block` with a jump to this trace, given the registers that are at hand there."""
        f = self.f
        f.block = block
        arguments = [
            (phi, values.get(k) or f.load(self._home(k, carried)))
            for k, phi in self._parameters.items()
        ]
        f.jump(self._head.expect(carried, arguments))

    def register(self, k: Value) -> Value:
        f, n = self.f, _number(k)
        if n not in self._values:
            unchanged = n < self._same_locals or n >= self._G
            if unchanged and len(self._parameters) < _MOST_PARAMETERS:
                self._values[n] = self._parameters[n] = f.phi(self._head.block)
            else:
                self._values[n] = f.load(self._home(n))
                if self.known <= n < self._G:
                    self._values[n] = f.g[r.L].test("ugt", n).select(self._values[n], 0)
        return self._values[n]

    def set_register(self, k: Value, value: Value) -> None:
        self._values[_number(k)] = value
        self.f.store(self._home(_number(k)), value)

    def make_local(self, k: Value) -> None:
        f, n = self.f, _number(k)
        if not self.known <= n < self._G:
            return
        count = f.g[r.L]
        if f.has_calls and n - self.known < _FEW_LOCALS:
            with f.when(count.test("ule", n)):
                fits = (f.g[r.O] - f.g[r.S]).test("slt", 8 * (f.ring_size - n - 1))
                self.unless(fits, "make_room", n + 1)
                for j in range(self.known, n):
                    f.store(self._home(j), count.test("ugt", j).select(f.load(self._home(j)), 0))
                f.store(self._home(n), f.constant(0))
                f.g[r.L] = n + 1
        else:
            self.unless(count.test("ugt", n), "make_local", n)
        self.known = n + 1

    def hole(self) -> Value:
        return self._home(-1)

    def move_frame(self, count: Value) -> None:
        """The ring is turned if the new locals would wrap round its end."""
        f = self.f
        f.g[r.O] += count << 3
        frame = f.at(self._carried.frame, count << 3)
        offset = frame.cast("ptrtoint") - f.words[w.LOWEST_FRAME]
        fits = offset.test("ult", 8 * (f.ring_size - f.frame_size))
        frame = f.either(fits, frame, lambda: f.call("frame", f.frame_size).cast("inttoptr", "ptr"))
        self._carried = self._carried._replace(frame=frame)
        old, shift = self._values, count.number or self._G
        self._forget_locals(max(0, self.known - shift))
        self._values |= {k - shift: old[k] for k in old if shift <= k < self._G}

    def limit_locals(self, count: Value) -> None:
        super().limit_locals(count)
        self._forget_locals(min(self.known, count.number or 0))

    def status_is(self, mask: int, value: int) -> Value:
        mode = self.f.region.mode
        if mask & ~mode.mask:
            return super().status_is(mask, value)
        return self.f.constant(mode.status & mask == value, "i1")

    def set_status(self, value: Value) -> None:
        self.require((value & self.f.region.mode.mask).test("eq", self.f.region.mode.status))
        super().set_status(value)

    def signal(self, events: Value) -> None:
        self.require((events & self.f.g[r.A] >> 8).test("eq", 0))
        self.f.g[r.A] |= events

    def overflow(self, happened: Value) -> None:
        if self.f.region.mode.status & INTEGER_OVERFLOW << 8:
            self.require(~happened)
        else:
            self._overflowed = happened

    def locate(self, address: Value, size: int, storing: bool) -> Value:
        return memory.locate(self.f, self.f.new_slot(), address, size, storing, 0, self.bail_out)

    def jump(self, destination: Value, *, taken: bool = False) -> None:
        f, length = self.f, (self._address - self.start) // 4 + 1
        costs = tuple(map(add, self._costs, w.costs(self.opcode, taken)))
        f.words[f.new_counter(Exit(self.start, length, taken, costs))] += 1
        carried = self._carried._replace(fuel=self._carried.fuel - length)
        is_computed = self.opcode.form is Form.MEMORY and not self.opcode.falls_through
        if destination.number in self._traces and not is_computed:  # an edge that Profile knows
            trace = self._traces[_number(destination)]
            f.edges.append(partial(trace.enter, edge := f.new_block(), carried, {**self._values}))
            f.jump(edge)
        else:
            f.jump(f.dispatch.expect(carried, [(f.destination, destination)]))

    def bail_out(self) -> str:
        f = self.f
        if self._bail_out is None:
            exit = Exit(self.start, (self._address - self.start) // 4, False, self._costs)
            self._bail_out = f.new_block()
            block, f.block = f.block, self._bail_out
            f.jump(f.leave.expect(self._carried, [(f.result, f.new_counter(exit))]))
            f.block = block
        return self._bail_out

    def _home(self, k: int, carried: Carried | None = None) -> Value:
        if k >= self._G:
            return self.f.g.address(k)
        assert k < self.f.frame_size
        return self.f.at((carried or self._carried).frame, 8 * k)

    def _forget_locals(self, known: int) -> None:
        self._values = {k: value for k, value in self._values.items() if k >= self._G}
        self.known, self._same_locals = known, 0
