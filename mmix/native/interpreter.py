"""The native interpreter: one loop that fetches an instruction and goes to its handler.

The handlers are made from the same translations as the regions. Instructions are read from
simulated memory each time, so code may change freely. Beside each instruction lies a *cell*,
with its counts and an entry that may say to stop there, or to call a region.
"""

from __future__ import annotations

from mmix.isa import BY_NAME, DATA_SEGMENT, OPCODES, SIGN, Form, Opcode
from mmix.machine import special as r
from mmix.machine.decoding import decode
from mmix.machine.floating import INEXACT, UNDERFLOW
from mmix.machine.instructions import (
    INTEGER_OVERFLOW,
    RESUME_AGAIN,
    RESUME_CONTINUE,
    RESUME_SET,
    TRIP,
    UNCONTINUABLE,
)
from mmix.machine.memory.page_table import HASH_FACTOR
from mmix.machine.memory.window import PAGE
from mmix.machine.registers import ROUNDING, TRIPPED, TURN
from mmix.native import words as w
from mmix.native.ir import Value, Variable, Words
from mmix.native.runtime import arithmetic, cells, counting, memory, stack, streams  # noqa: F401
from mmix.native.runtime.routine import ROUTINES, SIGNATURE, Body, define
from mmix.native.translations import perform
from mmix.native.translations.control import SPECIAL_CASES
from mmix.native.translations.emitter import Emitter


class Loop(Body):
    """The function's variables, and the blocks that all handlers share."""

    def __init__(self) -> None:
        super().__init__()
        self.pc = Variable(self, self.words[w.PC])
        self.fuel = Variable(self, self.words[w.FUEL])
        self.tetra = Variable(self, 0)
        """The host's address of the instruction."""
        self.cell, self.destination, self.origin = (Variable(self, 0) for _ in range(3))
        self.y, self.z, self.events = (Variable(self, 0) for _ in range(3))
        self.weight = Variable(self, 1)
        """What an instruction adds to INTERPRETED: nothing, once a region has run out of fuel."""
        self.find_page, self.fetch, self.dispatch = (self.new_block() for _ in range(3))
        self.next, self.goto, self.exception, self.leave = (self.new_block() for _ in range(4))
        self.continuation = self.new_block()
        self.words[w.GROWN_AT] = self.words[w.DECLINED_AT] = -1
        self.find_origin()
        self.jump(self.find_page)

    def find_origin(self) -> None:
        """Set `origin`, so that a local $k is the entry origin + k of the ring."""
        self.origin.value = (self.g[r.O] >> 3) + self.g[TURN]

    def field(self, k: int) -> Value:
        """The instruction's opcode, X, Y or Z."""
        return self.load(self.tetra.value + k, "i8").cast("zext")

    def count(self) -> None:
        cell = Words(self.cell.value)
        cell[w.EXECUTED] += 1
        cell[w.INTERPRETED] += self.weight.value
        self.fuel.value -= 1

    def note_locals(self) -> None:
        cell = Words(self.cell.value)
        cell[w.LOCALS] = cell[w.LOCALS].intrinsic("umax", ~self.g[r.L])

    def stop(self, reason: Value | int) -> None:
        self.words[w.PC], self.words[w.FUEL] = self.pc.value, self.fuel.value
        self.words[w.REASON] = reason
        self.give(0)


class Handler(Emitter):
    """Writes the code for one operation, whatever its fields may be."""

    f: Loop

    def __init__(self, f: Loop, opcode: Opcode) -> None:
        self.f, self.opcode = f, opcode
        self.X, self.Y, self.Z = f.field(1), f.field(2), f.field(3)
        self.location, self.first_global, self._locals = f.pc.value, f.g[r.G], f.g[r.L]
        self._signals = False
        f.events.value = f.constant(0)

    def operands(self) -> tuple[Value, Value]:
        """The values of y and z, found as in machine/decoding.py."""
        f, opcode = self.f, self.opcode
        i = decode(opcode.code << 24)
        tetra = memory.read(f, f.tetra.value, 4).cast("zext")
        y, z = self.Y, self.Z
        if opcode.form is Form.WYDE:
            y = self.X
            z = (tetra & 0xFFFF) << 48 - 16 * (opcode.code & 3)
        elif opcode.form in (Form.RELATIVE, Form.JUMP, Form.POP):
            z = ((tetra & (0xFFFFFF if opcode.form is Form.JUMP else 0xFFFF)) << 2) + i.z
        y = self.register(y) if i.y_is_register else y
        return y, self.register(z) if i.z_is_register else z

    def finish(self, y: Value, z: Value) -> None:
        """End the handler, unless it has jumped."""
        f = self.f
        if f.has_ended():
            return
        self._charge(taken=False)
        if self._signals:
            with f.when(f.events.value.test("ne", 0), likely=False):
                if self.opcode.is_store:
                    y, z = y + z & -8, self.register(self.X)
                f.y.value, f.z.value = y, z
                f.jump(f.exception)
        f.jump(f.next)

    def register(self, k: Value) -> Value:
        return self._is_marginal(k).select(0, self.f.load(self._home(k)), erratic=True)

    def set_register(self, k: Value, value: Value) -> None:
        self.f.store(self._home(k), value)

    def make_local(self, k: Value) -> None:
        f = self.f
        with f.when(self._is_marginal(k), likely=False):
            f.words[w.OLD_L], f.words[w.GROWN_AT] = self._locals, f.fuel.value
            self.attempt("make_local", k)
        self._locals = f.g[r.L]

    def hole(self) -> Value:
        return self._local(self.f.constant(-1))

    def move_frame(self, count: Value) -> None:
        self.f.g[r.O] += count << 3
        self.f.find_origin()

    def signal(self, events: Value) -> None:
        self.require((events & self.f.words[w.WATCHED_EVENTS]).test("eq", 0))
        self.f.events.value, self._signals = events, True

    def overflow(self, happened: Value) -> None:
        with self.f.when(happened, likely=False):
            self.signal(self.f.constant(INTEGER_OVERFLOW))

    def status_is(self, mask: int, value: int) -> Value:
        watched = (self.f.words[w.WATCHED_EVENTS] & 0xFF) << 8
        return ((self.f.g[r.A] | watched) & mask).test("eq", value)

    def note_rounding(self, mode: Value) -> None:
        self.f.g[ROUNDING] = mode + 1

    def locate(self, address: Value, size: int, storing: bool) -> Value:
        hashed = (address >> 26) * HASH_FACTOR >> 64 - w.SHARED_BITS
        slot = (hashed * 2 + int(storing)) * w.SLOT_WORDS + w.SHARED_SLOTS
        return memory.locate(self.f, slot, address, size, storing, self.f.cell.value, self.bail_out)

    def jump(self, destination: Value, *, taken: bool = False) -> None:
        f = self.f
        self._charge(taken)
        if taken:
            Words(f.cell.value)[w.TAKEN] += 1
        f.destination.value = destination
        f.jump(f.goto)

    def resume(self) -> None:
        """Copy the instruction in rX to the arena, and go on there, as if just before rW."""
        f, execution = self.f, self.f.g[r.X]
        ropcode = execution >> 56
        code = execution >> 24 & 0xFF
        x = execution >> 16 & 0xFF
        rows = f.constant(sum(1 << row for row in UNCONTINUABLE))
        is_stuck = ropcode.test("eq", RESUME_CONTINUE) & (rows >> (code >> 4) & 1).test("ne", 0)
        is_plain = ropcode.test("eq", RESUME_AGAIN)
        legal = ropcode.test("ule", RESUME_SET) & code.test("ne", self.opcode.code) & ~is_stuck
        legal &= is_plain | ~self._is_marginal(x)
        self.require(legal & (f.g[r.W] - 4).test("ult", DATA_SEGMENT))
        self._charge(taken=False)
        f.count()
        f.pc.value = f.g[r.W] - 4
        f.cell.value = f.words[w.INSERTED_CELL]
        f.tetra.value = f.words.address(w.INSERTED).cast("ptrtoint")
        f.words[w.PAGE_START] = -1
        memory.write(f, f.tetra.value, 4, execution)
        f.branch(is_plain, f.dispatch, f.continuation)

    def bail_out(self) -> str:
        return self.f.leave

    def _is_marginal(self, k: Value) -> Value:
        return (k - self._locals).test("ult", self.first_global - self._locals)

    def _local(self, k: Value) -> Value:
        f = self.f
        return Words(f.words[w.RING]).address(f.origin.value + k & f.words[w.RING_MASK])

    def _home(self, k: Value) -> Value:
        is_global = k.test("uge", self.first_global)
        return is_global.select(self.f.g.address(k), self._local(k), erratic=True)

    def _charge(self, taken: bool) -> None:
        for total, cost in zip(w.COSTS, w.costs(self.opcode, taken), strict=True):
            if cost:
                self.f.words[total] += cost


def _operation(f: Loop, opcode: Opcode) -> str:
    """Write the block that does an operation on f.y and f.z."""
    f.block = block = f.new_block()
    y, z = f.y.value, f.z.value
    field, numbers = SPECIAL_CASES.get(opcode.operation, ("X", ()))
    for number in numbers:
        t = Handler(f, opcode)
        with f.when(getattr(t, field).test("eq", number), likely=False):
            setattr(t, field, f.constant(number))
            f.words[w.FUEL] = f.fuel.value
            perform(t, y, z)
            t.finish(y, z)
    t = Handler(f, opcode)
    perform(t, y, z)
    t.finish(y, z)
    return block


def _handlers(f: Loop) -> None:
    operations: dict[str, str] = {}
    handlers = {}
    for opcode in OPCODES:
        if opcode.operation not in operations:
            operations[opcode.operation] = _operation(f, opcode)
        f.block = handlers[opcode.code] = f.new_block()
        f.y.value, f.z.value = Handler(f, opcode).operands()
        f.jump(operations[opcode.operation])

    f.block = f.dispatch
    with f.when(f.fuel.value.test("eq", 0), likely=False):
        f.jump(f.leave)
    f.switch(f.field(0), handlers, f.leave)

    f.block = f.continuation  # of a RESUME that supplies the operands, or the result
    with f.when(f.fuel.value.test("eq", 0), likely=False):
        f.jump(f.leave)
    with f.when((f.g[r.X] >> 56).test("eq", RESUME_SET)):
        t = Handler(f, BY_NAME["ORI"])
        events = f.g[r.X] >> 40 & 0xFF
        is_underflow = (events & INEXACT | f.g[r.A] & UNDERFLOW << 8).test("ne", 0)
        t.signal(is_underflow.select(events, events & ~UNDERFLOW))
        t.set_register(t.X, f.g[r.Z])
        t.finish(f.g[r.Z], f.constant(0))
    f.y.value, f.z.value = f.g[r.Y], f.g[r.Z]
    continuable = (opcode for opcode in OPCODES if opcode.code >> 4 not in UNCONTINUABLE)
    f.switch(f.field(0), {op.code: operations[op.operation] for op in continuable}, f.leave)


def _moves(f: Loop) -> None:
    """The ways from one instruction to another."""
    f.block = f.next
    f.count()
    f.pc.value += 4
    f.tetra.value += 4
    f.cell.value += 8
    f.jump(f.fetch)

    f.block = f.goto
    f.count()
    distance = (f.destination.value & -4) - (f.pc.value & -4)
    f.pc.value = f.destination.value
    with f.when((f.pc.value & -PAGE).test("ne", f.words[w.PAGE_START])):
        f.jump(f.find_page)
    f.tetra.value += distance
    f.cell.value += distance << 1
    f.note_locals()
    f.jump(f.fetch)

    f.block = f.find_page
    record = cells.find_record(f, f.pc.value)
    offset = f.pc.value & PAGE - 4
    with f.when(record.test("eq", 0), likely=False):
        f.stop(w.UNKNOWN_PAGE)
    host = Words(record)[w.PAGE_HOST]
    f.words[w.PAGE_START] = f.pc.value & -PAGE
    f.tetra.value = host + offset
    f.cell.value = record + (offset << 1)
    f.note_locals()
    f.jump(f.fetch)


def _fetch(f: Loop) -> None:
    """Obey the entry of the cell, if it has one."""
    f.block = f.fetch
    entry = Words(f.cell.value)[w.ENTRY]
    with f.when(entry.test("eq", 0), likely=True):
        f.jump(f.dispatch)
    region = f.new_block()
    f.switch(entry, {w.STOP: f.leave, w.PAGE_END: f.find_page}, region)
    f.block = region
    has_declined = f.words[w.DECLINED_AT].test("eq", f.fuel.value)
    with f.when(has_declined | (f.pc.value & 3).test("ne", 0)):
        f.jump(f.dispatch)
    f.words[w.PC] = f.pc.value
    function = f.words[entry + w.FUNCTIONS].cast("inttoptr", "ptr")
    result = f.value("i64", f"call i64 {function}({SIGNATURE}, i64 {f.fuel.value}, i64 {entry})")
    before = f.fuel.value
    f.pc.value = f.words[w.PC]
    f.fuel.value = f.words[w.FUEL]
    f.words[w.DECLINED_AT] = result.test("eq", w.LANDED).select(-1, f.fuel.value)
    f.weight.value = result.test("eq", w.OUT_OF_FUEL).select(0, f.weight.value)
    f.words[w.TRANSLATED] += before - f.fuel.value
    f.g[ROUNDING] = 0
    f.find_origin()
    f.jump(f.find_page)


def _exception(f: Loop) -> None:
    """Trip for the foremost exception that is enabled, and record the others in rA."""
    f.block = f.exception
    g, events = f.g, f.events.value
    enabled = events & (g[r.A] >> 8 & 0xFF | TRIP)
    with f.when(enabled.test("eq", 0)):
        g[r.A] |= events
        f.jump(f.next)
    rank = 64 - enabled.leading_zeros()
    g[r.A] |= events ^ f.constant(1) << rank - 1
    g[r.W] = f.pc.value + 4
    g[r.X] = memory.read(f, f.tetra.value, 4).cast("zext") | SIGN
    g[r.Y], g[r.Z], g[r.B], g[255] = f.y.value, f.z.value, g[255], g[r.J]
    g[TRIPPED] = 1
    f.destination.value = (TRIP.bit_length() - rank) * 16
    f.jump(f.goto)


def _leave(f: Loop) -> None:
    f.block = f.leave
    with f.when(f.words[w.GROWN_AT].test("eq", f.fuel.value)):
        f.g[r.L] = f.words[w.OLD_L]  # so that a trace of this instruction shows rL growing
    is_inserted = f.cell.value.test("eq", f.words[w.INSERTED_CELL])
    f.pc.value += is_inserted.select(4, 0)
    f.stop(is_inserted.select(w.RESUMING, w.PLAIN))


def module() -> str:
    """The functions `interpret`, `settle` and `gather`, and the routines of the runtime."""
    f, settle = Loop(), Body()
    for write in (_handlers, _moves, _fetch, _exception, _leave):
        write(f)
    settle.give(settle.call("empty_counters"))
    functions = f.definition("interpret"), settle.definition("settle"), *map(define, ROUTINES)
    return "".join((*functions, cells.gather().definition("gather")))
