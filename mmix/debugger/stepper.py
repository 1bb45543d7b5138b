"""Moves the machine on under the eye of the tracer, as far as the next reason to pause.

Instructions are stepped one at a time only where something may have to be said about them.
Everywhere else the machine runs by itself, at full speed, up to the next marked address.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from enum import IntFlag

from mmix.debugger import trace
from mmix.debugger.console import Console
from mmix.debugger.listing import Listing, statistics
from mmix.debugger.options import ALWAYS, Options
from mmix.errors import Diagnostic
from mmix.image import Place
from mmix.isa import BY_NAME, OPCODES
from mmix.machine import IllegalInstruction, Observer
from mmix.machine import special as r
from mmix.machine.instructions import RESUME_AGAIN
from mmix.machine.registers import TRIPPED
from mmix.machine.watch import Watch
from mmix.simulator import Machine

_BOOT = BY_NAME["UNSAVE"].code << 24 | 255
_MOST_OOPS = max(opcode.oops for opcode in OPCODES)
_LINES = 1000  # of a full trace, that are written together


class Mark(IntFlag):
    """What is to happen at a tetrabyte. The first four are Knuth's, and act after the event."""

    EXECUTE = 1
    WRITE = 2
    READ = 4
    TRACE = 8
    BEFORE = 16


class _Interrupted(Exception):
    pass


class Stepper(Observer):
    """The machine with its marks. Unless `booted`, the first UNSAVE is still to come."""

    def __init__(self, machine: Machine, options: Options, console: Console) -> None:
        self.machine, self.options, self.console = machine, options, console
        self.listing = Listing(machine.image, console, options.line_width)
        self.marks: dict[int, Mark] = {}
        self.booted = True
        self.fault: Diagnostic | None = None
        """The latest fault, if the machine has not moved since."""
        self._place: Place | None = None
        self._pausing = self._tracing = self._just_traced = False
        self._hit = False
        """Whether one of Knuth's breakpoints, or rI, has asked for the latest pause."""

    def restart(self) -> None:
        """Go back to before the first UNSAVE."""
        self.machine.restart(boot=False)
        self.machine.g[r.X] = _BOOT
        self.booted, self._place = False, None

    def boot(self, shown: bool = False) -> None:
        """Do the first UNSAVE, if it is still to be done."""
        if self.booted:
            return
        m = self.machine
        self._watch()
        m.resuming, m.g[r.X] = True, _BOOT
        line = trace.TraceLine(m)
        m.resuming, self.booted = False, True
        self._tracing = self._pausing = shown
        m.boot()
        self._report(lambda: trace.heading(m, _BOOT, RESUME_AGAIN) + line.describe())

    def step(self) -> None:
        """Do one instruction, and trace it."""
        if not self.booted:
            self.boot(shown=True)
            return
        self._watch()
        self._pausing, self._hit = True, False
        self._step()
        while self.machine.resuming:
            self._step()

    def proceed(
        self, checkpoints: Collection[int] = (), arrived: Callable[[], bool] = lambda: False
    ) -> None:
        """Go on to a breakpoint or the Halt, or until `arrived`, which can be only at or after one
        of the `checkpoints`."""
        m, self._pausing, self._hit = self.machine, False, False
        if not self.booted:
            self.boot()
            if self._pausing or self.waits_at_breakpoint():
                return
        self._watch()
        watch = self._describe_watch(checkpoints)
        while True:
            may_run = not (self._just_traced or m.resuming or watch.times == ALWAYS)
            if may_run and self._run(watch) and self._is_done(arrived):
                return
            self._step()
            if self._is_done(arrived):
                return
            if self._just_traced and self._trace_on(watch) and self._is_done(arrived):
                return

    def mark(self, address: int, kinds: Mark, wanted: Mark) -> None:
        """Of these `kinds` of mark, let the tetrabyte at `address` have just the `wanted` ones."""
        address &= ~3
        if mark := self.marks.pop(address, Mark(0)) & ~kinds | wanted:
            self.marks[address] = mark

    def waits_at_breakpoint(self) -> bool:
        """Whether the next instruction is one that `break` has named."""
        return bool(self.marks and self.marks.get(self.machine.pc & ~3, 0) & Mark.BEFORE)

    def is_held(self) -> bool:
        """Whether a series of steps must end here, as `c` would."""
        stopped = self.machine.halted or self.fault or self.console.interrupted
        return bool(stopped or self._hit or self.waits_at_breakpoint())

    def access(self, pc: int, address: int, size: int, is_write: bool, value: int) -> None:
        wanted, start = Mark.WRITE if is_write else Mark.READ, address & ~3
        if size > 0 and any(
            mark & wanted and start <= a < address + size for a, mark in self.marks.items()
        ):
            self._tracing = self._pausing = self._hit = True

    def spill(
        self, pc: int, address: int, is_write: bool, value: int, register: int | None
    ) -> None:
        self.access(pc, address, 8, is_write, value)
        if self.options.trace_stack:
            self._tracing = True
            if self._place:
                self.listing.show(self._place, self.options.gap)
            self.console.write(trace.spill(self.machine, address, is_write, value, register))

    def _is_done(self, arrived: Callable[[], bool]) -> bool:
        if self.machine.resuming:
            return False
        return self._pausing or self.console.interrupted or self.waits_at_breakpoint() or arrived()

    def _marked(self, kinds: Mark) -> frozenset[int]:
        return frozenset(address for address, mark in self.marks.items() if mark & kinds)

    def _describe_watch(self, checkpoints: Collection[int]) -> Watch:
        """The instructions that must be stepped."""
        return Watch(
            self._marked(Mark.EXECUTE | Mark.TRACE | Mark.BEFORE).union(checkpoints),
            times=self.options.trace_times,
            exceptions=self.options.trace_exceptions,
            spills=self.options.trace_stack,
            reads=self._marked(Mark.READ),
            writes=self._marked(Mark.WRITE),
        )

    def _watch(self) -> None:
        """Observe memory only if need be."""
        watched = any(mark & (Mark.READ | Mark.WRITE) for mark in self.marks.values())
        self.machine.observer = self if watched or self.options.trace_stack else None

    def _interval(self) -> int | None:
        """The oops left until rI pauses the run, if it ever will."""
        interval = self.machine.g[r.I] and self.machine.special(r.I)  # the totals take time to add
        return interval if 0 < interval < 1 << 62 else None

    def _run(self, watch: Watch) -> bool:
        """Pass over instructions of which nothing is to be said. False if there were none."""
        m, interval, before = self.machine, self._interval(), self.machine.instructions
        steps = interval and (interval - 1) // _MOST_OOPS
        if steps == 0 or m.pc & ~3 in watch.addresses:
            return False
        self._tracing, self.fault = False, None
        if watch.times or watch.sees_events:  # Python cannot foresee those, but native code can
            m.skip(watch, steps)
            return m.instructions != before
        try:
            m.run(self._heed, stop_at=watch.addresses, steps=steps)
        except _Interrupted:
            pass
        except IllegalInstruction as fault:
            self._place = m.image.places.get(m.location & ~3)
            self._refused(fault, fault.tetra, m.g[r.X] >> 56 if fault.resumed else None)
        self._pausing |= m.halted
        return True

    def _trace_on(self, watch: Watch) -> bool:
        """What `_step` would do, but faster, for a while in which each instruction just gets its
        line. False if there were no such instructions."""
        m, options, limit = self.machine, self.options, self.machine.limits.instructions
        adds_more = m.observer or options.statistics or options.list_source or self._interval()
        if adds_more or not watch.times:
            return False
        lines: list[str] = []
        marked, times = watch.addresses, watch.times
        try:
            try:
                for _ in range(_LINES if limit is None else min(_LINES, limit - m.instructions)):
                    is_stale = times != ALWAYS and m.frequency(m.pc) >= times
                    if is_stale or m.resuming or m.pc & ~3 in marked:
                        break
                    if (line := trace.TraceLine(m)).function:
                        break
                    m.execute(line.i, line.y, line.z)
                    lines.append(self._describe(line))
            finally:
                self.console.write("\n".join([*lines, ""]))
        except IllegalInstruction as fault:
            self._refused(fault, fault.tetra, None)
            return True
        return bool(lines)

    def _heed(self, instructions: int) -> None:
        if self.console.interrupted:
            raise _Interrupted

    def _step(self) -> None:
        m, self.fault = self.machine, None
        if not m.resuming:  # a resumed instruction is traced if its RESUME was
            mark = self.marks.get(m.pc & ~3)
            self._place = m.image.places.get(m.pc & ~3)
            if mark and Mark.EXECUTE in mark:
                self._pausing = self._hit = True
            times = self.options.trace_times
            fresh = times > 0 and (times == ALWAYS or m.frequency(m.pc) < times)
            self._tracing = self._pausing or fresh or bool(mark and Mark.TRACE in mark)
        line, interval, limit = trace.TraceLine(m), self._interval(), m.limits.instructions
        try:
            if limit is not None and m.instructions >= limit:
                m.run()  # which says that the limit is reached
            m.execute(line.i, line.y, line.z)
        except IllegalInstruction as fault:
            self._refused(fault, line.tetra, line.ropcode)
            return
        if line.function and m.observer:
            for address, size, is_write in line.transfers():
                self.access(m.location, address, size, is_write, 0)
        if interval is not None and self._interval() is None:
            self._tracing = self._pausing = self._hit = True
        self._tracing |= bool(m.exceptions & self.options.trace_exceptions)
        self._pausing |= m.halted
        if self._tracing or self._just_traced:
            self._report(lambda: self._describe(line))

    def _describe(self, line: trace.TraceLine) -> str:
        m = self.machine
        text = trace.heading(m, line.tetra, line.ropcode) + line.describe()
        if m.g[TRIPPED]:  # as in MMIXware, this may be an earlier trip that was not traced
            m.g[TRIPPED] = 0
            return f"{text}, -> #{m.pc & 0xFFFFFFFF:02x}"
        return text

    def _refused(self, fault: IllegalInstruction, tetra: int, ropcode: int | None) -> None:
        m, self.fault = self.machine, fault.diagnostics[0]
        if self.fault.line is None:
            from mmix.simulator.faults import locate

            self.fault = locate(m, self.fault)
        self._tracing = self._pausing = True
        m.halted = not (self.options.interact or self.options.interact_after_break)
        self._report(lambda: f"{trace.heading(m, tetra, ropcode)}{fault.kind} instruction!")
        self.console.warn(self.fault)

    def _report(self, text: Callable[[], str]) -> None:
        if self._tracing:
            if self._place and self.options.list_source:
                self.listing.show(self._place, self.options.gap)
            self.console.write(text() + "\n")
            if self.options.statistics or self._pausing:
                self.console.write(statistics(self.machine, self._pausing))
        elif self._just_traced:
            self.console.write(f" {'.' * 47}\n")
            self.listing.interrupt(self.options.gap)
        self._just_traced = self._tracing
