"""Cutting busy code into regions, and what can be known of them from the profile."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import NamedTuple

from mmix.isa import MASK, Form
from mmix.machine import special as r
from mmix.machine.decoding import Instruction, decode
from mmix.machine.instructions import INTEGER_OVERFLOW
from mmix.machine.memory import Memory
from mmix.machine.memory.window import PAGE
from mmix.machine.registers import Registers
from mmix.native.translations.floating import USUAL, USUAL_MASK

LARGEST_BASELINE, LARGEST_OPTIMISED = 4000, 500
"""The most instructions in a region. The time to optimise one grows faster than its size."""

_ALWAYS_INTERPRETED = ("TRAP", "TRIP", "RESUME", "SAVE", "UNSAVE")
_RARE = 256  # a way in that is taken once in so many times gets no entry
_OFTEN = 32  # a path is busy if it is taken once for so many times of the busiest
_MOST_SPARE = 50  # instructions that may be translated a second time
_MOST_CALLS = 3  # to which one POP is given a direct way back


class Mode(NamedTuple):
    """What a region takes to be constant."""

    first_global: int
    mask: int
    """Some bits of rA."""
    status: int
    """What they are."""

    @classmethod
    def of(cls, registers: Registers, code: Iterable[Instruction]) -> Mode:
        """Unless the code puts values in rA, it is assumed that floating point stays usual."""
        status = registers.g[r.A]
        forms = {(i.opcode.form, i.X) for i in code}
        is_usual = status & USUAL_MASK == USUAL and (Form.PUT, r.A) not in forms
        mask = INTEGER_OVERFLOW << 8 | (USUAL_MASK if is_usual else 0)
        return cls(registers.g[r.G], mask, status & mask)


def is_translatable(i: Instruction) -> bool:
    """False for what may change the mode, needs the totals, or would gain little."""
    if i.opcode.form is Form.GET:
        return i.Z < 32 and i.Z not in (r.I, r.U)
    if i.opcode.form is Form.PUT:
        return i.X < 32 and i.X != r.G
    return i.opcode.operation not in _ALWAYS_INTERPRETED


def target(address: int, i: Instruction) -> int | None:
    """Where a branch, JMP or PUSHJ leads."""
    jumps = i.opcode.is_branch or not i.opcode.falls_through
    is_relative = i.opcode.form in (Form.RELATIVE, Form.JUMP)
    return address + i.z & MASK if jumps and is_relative else None


def _subroutine(
    code: Mapping[int, Instruction], targets: Mapping[int, int], start: int
) -> set[int]:
    """The instructions that can be reached from `start`, stepping over calls."""
    pending, seen = [start], set()
    while pending:
        address = pending.pop()
        if address in code and address not in seen:
            seen.add(address)
            opcode = code[address].opcode
            if opcode.falls_through or opcode.is_call:
                pending.append(address + 4)
            if address in targets and not opcode.is_call:
                pending.append(targets[address])
    return seen


@dataclass(frozen=True)
class Region:
    optimised: bool
    mode: Mode
    code: Mapping[int, Instruction]
    leaders: Mapping[int, int]
    """The first address of each straight run, and how many registers are sure to be local there."""
    entries: frozenset[int]
    """The leaders that may be reached from outside, or by GO or POP."""
    joins: frozenset[int]
    """The leaders with more than one way in."""
    loops: frozenset[int]
    """The leaders that a branch or JMP goes back to."""
    calls: Mapping[int, Sequence[int]]
    """For each POP, the busiest calls that it may return from."""
    executed: Mapping[int, int]
    odds: Mapping[int, float]
    """How often each branch has been taken, roughly."""

    @property
    def spare(self) -> int:
        """How many instructions may be translated a second time."""
        return min(len(self.code), _MOST_SPARE) if self.optimised else 0

    @cached_property
    def often(self) -> int:
        """A path that has been taken so many times is worth some trouble."""
        return max(self.executed.values(), default=0) // _OFTEN

    def is_call(self, address: int) -> bool:
        return address in self.code and self.code[address].opcode.is_call

    def run_length(self, start: int) -> int:
        ends = (a for a in range(start + 4, MASK, 4) if a in self.leaders or a not in self.code)
        return (next(ends) - start) // 4

    def frame_size(self) -> int:
        """The number of local registers that the code can touch."""
        named = {0}
        for i in self.code.values():
            named.update(k for k, used in ((i.y, i.y_is_register), (i.z, i.z_is_register)) if used)
            if i.opcode.is_return:
                named.add(i.X - 1)
            elif i.opcode.form.value.startswith("$X"):
                named.add(i.X)
        return 1 + max(k for k in named if k < self.mode.first_global)


@dataclass(frozen=True)
class Profile:
    """What has been seen of a program."""

    memory: Memory
    mode: Mode
    executed: Mapping[int, int]
    taken: Mapping[int, int]
    least_locals: Mapping[int, int]
    """The least rL with which the interpreter has jumped to each address."""

    def regions(self, addresses: Collection[int], optimised: bool) -> list[Region]:
        """Cut the instructions into regions, of which each has neighbours in memory."""
        ordered = sorted(addresses)
        count = ceil(len(ordered) / (LARGEST_OPTIMISED if optimised else LARGEST_BASELINE))
        bounds = [len(ordered) * k // count for k in range(count + 1)]
        return [self._region(ordered[bounds[k] : bounds[k + 1]], optimised) for k in range(count)]

    def _fetch(self, address: int) -> Instruction:
        return decode(self.memory.load(address, 4))

    def _region(self, addresses: list[int], optimised: bool) -> Region:
        code = {address: self._fetch(address) for address in addresses}
        targets = {a: to for a, i in code.items() if (to := target(a, i)) in code}
        successors = {a + 4 for a, i in code.items() if i.opcode.falls_through}
        backward = {a: to for a, to in targets.items() if to <= a}

        entries = self._reached_from_outside(code) | set(backward.values())
        if not optimised:  # so that a subroutine can be replaced later
            entries |= {to for a, to in targets.items() if code[a].opcode.is_call}
        known = self._sure_locals(code, {entry: self._guess_locals(entry) for entry in entries})
        leaders = entries | set(targets.values())
        leaders |= {a for a in code if a not in successors or a % PAGE == 0}
        ways_in = Counter([*targets.values(), *successors])
        return Region(
            optimised,
            self.mode,
            code,
            leaders={a: known[a] for a in sorted(leaders)},
            entries=frozenset(entries),
            joins=frozenset(entries | {a for a in leaders if ways_in[a] > 1}),
            loops=frozenset(to for a, to in backward.items() if not code[a].opcode.is_call),
            calls=self._calls(code, targets) if optimised else {},
            executed={a: self.executed.get(a, 0) for a in code},
            odds={a: self._odds(a) for a, i in code.items() if i.opcode.is_branch},
        )

    def _odds(self, branch: int) -> float:
        """How often a branch has been taken. Rounding lets similar runs share a translation."""
        times = self.executed.get(branch, 0)
        share = self.taken.get(branch, 0) / times if times else 0.5
        return 0.05 + 0.9 * round(share, 1)

    def _reached_from_outside(self, code: Mapping[int, Instruction]) -> set[int]:
        """By Kirchhoff's law, what has run more often than `code` accounts for."""
        inflow = self._inflow(code)
        counts = ((address, self.executed.get(address, 0)) for address in code)
        return {a for a, times in counts if a not in inflow or _RARE * (times - inflow[a]) > times}

    def _calls(
        self, code: Mapping[int, Instruction], targets: Mapping[int, int]
    ) -> dict[int, list[int]]:
        """For each POP, the busiest calls that it may return from."""
        found: dict[int, list[int]] = {a: [] for a in code if code[a].opcode.is_return}
        calls = (a for a in targets if code[a].opcode.is_call and a + 4 in code)
        for call in sorted(calls, key=lambda a: -self.executed.get(a, 0)):
            for pop in _subroutine(code, targets, targets[call]) & found.keys():
                found[pop] = [*found[pop], call][:_MOST_CALLS]
        return found

    def _inflow(self, code: Mapping[int, Instruction]) -> Counter[int]:
        """How often each address has been reached from `code`, other than by GO or POP."""
        inflow: Counter[int] = Counter()
        for address, i in code.items():
            times = self.executed.get(address, 0)
            jumps = self.taken.get(address, 0) if i.opcode.falls_through else times
            if (to := target(address, i)) is not None:
                inflow[to] += jumps
            if i.opcode.falls_through:
                inflow[address + 4] += times - jumps
        return inflow

    def _successors(self, address: int, i: Instruction, known: int) -> Iterator[tuple[int, int]]:
        """Where control goes on to, and how many locals there are then, given `known` before."""
        is_local = self.mode.first_global > i.X
        if i.opcode.sets_x and is_local:
            known = max(known, i.X + 1)
        if i.opcode.is_call:
            known = known - i.X - 1 if is_local else 0
        elif i.opcode.form in (Form.SAVE, Form.UNSAVE):
            known = 0
        elif i.opcode.form is Form.PUT and i.X == r.L:
            known = 0 if i.z_is_register else min(known, i.z)
        if (to := target(address, i)) is not None:
            yield to, known
        if i.opcode.falls_through:
            yield address + 4, known

    def _guess_locals(self, address: int) -> int:
        """What rL has been on a jump to an address, or else on running straight there."""
        start = address
        while start not in self.least_locals and start % PAGE:
            start -= 4
        known = self.least_locals.get(start, 0)
        for earlier in range(start, address, 4):
            successors = dict(self._successors(earlier, self._fetch(earlier), known))
            known = successors.get(earlier + 4, 0)
        return known

    def _sure_locals(
        self, code: Mapping[int, Instruction], known: dict[int, int]
    ) -> dict[int, int]:
        """A lower bound on rL everywhere, given guesses at the entries, which check them."""
        pending = list(known)
        while pending:
            address = pending.pop()
            for successor, count in self._successors(address, code[address], known[address]):
                if successor in code and count < known.get(successor, 256):
                    known[successor] = count
                    pending.append(successor)
        return known
