"""Choosing the instructions that are translated together, and what can be known of them.

A region is what can be reached from some hot addresses, up to a limit. It is cut into traces:
straight runs of instructions that are entered only at the top, and left by any branch.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Collection, Container, Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from mmix.isa import BY_NAME, MASK, TRAPS, Form
from mmix.machine import special as r
from mmix.machine.decoding import Instruction, decode
from mmix.machine.instructions import INTEGER_OVERFLOW, RESUME_AGAIN, RESUME_CONTINUE
from mmix.machine.memory import Memory
from mmix.machine.registers import Registers

CODE_LIMIT = 1 << 28
"""Instructions above this are always interpreted."""
LARGEST = 400

_FREELY_PUT = (*range(r.C), *range(r.L, 32))
_COMPUTING = (Form.ARITHMETIC, Form.FLOATING, Form.ROUNDED, Form.CONVERT, Form.NEGATE, Form.WYDE)
RESUME = decode(BY_NAME["RESUME"].code << 24)


class Return(IntEnum):
    """What native code returns, unless it stops short of an instruction and returns more."""

    LANDED = 0
    """It has jumped to a place where it could not go on."""
    REFUSED = 1
    """An entry has found fewer local registers than it needs."""


def mode_number(registers: Registers) -> int:
    """What stands for the present Mode; it is never zero."""
    return registers.g[r.G] | registers.g[r.A] & INTEGER_OVERFLOW << 8


class Mode(NamedTuple):
    """What a translation takes to be constant. Only the interpreter changes these."""

    first_global: int
    overflow_trips: bool

    @property
    def number(self) -> int:
        return self.first_global | self.overflow_trips * INTEGER_OVERFLOW << 8

    @classmethod
    def of(cls, registers: Registers) -> Mode:
        return cls(registers.g[r.G], bool(registers.g[r.A] >> 8 & INTEGER_OVERFLOW))


def is_translatable(i: Instruction, mode: Mode) -> bool:
    """False for what is rare, illegal, or needs the totals."""
    match i.opcode.operation:
        case "TRAP":
            return i.X == 0 and i.Y in (TRAPS.index("Fputs"), TRAPS.index("Fwrite"))
        case "GET":
            return i.Y == 0 and i.Z < 32 and i.Z not in (r.I, r.U)
        case "PUT":
            return i.Y == 0 and i.X in _FREELY_PUT
        case "SYNC":
            return i.tetra & 0xFFFFFF <= 3
        case "SAVE":
            return mode.first_global <= i.X and i.Y == i.Z == 0
        case "UNSAVE":
            return i.X == i.Y == 0
        case "RESUME":
            return i == RESUME
    if i.opcode.form in (Form.ROUNDED, Form.CONVERT):
        return i.Y <= 4
    return i.opcode.operation not in ("TRIP", "LDVTS")


def insertion(registers: Registers) -> int | None:
    """What RESUME would insert: rW, a ropcode of one bit, and a tetrabyte, side by side."""
    where, execution = registers.g[r.W], registers.g[r.X]
    ropcode, tetra = execution >> 56, execution & 0xFFFFFFFF
    usual = ropcode == RESUME_AGAIN or (
        ropcode == RESUME_CONTINUE and decode(tetra).opcode.form in _COMPUTING
    )
    return where << 33 | ropcode << 32 | tetra if usual and 4 <= where < CODE_LIMIT else None


def target(address: int, i: Instruction) -> int | None:
    """Where a branch, JMP or PUSHJ leads."""
    if i.opcode.is_branch or i.opcode.operation in ("JMP", "PUSHJ"):
        return address + i.z & MASK
    return None


def _is_returned_from(i: Instruction) -> bool:
    return i.opcode.is_call or i.opcode.operation in ("GO", "TRAP")


@dataclass(frozen=True)
class Region:
    mode: Mode
    code: Mapping[int, Instruction]
    """What is to be translated. RESUME, which may do anything, stands in where code is volatile."""
    volatile: frozenset[int]
    variants: Mapping[int, Collection[int]]
    """The tetrabytes to expect at each volatile address, and the insertions at each RESUME."""
    interpreted: frozenset[int]
    """Addresses that the code runs into, where the interpreter must take over."""
    leaders: Mapping[int, int]
    """The first address of each trace, and how many registers are sure to be local there."""
    entries: frozenset[int]
    """The leaders that may be reached from outside, or by GO or POP."""
    loops: frozenset[int]
    """The leaders that something jumps back to."""

    @cached_property
    def instructions(self) -> list[Instruction]:
        variants = [decode(v & 0xFFFFFFFF) for values in self.variants.values() for v in values]
        return [*self.code.values(), *variants]

    @property
    def size(self) -> int:
        return len(self.instructions)

    def frame_size(self) -> int:
        """The number of local registers that the code can touch."""
        first_global, size = self.mode.first_global, 1
        for i in self.instructions:
            named = [k for k, used in ((i.y, i.y_is_register), (i.z, i.z_is_register)) if used]
            if i.opcode.form is Form.POP:
                named.append(min(i.X, first_global) - 1)
            elif i.opcode.form.value.startswith("$X"):
                named.append(i.X)
            size = max([size, *(k + 1 for k in named if k < first_global)])
        return size


@dataclass(frozen=True)
class Survey:
    """What is known of a program, from which regions are cut."""

    memory: Memory
    mode: Mode
    has_run: Container[int]
    volatile: Container[int]
    """Instructions that have been rewritten."""
    variants: Mapping[int, Collection[int]]
    stop_at: Container[int]
    required_entries: Collection[int]
    """Places that must be entries."""
    is_entry: Callable[[int], bool]
    """True where another region can be entered."""
    guesses: int
    """How many instructions that have never run may be included."""

    def region(self, roots: Mapping[int, int]) -> Region:
        """`roots` are the addresses to start from, best first, with the least rL seen at each."""
        code, interpreted = self._walk(roots)
        targets = {a: to for a, i in code.items() if (to := target(a, i)) in code}
        loops = {to for a, to in targets.items() if to <= a}
        calls = {to for a, to in targets.items() if code[a].opcode.operation == "PUSHJ"}
        flows = {a + 4 for a, i in code.items() if i.opcode.falls_through} | set(targets.values())
        resumed = {a + 4 for a, i in code.items() if _is_returned_from(i)}
        volatile = frozenset(a for a in code if a in self.volatile)
        entries = {*self.required_entries, *loops, *calls, *resumed, *(code.keys() - flows)}
        entries |= roots.keys() - targets.values()
        entries |= {a + 4 for a in interpreted | volatile}
        entries &= code.keys()
        known = self._sure_locals(code, interpreted, roots)
        leaders = {a: known[a] for a in sorted({*entries, *targets.values()})}
        return Region(
            self.mode,
            code,
            volatile,
            {a: self._variants(a) for a, i in code.items() if i == RESUME},
            frozenset(interpreted),
            leaders,
            frozenset(entries),
            frozenset(loops),
        )

    def _variants(self, address: int) -> list[int]:
        """Those that can be translated."""
        seen = {v: decode(v & 0xFFFFFFFF) for v in sorted(self.variants.get(address, ()))}
        return [v for v, i in seen.items() if is_translatable(i, self.mode) and i != RESUME]

    def _fetch(self, address: int) -> Instruction:
        return decode(self.memory.load(address, 4))

    def _walk(self, roots: Mapping[int, int]) -> tuple[dict[int, Instruction], set[int]]:
        """Follow the code that has run, and then some that has not."""
        code: dict[int, Instruction] = {}
        interpreted: set[int] = set()
        pending, guesses, room = deque(roots), self.guesses, LARGEST
        while pending and room > 0:
            address = pending.popleft()
            if address in code or address in interpreted or address >= CODE_LIMIT:
                continue
            if address in self.stop_at:
                continue
            if address not in roots:
                if self.is_entry(address):
                    continue
                if address not in self.has_run and (guesses := guesses - 1) < 0:
                    continue
            i = self._fetch(address)
            variants = self._variants(address) if address in self.volatile or i == RESUME else []
            room -= 1 + len(variants)
            if variants:
                code[address] = RESUME
            elif is_translatable(i, self.mode) and address not in self.volatile:
                code[address] = i
            else:
                interpreted.add(address)
            for successor, _ in self._successors(address, i, 0):
                if successor in self.has_run:
                    pending.appendleft(successor)
                elif successor != address + 4 or i.opcode.operation != "GO":
                    pending.append(successor)
        return code, interpreted

    def _successors(self, address: int, i: Instruction, known: int) -> Iterator[tuple[int, int]]:
        """Where control goes on to, and how many locals there are then, given `known` before."""
        operation, is_local = i.opcode.operation, self.mode.first_global > i.X
        after = max(known, i.X + 1) if i.opcode.sets_x and is_local else known
        if (to := target(address, i)) is not None:
            yield to, (after - i.X - 1) * is_local if operation == "PUSHJ" else after
        if i.opcode.is_call:
            yield address + 4, i.X if is_local else known
        elif operation in ("SAVE", "UNSAVE"):
            yield address + 4, 0
        elif operation == "PUT" and i.X == r.L:
            yield address + 4, 0 if i.z_is_register else min(known, i.z)
        elif i.tetra and (i.opcode.falls_through or operation == "GO"):
            yield address + 4, after

    def _sure_locals(
        self, code: Mapping[int, Instruction], interpreted: set[int], roots: Mapping[int, int]
    ) -> dict[int, int]:
        """A lower bound on rL at each instruction.

        Within the region it is certain. At an entry it is a guess, which is checked on the way in.
        """
        known = dict(roots)
        pending = list(roots)
        while pending:
            address = pending.pop()
            if address not in code and address not in interpreted:
                continue
            i = self._fetch(address)
            for successor, count in self._successors(address, i, known[address]):
                returns = (
                    successor == address + 4 != target(address, i) and not i.opcode.falls_through
                )
                if count < known.get(successor, 256) and not (returns and successor in roots):
                    known[successor] = count
                    pending.append(successor)
        return known
