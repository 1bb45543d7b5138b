"""The Emitter for regions, which knows each instruction, and so where its registers are.

A Trace stands for one path from a head. At a jump it is copied, and the copy goes on at the
destination, or ends by entering the head there. Only that end is counted as the program runs.
"""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy
from functools import partial
from operator import add

from mmix.machine import special as r
from mmix.machine.instructions import INTEGER_OVERFLOW
from mmix.native import words as w
from mmix.native.ir import Operand, Value
from mmix.native.regions.frame import Carried, Exit, Frame, Head
from mmix.native.regions.held import SPECIALS, Held, L
from mmix.native.runtime import memory
from mmix.native.translations import perform
from mmix.native.translations.conditions import given
from mmix.native.translations.emitter import Emitter
from mmix.native.translations.floating import TAKES_REALS

_FEW_LOCALS = 4  # so many new locals are made in line
_MOST_COPIED = 12  # instructions, on one path
_LAST = -1  # as the frequency of work that must wait until each head knows its parameters


def _number(constant: Value) -> int:
    assert constant.number is not None
    return constant.number


def head_at(f: Frame, start: int) -> Head:
    if start not in f.heads:
        f.heads[start] = head = Head(f, f.region.leaders[start])
        trace = Trace(f, head, start)
        f.unwritten.append((trace.times, partial(trace.write, head.block)))
    return f.heads[start]


class Trace(Emitter):
    f: Frame

    def __init__(self, f: Frame, head: Head, start: int) -> None:
        self.f, self._start, self._address = f, start, start
        self.first_global = f.constant(f.region.mode.first_global)
        self.times: float = f.region.executed.get(start, 0)
        """About how often the program has come this way."""
        self._held = self._before = Held(f, head)
        self._fuel, self._done, self._copied = head.carried.fuel, 0, 0
        self._earlier, self._costs = 0, (0,) * len(w.COSTS)
        self._passed = frozenset({start})
        self._bail_out: str | None = None
        self._overflowed: Value | None = None

    @property
    def known(self) -> int:
        return self._held.known

    # The path

    def write(self, block: str) -> None:
        f, region, held = self.f, self.f.region, self._held
        f.block = block
        while True:
            i = region.code[self._address]
            f.written.add(self._address)
            if i.opcode.is_return:  # unspilling may use the same entries of the ring
                held.store_locals()
            held.store_oldest()
            self._before, self._bail_out, self._overflowed = held.copy(), None, None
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
            if i.opcode.is_branch:
                self._learn(taken=False)
            if self._address + 4 in region.leaders or self._address + 4 not in region.code:
                self.jump(self.location + 4)
                return
            self._costs = tuple(map(add, self._costs, w.costs(i.opcode)))
            self._address, self._done = self._address + 4, self._done + 1

    def jump(self, destination: Value, *, taken: bool = False) -> None:
        f, path, start = self.f, self._copy(), destination.number
        if taken:
            path._learn(taken)
        costs = tuple(map(add, self._costs, w.costs(self.opcode, taken)))
        length = (self._address - self._start) // 4 + 1
        path._earlier = f.new_counter(Exit(self._start, length, taken, self._earlier, costs))
        path._done += 1
        if start is None or start not in f.region.leaders:
            f.dispatch.enter(path._end(), [(f.destination, destination)])
            return
        is_back = start <= self._address
        if path._goes_on(start):
            path._start = path._address = start
            path._costs, path._passed = (0,) * len(w.COSTS), self._passed | {start}
            if is_back:
                path._before, path._bail_out = path._held, None
                path.require(self._fuel.test("sge", path._done))
            f.jump(block := f.new_block())
            f.unwritten.append((path.times, partial(path.write, block)))
        else:
            path.enter(start, path._end(), checks_fuel=is_back)

    def enter(self, start: int, carried: Carried, checks_fuel: bool = False) -> None:
        """End the current block by going to a head, once it is known what that wants."""
        f, held, head = self.f, self._held, head_at(self.f, start)
        unfit = carried.fuel.test("slt", 0) if checks_fuel else f.constant(False, "i1")
        if held.known < head.known:
            unfit |= held.get(L).test("ult", head.known)
        if unfit.number != 0:
            with f.when(unfit, likely=False):
                f.leave(start, carried.fuel)
        f.jump(block := f.new_block())

        def hand_over() -> None:
            f.block, wanted = block, head.parameters.items()
            values = ((phi, held.values.get(k) or f.load(held.home(k))) for k, phi in wanted)
            head.enter(carried, [(phi, value.cast("bitcast", phi.type)) for phi, value in values])

        f.unwritten.append((_LAST, hand_over))

    def bail_out(self) -> str:
        f = self.f
        if self._bail_out is None:
            block, f.block = f.block, f.new_block()
            self._bail_out, length = f.block, (self._address - self._start) // 4
            self._before.copy().store()
            exit = Exit(self._start, length, False, self._earlier, self._costs)
            f.words[f.new_counter(exit)] += 1
            f.leave(self._address, self._fuel - self._done)
            f.block = block
        return self._bail_out

    def _copy(self) -> Trace:
        other = copy(self)
        other._held = self._held.copy()
        return other

    def _learn(self, taken: bool) -> None:
        values, x = self._held.values, _number(self.X)
        values[x] = given(self.opcode.condition, taken, values[x])
        self.times *= 0.5 if self.odds is None else self.odds if taken else 1 - self.odds

    def _goes_on(self, start: int) -> bool:
        """Code with one way in joins the trace. A little other code is copied, if it is busy."""
        f, region = self.f, self.f.region
        if start not in region.joins and start not in f.written:
            return True
        size = region.run_length(start)
        is_cheap = size <= min(f.spare, _MOST_COPIED - self._copied) and self.times >= region.often
        if not is_cheap or start in self._passed or start in region.loops:
            return False
        f.spare, self._copied = f.spare - size, self._copied + size
        return True

    def _end(self) -> Carried:
        self._held.store()
        self.f.words[self._earlier] += 1
        return Carried(self._fuel - self._done, self._held.frame)

    # Registers

    def register(self, k: Value) -> Value:
        return self._get(_number(k), "double" if self.opcode.operation in TAKES_REALS else "i64")

    def set_register(self, k: Value, value: Value) -> None:
        self._held.set(_number(k), value)

    def special(self, k: Operand) -> Value:
        n = _number(self.f.constant(k))
        return self._get(SPECIALS[n], "i64") if n in SPECIALS else self.f.g[n]

    def set_special(self, k: Operand, value: Value) -> None:
        if (n := _number(self.f.constant(k))) in SPECIALS:
            self._held.set(SPECIALS[n], value)
        else:
            self.f.g[n] = value

    def _get(self, k: int, type: str) -> Value:
        return self._held.get(k, type if self.times >= self.f.region.often else None)

    def make_local(self, k: Value) -> None:
        f, held, n = self.f, self._held, _number(k)
        if not held.known <= n < f.region.mode.first_global:
            return
        count = self.special(r.L)
        if n - held.known < _FEW_LOCALS:
            self.unless(
                self.hidden_bytes().test("slt", 8 * (f.ring_size - n - 1)), "make_room", n + 1
            )
            for j in range(held.known, n + 1):
                held.set(j, held.get(j))
        else:
            self.unless(count.test("ugt", n), "make_local", n)
        held.known = n + 1
        held.set(L, count.intrinsic("umax", n + 1))

    def limit_locals(self, count: Value) -> None:
        held, first_global = self._held, self.f.region.mode.first_global
        held.store_locals()
        held.renumber(first_global, min(held.known, count.number or 0))
        super().limit_locals(count)

    def hole(self) -> Value:
        return self._held.home(-1)

    def callers(self) -> Iterator[tuple[Emitter, Value, Value]]:
        f, hole, link = self.f, self.f.load(self.hole()), self.special(r.J)
        calls = f.region.calls[self._address] if link.number is None else [link.number - 4]
        for call in filter(f.region.is_call, calls):
            x = f.region.code[call].X
            with f.when(link.test("eq", call + 4) & hole.test("eq", x), likely=0.7):
                path = self._copy()
                path._held.values[SPECIALS[r.J]] = f.constant(call + 4)
                path.times = min(self.times, f.region.executed.get(call, 0))
                yield path, f.constant(x), f.constant(call + 4)
        self.times = 0
        yield self, hole, link

    def move_frame(self, count: Value) -> None:
        """The ring is turned if the new locals would wrap round its end."""
        f, held, first_global = self.f, self._held, self.f.region.mode.first_global
        held.store_locals()
        self.set_special(r.O, origin := self.special(r.O) + (count << 3))

        def turned() -> Value:
            f.g[r.O] = origin
            return f.call("frame", f.frame_size).cast("inttoptr", "ptr")

        frame = f.at(held.frame, count << 3)
        offset = frame.cast("ptrtoint") - f.words[w.LOWEST_FRAME]
        held.frame = f.either(offset.test("ult", 8 * (f.ring_size - f.frame_size)), frame, turned)
        shift = min(count.number or first_global, first_global)
        held.renumber(shift, max(0, held.known - shift))

    def attempt(self, routine: str, *arguments: Operand) -> Value:
        """The routine may look at the registers."""
        self._before.copy().store()
        return super().attempt(routine, *arguments)

    # Exceptions and memory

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
