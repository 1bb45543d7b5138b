"""Finding a moment of a long run at full speed. To go back is to run again from the start.

The searches are generators. They yield the time that they have reached, so that whoever drives
them can show progress, or give up.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Generator
from contextlib import suppress
from typing import TypeVar

from mmix.debugger.disassembler import pops
from mmix.debugger.frames import call_sites, is_call
from mmix.errors import Fault, LimitExceeded
from mmix.machine import special as r
from mmix.machine.registers import SPILLS_IN, SPILLS_OUT
from mmix.simulator import Machine

T = TypeVar("T")
Search = Generator[int, None, T]

_SLICE = 1 << 13  # instructions; a browser's Python does them in a sixth of a second
_FIRST_SLICE = 32


def next_slice(machine: Machine) -> int:
    """How many instructions to run before the next pause. Only fast engines get far.

    A spill of the register stack takes about as long as an instruction, and one call can make 255.
    """
    time = machine.instructions + 1
    work = time + machine.g[SPILLS_IN] + machine.g[SPILLS_OUT]
    if work < _SLICE:
        return time + _FIRST_SLICE
    return max(_SLICE, work >> 8) * time // work + 1


def _stands_at(machine: Machine, addresses: Collection[int]) -> bool:
    return machine.pc & ~3 in addresses and not machine.resuming


def _run(machine: Machine, time: int, stops: Collection[int] = ()) -> Search[bool]:
    """Run until `time`, and say whether the machine stands at one of `stops` before that."""
    while machine.instructions < time and not machine.halted:
        if _stands_at(machine, stops):
            return True
        steps = min(time - machine.instructions, next_slice(machine))
        machine.run(steps=steps, stop_at=stops)
        yield machine.instructions
    return False


class Seeker:
    """Has a machine of its own, which `start` makes anew whenever it has gone too far."""

    def __init__(self, start: Callable[[], Machine]) -> None:
        self._start = start
        self._machine: Machine | None = None

    def go_to(self, time: int) -> Search[Machine]:
        """The machine after so many instructions."""
        if self._machine is None or self._machine.instructions > time:
            self._machine = self._start()
        yield from _run(self._machine, time)
        return self._machine

    def forward(self, time: int, end: int, breakpoints: Collection[int], out: bool) -> Search[int]:
        """The first time after `time` at which a breakpoint is next, or else `end`.

        With `out`, the return from the routine that is running at `time` is a stop too.
        """
        machine = yield from self.go_to(time)
        level = machine.g[r.O] if out else 0
        returns = _return_addresses(machine) if out else set()
        stops = {*breakpoints, *returns}
        with suppress(Fault, LimitExceeded):  # the run ends there
            while machine.instructions < end and not machine.halted:
                machine.step()
                if machine.g[r.O] >= level:
                    yield from _run(machine, end, stops)
                if _stands_at(machine, breakpoints) or machine.g[r.O] < level:
                    return machine.instructions
        return end

    def back(self, time: int, breakpoints: Collection[int]) -> Search[int]:
        """The last time before `time` at which a breakpoint is next, or else 0.

        A first run finds the last slice in which one was executed, and a second one stops there.
        """
        machine = yield from self.go_to(0)
        hits, last_slice = 0, range(0)
        while breakpoints and (before := machine.instructions) < time and not machine.halted:
            machine.run(steps=min(time - before, next_slice(machine), _SLICE))
            yield machine.instructions
            if (total := sum(map(machine.frequency, breakpoints))) > hits:
                hits, last_slice = total, range(before, machine.instructions)
        machine = yield from self.go_to(last_slice.start)
        found = 0
        while (yield from _run(machine, last_slice.stop, breakpoints)):
            found = machine.instructions
            machine.step()
        return found

    def back_out(self, time: int, earliest: int) -> Search[int]:
        """When the call that is open at `time` was about to be made, or else `earliest`.

        It is looked for in ever longer intervals, from `time` back.
        """
        machine = yield from self.go_to(time)
        level, length = machine.g[r.O], _SLICE
        calls = {pc for pc in machine.counts().executed if is_call(machine, pc)}
        while time > earliest:
            start, found = max(time - length, earliest), None
            machine = yield from self.go_to(start)
            while (yield from _run(machine, time, calls)):
                if machine.g[r.O] < level:
                    found = machine.instructions
                machine.step()
                yield machine.instructions
            if found is not None:
                return found
            time, length = start, 4 * length
        return earliest


def _return_addresses(machine: Machine) -> set[int]:
    """Where to look whether the running routine has returned: after its call, or at any POP."""
    returns = pops(machine.image)
    if (site := next(call_sites(machine), None)) is None:
        return set(returns)
    return {site + 4 + 4 * machine.memory.load(pop + 2, 2) for pop in returns}
