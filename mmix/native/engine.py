"""The native engine of one machine: when it takes over from Python, and when it translates."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from mmix.errors import printable
from mmix.machine.memory.window import PAGE_BITS
from mmix.machine.processor import Processor
from mmix.machine.registers import SPILLS_IN, SPILLS_OUT
from mmix.machine.watch import Watch
from mmix.native.delays import Delays

if TYPE_CHECKING:
    from mmix.native.code import Code
    from mmix.native.regions.scheduler import Scheduler

SLICE = 1 << 21
"""The most instructions that native code does before the caller gets a turn."""
_START_INTERVAL = 32  # instructions in Python between two attempts to start native code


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
        self._next_review = delays.baseline.least
        """The Code.work at which to look for something to translate."""

    def run(self, m: Processor, most: int, watch: Watch) -> None:
        """Do from 0 to `most` instructions, none of which `watch` is about. The caller is to do
        the next one in Python."""
        self.declined += 1
        if not self.code and self.declined % _START_INTERVAL == 1:
            self._start(m)
        if m.resuming or not (code := self.code):
            return
        if watch is not code.watch or m.memory.rewritten:
            self._prepare(m, code, watch)
        least = self.delays.baseline.least
        code.run(m, min(most, SLICE, max(least, m.instructions)))
        if m.instructions >= least:  # just after a restart, the counts would mislead
            self._review(m, code)

    def before_restart(self, m: Processor) -> None:
        if code := self.code:
            watch = code.watch._replace(times=0) if code.watch.times else code.watch
            self._prepare(m, code, watch)
            self._review(m, code)
            code.settle(m)
            code.cells.clear_counts()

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
        """Make the native code ready, if Python has run for long enough."""
        delays = self.delays
        spills = m.g[SPILLS_OUT] + m.g[SPILLS_IN]
        pages = m.memory.used >> PAGE_BITS  # a large input promises a long run
        waited = self.declined + spills // 2 + pages
        delay = delays.starting if Engine.is_loaded else delays.loading
        if Engine.is_broken or waited < delay:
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

    def _review(self, m: Processor, code: Code) -> None:
        """Translate busy code, if it is time to. Regions serve neither watches nor caches."""
        if code.work < self._next_review:
            return
        self._next_review = code.work + self.delays.baseline.least // 4
        if code.watch.sees_events or m.cache:
            return
        try:
            from mmix.native.regions.scheduler import Scheduler

            self.scheduler = self.scheduler or Scheduler(code, self.delays)
            self._next_review += self.scheduler.review(m)
        except Exception as error:
            if not isinstance(error, MemoryError):
                _warn("LLVM cannot translate this program", error, "it will be interpreted")
            self._next_review = 1 << 62
