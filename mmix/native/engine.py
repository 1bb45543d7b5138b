"""When to leave Python for the native interpreter, and when to translate busy code.

Time is reckoned in instructions, so these decisions do not depend on the computer's speed. Each
step up is taken when going without it has cost about as much time as the step will take.
"""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, NamedTuple

from mmix.errors import printable
from mmix.machine.memory.window import PAGE_BITS
from mmix.machine.processor import Processor
from mmix.machine.registers import SPILLS_IN, SPILLS_OUT
from mmix.machine.watch import Watch

if TYPE_CHECKING:
    from mmix.native.code import Code
    from mmix.native.regions.scheduler import Scheduler

SLICE = 1 << 21
"""The most instructions that native code does before the caller gets a turn."""
_PATIENCE = 32  # instructions in Python between two thoughts of leaving it


class Delays(NamedTuple):
    """How many instructions must have been interpreted before each step up."""

    starting: int = 100
    """In Python, before using an interpreter that this process has loaded already."""
    loading: int = 8000
    """In Python, before loading LLVM and looking in the cache."""
    compiling: int = 50_000
    """In Python, before compiling the interpreter because the cache does not have it."""
    translating: int = 3_000_000
    """Natively, before translating anything."""
    per_instruction: int = 140_000
    """Natively, for each of the first instructions that are to be translated."""


AUTO, EAGER = Delays(), Delays(0, 0, 0)


def _warn(failure: str, error: Exception, consequence: str) -> None:
    reason = printable(str(error).strip().partition("\n")[0]) or type(error).__name__
    print(f"warning: {failure} ({reason}), so {consequence}", file=sys.stderr)


class Engine:
    is_loaded, is_broken = False, False
    """Of the native interpreter in this process."""

    def __init__(self, delays: Delays) -> None:
        self.delays = delays
        self.code: Code | None = None
        self.scheduler: Scheduler | None = None
        self.declined = 0
        """How often it has left an instruction to Python."""
        self._due, self._loss_at_restart = delays.translating, 0

    def run(self, m: Processor, most: int, watch: Watch) -> None:
        """Do from 0 to `most` instructions, none of which `watch` is about. The caller is to do
        the next one in Python."""
        self.declined += 1
        if not self.code and self.declined % _PATIENCE == 1:
            self._start(m)
        if m.resuming or not (code := self.code):
            return
        if watch is not code.watch or m.memory.rewritten:
            self._prepare(m, code, watch)
        code.run(m, min(most, SLICE, max(self._due - code.loss, self.delays.translating)))
        if code.loss >= self._due:
            self._due = self._review(m, code)

    def before_restart(self, m: Processor) -> None:
        if code := self.code:
            self._prepare(m, code, code.watch._replace(times=0) if code.watch.times else code.watch)
            code.settle(m)
            code.cells.clear_counts()
            self._loss_at_restart = code.loss

    def after_restart(self, m: Processor) -> None:
        if self.scheduler:
            self.scheduler.drop_changed(m)

    def _prepare(self, m: Processor, code: Code, watch: Watch) -> None:
        if self.scheduler:
            self.scheduler.drop_unfit(m, watch)
        if watch != code.watch:
            code.set_watch(watch)
        code.watch = watch

    def _start(self, m: Processor) -> None:
        delays, waited = self.delays, self.declined + (m.g[SPILLS_OUT] + m.g[SPILLS_IN]) // 2
        waited += m.memory.used >> PAGE_BITS  # a large input promises a long run
        if Engine.is_broken or waited < (delays.starting if Engine.is_loaded else delays.loading):
            return
        try:
            from mmix.native import library
            from mmix.native.code import Code

            if Engine.is_loaded or waited >= delays.compiling or library.cached():
                self.code = Code(m, library.load())
                Engine.is_loaded = True
            else:
                self.delays = delays._replace(loading=delays.compiling)
        except Exception as error:  # a broken LLVM shows itself in many ways
            Engine.is_broken = True
            _warn("LLVM cannot be loaded", error, "programs will run slowly")

    def _review(self, m: Processor, code: Code) -> int:
        """Returns the loss at which to look again. Regions serve neither watches nor caches."""
        if code.watch.sees_events or m.cache:
            return code.loss + SLICE
        try:
            from mmix.native.regions.scheduler import Scheduler

            prices = self.delays.translating, self.delays.per_instruction
            self.scheduler = self.scheduler or Scheduler(code, *prices)
            return self.scheduler.review(m, code.loss - self._loss_at_restart)
        except Exception as error:
            if not isinstance(error, MemoryError):
                _warn("LLVM cannot translate this program", error, "it will be interpreted")
            return 1 << 62
