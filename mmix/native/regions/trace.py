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
from mmix.machine.decoding import Instruction
from mmix.machine.instructions import INTEGER_OVERFLOW
from mmix.native import words as w
from mmix.native.ir import Operand, Value
from mmix.native.regions.frame import Exit, Frame, Head
from mmix.native.regions.held import SPECIALS, Held, L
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


def _frozen(value: Value) -> Value:
    """The same value. This hides the induction variables of loops from LLVM's optimiser, whose
    rewriting of them would add work to each pass."""
    f = value.function
    return f.value(value.type, f"freeze {value.typed}") if f.optimised else value


def head_at(f: Frame, start: int) -> Head:
    if start not in f.heads:
        f.heads[start] = head = Head(f.new_block(), f.region.leaders[start])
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
        self._held = Held(f, head)
        self._before: dict[int, Value] = {}
        """The registers that were not stored yet when the present instruction began."""
        self._done = self._copied = 0
        self._earlier, self._costs = 0, (0,) * len(w.COSTS)
        self._passed = frozenset({start})
        self._bail_out: str | None = None
        self._overflowed: Value | None = None

    @property
    def known(self) -> int:
        return self._held.known

    @property
    def _moves_frame(self) -> bool:
        return self.opcode.is_call or self.opcode.is_return

    # The path

    def write(self, block: str) -> None:
        """Write the instructions of this path, from `block` on, as far as the next leader."""
        f, region = self.f, self.f.region
        f.resume(block)
        earlier_block = None
        while True:
            if f.block != earlier_block and not f.optimised:
                self._held.forget_stored()
            earlier_block, i = f.block, region.code[self._address]
            self._write_instruction(i)
            if f.has_ended():
                return
            following = self._address + 4
            if following in region.leaders or following not in region.code:
                self.jump(f.constant(following))
                return
            self._costs = self._costs_with(taken=False)
            self._address, self._done = following, self._done + 1

    def _write_instruction(self, i: Instruction) -> None:
        f = self.f
        f.written.add(self._address)
        self._held.prepare_for(i)
        self._before = self._held.unstored.copy()
        self._bail_out = None
        self._overflowed = None
        self.opcode = i.opcode
        self.location = f.constant(self._address)
        self.odds = f.region.odds.get(self._address)
        self.X, self.Y, self.Z, y, z = map(f.constant, (i.X, i.Y, i.Z, i.y, i.z))
        y = self.register(y) if i.y_is_register else y
        z = self.register(z) if i.z_is_register else z
        perform(self, y, z)
        if self._overflowed:  # only now, since a store might have bailed out
            with f.when(self._overflowed, likely=False):
                f.g[r.A] |= INTEGER_OVERFLOW
        if i.opcode.is_branch:
            self._learn(taken=False)

    def jump(self, destination: Value, *, taken: bool = False) -> None:
        f, path, start = self.f, self._copy(), destination.number
        if taken:
            path._learn(taken)
        path._done = self._done + 1
        path._costs = self._costs_with(taken)
        path._earlier = path._new_exit(self._address + 4, taken, start or 0)
        if start is None:
            path._end()
            f.go_to(destination, self._moves_frame)
        elif start not in f.region.leaders:
            path._held.store()
            f.take_exit(path._earlier, f.exit)
        elif path._goes_on(start):
            path._go_on(start)
        else:
            path._end()
            path._enter(start)

    def _costs_with(self, taken: bool) -> tuple[int, ...]:
        """Those of the straight run so far, and of the present instruction."""
        return tuple(map(add, self._costs, w.costs(self.opcode, taken)))

    def _new_exit(self, end: int, taken: bool, destination: int) -> int:
        """The counter of a new exit, from the straight run that stops short of `end`."""
        length = (end - self._start) // 4
        exit = Exit(self._start, length, taken, self._earlier, destination, self._done, self._costs)
        return self.f.new_counter(exit)

    def _go_on(self, start: int) -> None:
        """Let the path go on after a jump, with a new straight run that is written later."""
        f, is_back = self.f, start <= self._address
        if self._moves_frame:
            f.check_locals(self.special(r.O))
        self._start = self._address = start
        self._costs = (0,) * len(w.COSTS)
        self._passed = self._passed | {start}
        if is_back:
            self._before = self._held.unstored.copy()
            self._bail_out = None
            self.require(f.fuel.value.test("sge", self._done))
        f.unwritten.append((self.times, partial(self.write, f.suspend())))

    def enter_from_outside(self) -> None:
        """End the current block by going to the head at the start of this trace."""
        f, head = self.f, head_at(self.f, self._start)
        if head.known:
            fits = self._held.get(L).test("uge", head.known)
            f.branch(fits, self._way_into(head), f.decline, likely=True)
        else:
            f.jump(self._way_into(head))

    def _enter(self, start: int) -> None:
        """End the current block by going to a head, if there is fuel and rL is high enough.

        Baseline code must not stay in a loop or subroutine that has been optimised since. So it
        asks for as much fuel as the entry says, which is too much once that has been replaced.
        """
        f = self.f
        held = self._held
        head = head_at(self.f, start)
        if self._moves_frame:
            f.check_locals()
        is_back = start <= self._address
        unfit = f.constant(False, "i1")
        if not f.optimised and start in f.entries and (is_back or self.opcode.is_call):
            unfit = f.fuel.value.test("slt", f.words[w.LEAST_FUEL + f.entries[start]])
        elif is_back:
            unfit = f.fuel.value.test("slt", 0)
        if held.known < head.known:
            unfit |= held.get(L).test("ult", head.known)
        if unfit.number == 0:
            f.jump(self._way_into(head))
            return
        elsewhere = f.new_block()
        f.branch(unfit, elsewhere, self._way_into(head), likely=False)
        f.block = elsewhere
        f.go_to(f.constant(start))

    def _way_into(self, head: Head) -> str:
        """The block to go to. It can be written only when the head knows its parameters."""
        if not self.f.optimised:
            return head.block
        block = self.f.new_block()
        self.f.unwritten.append((_LAST, partial(self._hand_over, block, head)))
        return block

    def _hand_over(self, block: str, head: Head) -> None:
        f, held = self.f, self._held
        f.block = block
        for k, phi in head.parameters.items():
            value = held.values.get(k) or f.load(held.home(k))
            f.supply(head.block, phi, _frozen(value.cast("bitcast", phi.type)))
        f.jump(head.block)

    def bail_out(self) -> str:
        f = self.f
        if self._bail_out is None:
            block = f.block
            f.block = f.new_block()
            self._bail_out = f.block
            self._held.write_homes(self._before)
            f.take_exit(self._new_exit(self._address, False, self._address), f.bail_out)
            f.block = block
        return self._bail_out

    def _copy(self) -> Trace:
        other = copy(self)
        other._held = self._held.copy()
        return other

    def _learn(self, taken: bool) -> None:
        """Take note of which way the present branch has gone."""
        held, x = self._held, _number(self.X)
        held.simplify(x, given(self.opcode.condition, taken, held.values[x]))
        odds = 0.5 if self.odds is None else self.odds
        self.times *= odds if taken else 1 - odds

    def _goes_on(self, start: int) -> bool:
        """Code with one way in joins the trace. A little other code is copied, if it is busy."""
        f, region = self.f, self.f.region
        if start not in region.joins and start not in f.written:
            return True
        size = region.run_length(start)
        is_small = size <= min(f.spare, _MOST_COPIED - self._copied)
        is_loop = start in self._passed or start in region.loops
        if not is_small or self.times < region.often or is_loop:
            return False
        f.spare = f.spare - size
        self._copied = self._copied + size
        return True

    def _end(self) -> None:
        """Store the registers, and count the path."""
        f = self.f
        self._held.store()
        f.words[self._earlier] += 1
        f.fuel.value = _frozen(f.fuel.value - self._done)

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
        is_busy = self.f.optimised and self.times >= self.f.region.often
        return self._held.get(k, type if is_busy else None)

    def make_local(self, k: Value) -> None:
        f, held, n = self.f, self._held, _number(k)
        if not held.known <= n < f.region.mode.first_global:
            return
        count = self.special(r.L)
        if n - held.known < _FEW_LOCALS:
            has_room = self.hidden_bytes().test("slt", 8 * (f.ring_size - n - 1))
            self.unless(has_room, "make_room", n + 1)
            reads_x = self.opcode.operation.startswith("CS")  # a conditional set, or CSWAP
            for j in range(held.known, n + 1 if reads_x else n):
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
        f = self.f
        hole = self.f.load(self.hole())
        link = self.special(r.J)
        calls = f.region.calls.get(self._address, ()) if link.number is None else [link.number - 4]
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
        f, held, first_global = self.f, self._held, self.f.region.mode.first_global
        held.store_locals()
        self.set_special(r.O, self.special(r.O) + (count << 3))
        f.locals.value = f.at(f.locals.value, count << 3)
        shift = min(count.number or first_global, first_global)
        held.renumber(shift, max(0, held.known - shift))

    def attempt(self, routine: str, *arguments: Operand) -> Value:
        """Store the registers first, since the routine may look at them."""
        self._held.write_homes(self._before)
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
        return self.f.locate(address, size, storing, self.bail_out)
