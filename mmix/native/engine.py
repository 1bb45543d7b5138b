"""The passing of control between the interpreter and native code.

The engine interprets, and notes where jumps arrive. It translates from a place that has become
hot, provided that the budget allows. The first translation is compiled quickly; one that goes on
to do much work is compiled again with care.
"""

from __future__ import annotations

import sys
from collections.abc import Collection, Container, Mapping
from functools import cache
from typing import TYPE_CHECKING

from mmix.errors import printable
from mmix.machine.processor import Processor
from mmix.native.compile_budget import ENTRY_COST, CompileBudget, is_ripe
from mmix.native.history import History
from mmix.native.region import LARGEST, Return, mode_number

if TYPE_CHECKING:
    from mmix.native.code import Code

SLICE = 2000
"""The most instructions that are interpreted before the caller gets a turn."""
_NATIVE_SLICE = 1 << 19

_HOT = 40  # arrivals that start a region
_GUESSES = 40  # instructions that have never run, in a region
_PATIENCE = 100  # what entering may lose, before the rest of a slice is interpreted
_MISSES, _EAGER_MISSES = 200, 3  # of new variants, before they are translated


@cache
def _native_code() -> type[Code] | None:
    try:
        from mmix.native.code import Code
        from mmix.native.llvm import initialise

        initialise()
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
        self.budget = CompileBudget(eager, llvm_is_loaded="mmix.native.code" in sys.modules)
        self._eager = eager
        self._looking = self._unable = False
        self._history = History()
        self._entries: Mapping[int, Collection[int]] = {}
        self._stop_at: Container[int] = ()
        self._hopeless: set[int] = set()
        self._gain = self._next_review = 0

    def set_stops(self, m: Processor, stop_at: Container[int]) -> None:
        """Keep these addresses out of native code, so that a run can stop at them."""
        self._stop_at = stop_at
        if stop_at and self.code:
            self.code.drop(m, lambda one: any(a in stop_at for a in one.region.code))

    def advance(self, m: Processor, most: int) -> None:
        """Run for a moment: at most `most` instructions, and not past a Halt or a stop."""
        end = m.instructions + most
        self._looking = not (self._unable or self.budget.is_saving_up())
        if m.instructions == 0 and m.pc not in self._entries:
            self._arrive(m)
        pause, turns = min(end, m.instructions + _NATIVE_SLICE), SLICE
        self._gain = max(self._gain, 0)
        while turns > 0 and not m.halted and m.instructions < pause:
            if m.pc & ~3 in self._stop_at and not m.resuming:
                break
            code, done = self.code, False
            if m.pc in self._entries and code and self._gain > -_PATIENCE and not m.resuming:
                fuel = min(pause, end - code.overshoot - 1) - m.instructions
                done = fuel >= 0 and self._run_native(m, code, fuel)
            turns -= done or self._interpret(m, min(turns, pause - m.instructions))
        if self.code and self.budget.saved > self._next_review:
            self._review(m, self.code)

    def before_restart(self, m: Processor) -> None:
        self._history.has_run.update(m.executed)
        if self.code:
            self._drop_rewritten(m, self.code)
            self.code.clear_counts()

    def after_restart(self, m: Processor) -> None:
        """Drop the translations of any code that the program had written for itself."""
        if self.code:
            self.code.drop(m, lambda one: one.differs_from(m.memory))

    def _interpret(self, m: Processor, most: int) -> int:
        """Do from 1 to `most` instructions, as far as native code or a stop; return how many."""
        entries, variants, stop_at = self._entries, self._history.variants, self._stop_at
        count = 0
        while count < most:
            count += 1
            if m.pc in variants and self.code and not m.resuming:
                self._note_variant(m, self.code)
            m.step()
            if (pc := m.pc) != m.location + 4 and pc not in entries:
                self._arrive(m)
                entries = self._entries
            if pc in entries or m.halted or (stop_at and pc & ~3 in stop_at):
                break
        self.budget.interpreted += count
        return count

    def _run_native(self, m: Processor, code: Code, fuel: int) -> bool:
        """Run natively from m.pc. False if the interpreter is to do the next instruction."""
        if m.memory.rewritten:
            self._drop_rewritten(m, code)
        if (compiled := code.entries.get(m.pc, {}).get(mode := mode_number(m))) is None:
            self._arrive(m)
            return False
        before = m.instructions
        outcome = code.run(m, mode, compiled, fuel)
        done = m.instructions - before
        self.budget.saved += done - ENTRY_COST
        self._gain = min(self._gain + done - ENTRY_COST, _PATIENCE)
        if outcome > Return.REFUSED:
            if done <= fuel and m.pc not in self._stop_at:
                self._help_out(m)
            return True
        if outcome == Return.REFUSED or m.pc not in self._entries:
            self._arrive(m)
        return done > 0

    def _help_out(self, m: Processor) -> None:
        """Do an instruction that native code has given up. It may want to come back after it."""
        self._interpret(m, 1)
        if m.pc == m.location + 4 and m.pc not in self._entries and not m.halted:
            self._arrive(m)

    def _arrive(self, m: Processor) -> None:
        """Control has come to a place where native code did not take over."""
        pc, heat = m.pc, self._history.arrive(m)
        if not self._looking or pc in self._hopeless or m.resuming:
            return
        if not m.memory.is_code(pc):
            heat = _HOT if self._eager else max(heat, m.executed.get(pc, 0))
        if heat >= _HOT and pc not in self._stop_at:
            self._translate(m)

    def _translate(self, m: Processor) -> None:
        if self.code:
            self._drop_rewritten(m, self.code)
        mode, entries = mode_number(m), self._entries
        region = self._history.choose_region(
            m,
            self._stop_at,
            is_entry=lambda address: mode in entries.get(address, ()),
            guesses=LARGEST if self._eager else _GUESSES,
        )
        if m.pc not in region.code:
            self._hopeless.add(m.pc)
        if not region.code:
            return
        if not self.budget.afford(region.size):
            self._looking = False
            return
        if self.code is None:
            if (make := _native_code()) is None:
                self._looking, self._unable = False, True
                return
            self.code = make(m)
            self._entries = self.code.entries
        self.code.install(m, region)
        self._history.note_translation(region)

    def _review(self, m: Processor, code: Code) -> None:
        """Join regions that keep jumping to each other, and improve those that work hard."""
        self._next_review = self.budget.saved + 2 * _NATIVE_SLICE
        quick = sum(one.region.size for one in code.installed if one.module)
        optimised = sum(one.region.size for one in code.installed if not one.module)
        if self.budget.afford_merging(quick, optimised, code.crossings):
            code.drop(m, lambda one: True)
        code.optimise(m, is_ripe)

    def _note_variant(self, m: Processor, code: Code) -> None:
        if self._history.note_variant(m, _EAGER_MISSES if self._eager else _MISSES):
            self._hopeless.discard(m.pc)
            code.drop(m, lambda one: m.pc in one.region.code or m.pc in one.region.interpreted)

    def _drop_rewritten(self, m: Processor, code: Code) -> None:
        """An instruction that has been stored into is never again taken to be constant."""
        if rewritten := m.memory.rewritten:
            self._history.note_rewriting(rewritten)
            code.drop(m, lambda one: not rewritten.isdisjoint(one.region.code))
            rewritten.clear()
