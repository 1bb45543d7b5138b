"""Running a machine one instruction at a time, for someone who watches each."""

from __future__ import annotations

from mmix.machine import Observer
from mmix.simulator.machine import Machine


class Watcher(Observer):
    """Is told of each instruction, as well as of its accesses. Override what you need."""

    def before(self) -> None:
        """The machine stands at an instruction."""

    def after(self) -> None:
        """The instruction has been counted. It may have been an illegal one, which ends the run."""


def follow(machine: Machine, watcher: Watcher, steps: int) -> None:
    """Interpret until the Halt, or for so many steps. The limit on instructions does not apply."""
    end = machine.instructions + steps
    machine.observer = watcher
    try:
        while not machine.halted and (done := machine.instructions) < end:
            watcher.before()
            try:
                machine.step()
            finally:
                if machine.instructions > done:
                    watcher.after()
    finally:
        machine.observer = None
