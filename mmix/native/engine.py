"""When to translate, and the passing of control between the interpreter and native code.

The engine interprets, and notes where jumps arrive. Under `auto` it translates from a place that
has become hot, provided that the ledger allows: translation may use up a quarter of the time
spent interpreting, and half of the time that native code has saved. Time is reckoned in
interpreted instructions, so a run makes the same decisions on any computer.
"""

from __future__ import annotations

import sys
from collections.abc import Collection, Container, Mapping
from functools import cache
from typing import TYPE_CHECKING

from mmix.errors import printable
from mmix.machine import special as r
from mmix.machine.instructions import INTEGER_OVERFLOW
from mmix.machine.processor import Processor

if TYPE_CHECKING:
    from mmix.native.code import Code
    from mmix.native.region import Region

SLICE = 2000
"""The most instructions that are interpreted before the caller gets a turn."""
_NATIVE_SLICE = 1 << 23

_WARM_UP = 8000  # instructions before LLVM is loaded
_HOT, _WARM = 40, 4  # arrivals that start a region, and that join one
_ALLOWANCE = 20_000  # what may be spent on trust
_REGION_COST, _INSTRUCTION_COST = 3000, 150
_GUESSES = 40  # instructions that have never run, in a region
_ENTRY_COST = 2  # of going into native code and back
_PATIENCE = 100  # what entering may lose, before the rest of a slice is interpreted
_CROSSINGS = 30_000_000  # jumps between regions, before they are translated anew as one

_LANDED, _REFUSED = range(2)


@cache
def _native_code() -> type[Code] | None:
    try:
        from mmix.native.code import Code
    except Exception as error:  # a broken LLVM shows itself in many ways
        reason = printable(str(error).strip().partition("\n")[0])
        message = f"LLVM cannot be loaded ({reason}), so programs will run slowly"
        print(f"warning: {message}", file=sys.stderr)
        return None
    return Code


class Engine:
    """`eager` is `--engine native`: translate at first sight, whatever it costs."""

    def __init__(self, eager: bool) -> None:
        self.code: Code | None = None
        self._eager = eager
        self._entries: Mapping[int, Collection[int]] = {}
        self._visits: dict[int, int] = {}
        """Arrivals that native code did not take up, by address."""
        self._locals: dict[int, int] = {}
        """The least rL seen on such an arrival."""
        self._has_run: set[int] = set()
        self._volatile: set[int] = set()
        self._stop_at: Container[int] = ()
        self._hopeless: set[int] = set()
        self._once_hot: set[int] = set()
        self._most_crossings = _CROSSINGS
        self._interpreted = self._native = self._spent = self._gain = 0
        self._idle_until = 0 if eager else _WARM_UP

    def set_stops(self, m: Processor, stop_at: Container[int]) -> None:
        """Keep these addresses out of native code, so that a run can stop at them."""
        self._stop_at = stop_at
        if stop_at and (code := self.code):
            doomed = [one for one in code.installed if any(a in stop_at for a in one.region.code)]
            if doomed:
                code.drop(m, doomed)

    def advance(self, m: Processor, most: int) -> None:
        """Run for a moment: at most `most` instructions, and not past a Halt or a stop."""
        end, stop_at = m.instructions + most, self._stop_at
        if m.instructions == 0 and m.pc not in self._entries:
            self._arrive(m)
        pause = min(end, m.instructions + _NATIVE_SLICE)
        self._gain = max(self._gain, 0)
        for _ in range(SLICE):
            if m.pc & ~3 in stop_at and not m.resuming:
                break
            code, done = self.code, False
            if m.pc in self._entries and code and self._gain > -_PATIENCE and not m.resuming:
                fuel = min(pause, end - code.overshoot - 1) - m.instructions
                done = fuel >= 0 and self._run_native(m, code, fuel)
            if not done:
                m.step()
                self._interpreted += 1
                if m.pc != m.location + 4 and m.pc not in self._entries:
                    self._arrive(m)
            if m.halted or m.instructions >= pause:
                break
        if self.code and self.code.crossings > self._most_crossings:
            self._most_crossings *= 8
            self.code.drop(m, self.code.installed)

    def before_restart(self, m: Processor) -> None:
        self._has_run.update(m.executed)
        if self.code:
            self._drop_rewritten(m, self.code)
            self.code.clear_counts()

    def after_restart(self, m: Processor) -> None:
        """Drop the translations of any code that the program had written for itself."""
        if not self.code:
            return
        m.memory.rewritten.clear()
        read = m.memory.read
        stale = [
            one
            for one in self.code.installed
            if any(read(at, len(data)) != data for at, data in one.stretches.items())
        ]
        if stale:
            self.code.drop(m, stale)

    def _run_native(self, m: Processor, code: Code, fuel: int) -> bool:
        """Run natively from m.pc, and say whether any instruction was done."""
        if m.memory.rewritten:
            self._drop_rewritten(m, code)
        mode = m.g[r.G] | m.g[r.A] & INTEGER_OVERFLOW << 8
        if (compiled := code.entries.get(m.pc, {}).get(mode)) is None:
            self._arrive(m)
            return False
        before = m.instructions
        outcome = code.run(m, mode, compiled, fuel)
        done = m.instructions - before
        self._native += done
        self._gain = min(self._gain + done - _ENTRY_COST, _PATIENCE)
        if outcome == _REFUSED or (outcome == _LANDED and m.pc not in self._entries):
            self._arrive(m)
        return done > 0

    def _arrive(self, m: Processor) -> None:
        """Control has come to a place where native code did not take over."""
        pc = m.pc
        self._visits[pc] = heat = self._visits.get(pc, 0) + 1
        if m.g[r.L] < self._locals.get(pc, 256):
            self._locals[pc] = m.g[r.L]
        if self._interpreted < self._idle_until or pc in self._hopeless or m.resuming:
            return
        if not m.memory.is_code(pc):
            heat = _HOT if self._eager else max(heat, m.executed.get(pc, 0))
        if heat >= _HOT and pc not in self._stop_at:
            self._translate(m)

    def _translate(self, m: Processor) -> None:
        if self.code and m.memory.rewritten:
            self._drop_rewritten(m, self.code)
        region = self._choose_region(m)
        if m.pc not in region.code:
            self._hopeless.add(m.pc)
        if not region.code or not self._afford(region):
            return
        if self.code is None:
            if (make := _native_code()) is None:
                self._idle_until = sys.maxsize
                return
            self.code = make(m)
            self._entries = self.code.entries
        self.code.install(m, region)
        for address in region.code.keys() & self._visits.keys():
            if self._visits.pop(address) >= _WARM:
                self._once_hot.add(address)

    def _choose_region(self, m: Processor) -> Region:
        """It starts at m.pc, and takes in the other warm places that have no translation."""
        from mmix.native.region import LARGEST, Mode, Survey

        mode, has_run, entries = Mode.of(m), self._has_run, self._entries
        has_run.update(m.executed)
        warm = [a for a, visits in self._visits.items() if visits >= _WARM or a in self._once_hot]
        warm.sort(key=self._visits.__getitem__, reverse=True)
        warm += self._once_hot
        roots = [m.pc, *(a for a in warm if not m.memory.is_code(a))][:LARGEST]
        survey = Survey(
            m.memory,
            mode,
            has_run=has_run,
            volatile=self._volatile,
            stop_at=self._stop_at,
            is_entry=lambda address: mode.number in entries.get(address, ()),
            guesses=LARGEST if self._eager else _GUESSES,
        )
        return survey.region({a: self._locals[a] for a in roots if a % 4 == 0})

    def _afford(self, region: Region) -> bool:
        """Charge the ledger for a region, or else wait until it could be."""
        cost = _REGION_COST + _INSTRUCTION_COST * len(region.code)
        shortfall = self._spent + cost - _ALLOWANCE - self._interpreted // 4 - self._native // 2
        if shortfall > 0 and not self._eager:
            self._idle_until = self._interpreted + min(4 * shortfall, 2 * cost)
            return False
        self._spent += cost
        return True

    def _drop_rewritten(self, m: Processor, code: Code) -> None:
        """An instruction that has been stored into is interpreted from then on."""
        if rewritten := m.memory.rewritten:
            self._volatile |= rewritten
            code.drop(m, [one for one in code.installed if rewritten & one.region.code.keys()])
            rewritten.clear()
