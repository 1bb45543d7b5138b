"""Running a machine one instruction at a time, and keeping all that each one did."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from mmix.debugger.frames import call_sites
from mmix.errors import Fault, LimitExceeded, MmixError
from mmix.isa import BY_NAME, MASK, TRAPS, Opcode
from mmix.machine import Counts
from mmix.machine import special as r
from mmix.machine.decoding import Instruction, decode, target
from mmix.machine.integer import HOLDS, signed
from mmix.machine.registers import SPILLS_IN, SPILLS_OUT
from mmix.replay.loops import Repetition, find_loop
from mmix.replay.timeline import Timeline
from mmix.simulator import Machine
from mmix.simulator.watching import Watcher, follow

GLOBAL = -1
"""The depth of the special and global registers."""

MOST_MEMORY = 1 << 28
"""Bytes, for a machine that is recorded."""

# A call may move hundreds of registers. A light recording ends when more have changed or spilled
# than this many for each instruction, and the spare ones.
_USUAL_WEIGHT = 5
_SPARE_WEIGHT = 5000
# Of the calls that are open when a recording begins, it keeps more than a light one of 2,000
# instructions can close.
_MOST_FRAMES = 2100
_MOST_HIDDEN_REGISTERS = 16_000


class Slot(NamedTuple):
    """A register: local $number under `depth` open calls, or else g[number]."""

    depth: int
    number: int


class Held(NamedTuple):
    """What a register holds, and when that was computed; 0 if no instruction computed it."""

    value: int
    origin: int = 0


Changes = tuple[tuple[Slot, Held], ...]


class OperandValue(NamedTuple):
    """An operand of an instruction. An immediate one has no slot."""

    slot: Slot | None
    held: Held


class Access(NamedTuple):
    """A load or a store."""

    address: int
    size: int
    is_write: bool
    value: int


class Call(NamedTuple):
    """An open call: the address at which its routine began, and its number of local registers."""

    depth: int
    routine: int
    size: int


class Moment(NamedTuple):
    """One instruction, with its operands before it ran and the frame and counts after."""

    pc: int
    instruction: Instruction
    x: OperandValue
    y: OperandValue
    z: OperandValue
    accesses: tuple[Access, ...]
    misses: tuple[int, ...]
    """For each access, how many levels of the cache it missed, if there is a cache."""
    free_stores: tuple[Access, ...]
    """What the register stack or an input call stored, at no cost in mems."""
    exceptions: int
    """Those that it raised, as in the low byte of rA."""
    changes: Changes
    next_pc: int
    taken: bool
    """Whether it is a branch that was taken."""
    frame: Call
    hidden: Call | None
    """The frame of the caller, if this is a call."""
    mems: int
    oops: int
    spills: int

    @property
    def opcode(self) -> Opcode:
        return self.instruction.opcode

    @property
    def operation(self) -> str:
        return self.opcode.operation

    @property
    def is_comparison(self) -> bool:
        return self.operation in ("CMP", "CMPU")

    @property
    def result(self) -> Held | None:
        """What it put into $X."""
        if not self.opcode.sets_x or self.hidden:
            return None
        return next((held for slot, held in self.changes if slot == self.x.slot), None)


@dataclass(frozen=True, eq=False)
class Recording:
    """`moments[t]` is the t-th instruction after `start`; `moments[0]` stands for all before."""

    before: Counts
    """What the run had cost at the start."""
    pages: Mapping[int, bytes]
    """Memory at the start."""
    callers: list[Call]
    """The frames that calls had hidden at the start; of very many, only the latest."""
    has_all_frames: bool
    moments: list[Moment]
    halted: bool
    fault: MmixError | None
    loop: Repetition | None = None
    """The loop whose later rounds have been left out."""

    @property
    def start(self) -> int:
        return self.before.instructions

    @property
    def end(self) -> int:
        return len(self.moments) - 1

    def __iter__(self) -> Iterator[tuple[int, Moment]]:
        """Each instruction, with its time."""
        return enumerate(self.moments[1:], 1)

    @cached_property
    def registers(self) -> dict[Slot, Timeline[Held]]:
        timelines: dict[Slot, Timeline[Held]] = {}
        for time, moment in enumerate(self.moments):
            for slot, held in moment.changes:
                if slot not in timelines:
                    timelines[slot] = Timeline(Held(0))
                timelines[slot].set(time, held)
        return timelines

    @cached_property
    def variables(self) -> set[Slot]:
        """The registers that were set more than once."""
        settings = (
            (slot, [h for _, h in all_ if h.origin]) for slot, all_ in self.registers.items()
        )
        return {slot for slot, values in settings if len(values) > 1}

    def held(self, slot: Slot, time: int) -> Held:
        return self.registers[slot].at(time) if slot in self.registers else Held(0)

    def comparison(self, operand: OperandValue) -> Moment | None:
        """The CMP or CMPU whose result is in `operand`."""
        source = self.moments[operand.held.origin]
        return source if source.is_comparison else None


def _open_calls(machine: Machine) -> Iterator[tuple[int, list[int]]]:
    """The routine and the local registers of each frame of the register stack, innermost first."""
    g = machine.g

    def entry(address: int) -> int:
        is_spilled = address < g[r.S]
        return machine.memory.load(address, 8) if is_spilled else machine.local(address >> 3)

    base, size, inside = g[r.O], g[r.L], machine.pc
    for site in call_sites(machine):
        call = decode(machine.memory.load(site or 0, 4))
        is_known = site is not None and call.opcode.operation == "PUSHJ"
        routine = target(call.tetra, site or 0) if is_known else inside
        yield routine, [entry(base + 8 * k) for k in range(size)]
        size, inside = entry(base - 8), site or inside
        base -= 8 * (size + 1)
    main = machine.image.globals[-1] if machine.instructions else machine.pc
    yield main, [entry(base + 8 * k) for k in range(size)]


def _latest_calls(machine: Machine) -> tuple[list[tuple[int, list[int]]], bool]:
    """As many of the open calls as a recording keeps, and whether those are all."""
    calls, registers = list[tuple[int, list[int]]](), 0
    for routine, values in _open_calls(machine):
        if len(calls) == _MOST_FRAMES or registers > _MOST_HIDDEN_REGISTERS:
            return calls, False
        calls.append((routine, values))
        registers += len(values)
    return calls, True


def _input_stored(machine: Machine, i: Instruction, argument: int) -> list[Access]:
    """What the TRAP `i`, just done with `argument` in $255, has read into memory."""
    memory, result = machine.memory, signed(machine.g[255])
    address, room = memory.load(argument, 8), memory.load(argument + 8, 8)
    sizes = {"Fread": room + result, "Fgets": result + 1, "Fgetws": 2 * result + 2}
    size = sizes.get(TRAPS[i.Y], 0) if len(TRAPS) > i.Y else 0
    if size <= 0:
        return []
    return [Access(address & MASK, size, True, int.from_bytes(memory.read(address, size)))]


def _declines(i: Instruction, y: OperandValue) -> bool:
    """Whether this is a conditional set whose condition fails."""
    return i.opcode.keeps_x and not HOLDS[i.opcode.condition](y.held.value)


class Recorder(Watcher):
    """Watches a machine from wherever it stands."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._accesses: list[Access] = []
        self._free_stores: list[Access] = []
        self._misses: list[int] = []
        self._start = machine.counts(), dict(machine.memory.pages())
        self._g = machine.g[:256]
        slots = [Slot(GLOBAL, k) for k in (*range(32), *range(machine.g[r.G], 256))]
        self._held = {slot: Held(machine.g[slot.number]) for slot in slots}
        self._frames: list[Call] = []
        calls, self._has_all_frames = _latest_calls(machine)
        self._weight = 0
        for depth, (routine, values) in enumerate(reversed(calls)):
            self._frames.append(Call(depth, routine, len(values)))
            self._held |= {Slot(depth, k): Held(value) for k, value in enumerate(values)}
        self._callers = self._frames[:-1]
        none, swym = OperandValue(None, Held(0)), decode(BY_NAME["SWYM"].code << 24)
        self.moments = [self._moment(machine.pc, swym, (none,) * 3, tuple(self._held.items()))]

    def access(self, pc: int, address: int, size: int, is_write: bool, value: int) -> None:
        self._accesses.append(Access(address, size, is_write, value))
        if self._machine.cache:
            self._misses.append(self._machine.cache.depth)

    def spill(
        self, pc: int, address: int, is_write: bool, value: int, register: int | None
    ) -> None:
        self._weight += 1
        if is_write:
            self._free_stores.append(Access(address, 8, True, value))

    def run(self, most: int, cut_loop: bool = False, light: bool = False) -> Recording:
        """Record until the Halt or a fault, or for `most` instructions.

        With `cut_loop`, a run that is then still in a loop is kept only until that is plain.
        A `light` recording ends early if its instructions move very many registers.
        """
        machine, fault = self._machine, None
        try:
            for time in range(most):
                if machine.halted or (light and self._is_heavy(time)):
                    break
                follow(machine, self, 1)
        except (Fault, LimitExceeded) as error:
            fault = error
        loop = None
        if cut_loop and not (machine.halted or fault):
            loop = find_loop([moment.pc for moment in self.moments[1:]])
        kept = self.moments[: loop.plain_at + 1] if loop else self.moments
        frames = self._callers, self._has_all_frames
        return Recording(*self._start, *frames, kept, machine.halted, fault, loop)

    def _is_heavy(self, time: int) -> bool:
        return self._weight > _SPARE_WEIGHT + _USUAL_WEIGHT * time

    def before(self) -> None:
        machine = self._machine
        pc = (machine.pc - 4 * machine.resuming) & ~3
        i = decode(machine.g[r.X] & 0xFFFFFFFF if machine.resuming else machine.memory.load(pc, 4))
        x = self._operand(i.X, True)
        reads_y = i.y_is_register and not i.opcode.ignores_x
        y, z = self._operand(i.y, reads_y), self._operand(i.z, i.z_is_register)
        self._before = pc, i, (x, y, z), machine.taken.get(pc, 0)
        self._accesses, self._free_stores, self._misses = [], [], []

    def after(self) -> None:
        pc, i, (x, y, z), taken = self._before
        if i.opcode.operation == "TRAP":
            self._free_stores += _input_stored(self._machine, i, self._g[255])
        moment = self._moment(pc, i, (x, y, z), self._changes(len(self.moments), i, x, y))
        self._weight += len(moment.changes)
        self.moments.append(moment._replace(taken=self._machine.taken.get(pc, 0) > taken))

    def _moment(
        self,
        pc: int,
        i: Instruction,
        operands: tuple[OperandValue, OperandValue, OperandValue],
        changes: Changes,
    ) -> Moment:
        machine = self._machine
        return Moment(
            pc,
            i,
            *operands,
            accesses=tuple(self._accesses),
            misses=tuple(self._misses),
            free_stores=tuple(self._free_stores),
            exceptions=machine.exceptions,
            changes=changes,
            next_pc=machine.pc,
            taken=False,
            frame=self._frames[-1],
            hidden=self._frames[-2] if i.opcode.is_call else None,
            mems=machine.mems,
            oops=machine.oops,
            spills=machine.g[SPILLS_OUT] + machine.g[SPILLS_IN],
        )

    def _operand(self, field: int, is_register: bool) -> OperandValue:
        if not is_register:
            return OperandValue(None, Held(field))
        g = self._machine.g
        slot = Slot(GLOBAL if field >= g[r.G] else len(self._frames) - 1, field)
        marginal = g[r.L] <= field < g[r.G]
        return OperandValue(slot, Held(0) if marginal else self._held.get(slot, Held(0)))

    def _changes(self, time: int, i: Instruction, x: OperandValue, y: OperandValue) -> Changes:
        machine, old = self._machine, self._frames[-1]
        changes = self._global_changes(time)
        if i.opcode.moves_stack:
            changes |= self._move_stack(time, i)
        else:
            changes |= {Slot(old.depth, k): Held(0) for k in range(old.size, machine.g[r.L])}
            self._frames[-1] = old._replace(size=machine.g[r.L])
            if x.slot and i.opcode.sets_x and not _declines(i, y):
                changes[x.slot] = Held(machine.register(i.X), time)
        self._held |= changes
        return tuple(changes.items())

    def _global_changes(self, time: int) -> dict[Slot, Held]:
        old, new = self._g, self._machine.g[:256]
        if new == old:
            return {}
        self._g = new
        return {Slot(GLOBAL, k): Held(new[k], time) for k in range(256) if new[k] != old[k]}

    def _move_stack(self, time: int, i: Instruction) -> dict[Slot, Held]:
        """Open or close a frame. Arguments and results keep their origins as they move."""
        machine, frames, old = self._machine, self._frames, self._frames[-1]
        size = machine.g[r.L]
        sources = list(range(size))
        if i.opcode.is_call:
            hole = i.X if machine.g[r.G] > i.X else old.size
            frames[-1] = old._replace(size=hole)
            frames.append(Call(old.depth + 1, machine.pc, size))
            changes = {Slot(old.depth, k): Held(0) for k in range(old.size, hole)}
            return changes | self._moved(time, old, 0, [hole + 1 + k for k in sources])
        first = 0
        if i.opcode.is_return and old.depth:
            frames.pop()
            first, sources = frames[-1].size, [i.X - 1, *sources]
        frames[-1] = frames[-1]._replace(size=size)
        return self._moved(time, old, first, sources)

    def _moved(self, time: int, old: Call, first: int, sources: list[int]) -> dict[Slot, Held]:
        """The local registers from `first` on, which come from these of the old frame."""
        frame, moved = self._frames[-1], {}
        for k, source in zip(range(first, frame.size), sources, strict=False):
            value, held = self._machine.register(k), self._held.get(Slot(old.depth, source))
            if held is None or held.value != value:
                moved[Slot(frame.depth, k)] = Held(value, time)
            elif frame.depth != old.depth or k >= old.size:
                moved[Slot(frame.depth, k)] = held
        return moved
