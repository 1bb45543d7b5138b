"""The chain of subroutine calls, read from the register stack.

The stack tells exactly how large each frame is, but MMIX leaves it to the program where to keep
rJ. So a frame's return address is looked for, first in its own registers, then in rJ, then in the
global registers: it is an address just after a PUSHJ or PUSHGO that has run, and that pushes as
many registers as the frame below has.
"""

from __future__ import annotations

from collections.abc import Iterator

from mmix.isa import DATA_SEGMENT, OPCODES, STACK_SEGMENT
from mmix.machine import special as r
from mmix.simulator import Machine


def is_call(machine: Machine, address: int) -> bool:
    """Whether `address` holds a PUSHJ or PUSHGO."""
    return OPCODES[machine.memory.load(address & ~3, 1)].is_call


def _entry(machine: Machine, address: int) -> int:
    """An octabyte of the register stack, wherever it is at present."""
    spilled = address < machine.g[r.S]
    return machine.memory.load(address, 8) if spilled else machine.local(address >> 3)


def _returns_to(machine: Machine, address: int, pushed: int) -> bool:
    site = address - 4
    if not (0 <= site < DATA_SEGMENT and site % 4 == 0 and is_call(machine, site)):
        return False
    x = machine.memory.load(site + 1, 1)
    return (x == pushed or x >= machine.g[r.G]) and machine.frequency(site) > 0


def call_sites(machine: Machine) -> Iterator[int | None]:
    """The address of each call still open, innermost first; None where it is not to be found."""
    g = machine.g
    base, size, spare = g[r.O], g[r.L], [g[r.J], *g[g[r.G] : 256]]
    while base > STACK_SEGMENT:
        pushed = _entry(machine, base - 8)
        if pushed > 255:  # a context that SAVE left, or a stack that UNSAVE has moved
            return
        own = [_entry(machine, base + 8 * k) for k in range(size)]
        found = next((a for a in own + spare if _returns_to(machine, a, pushed)), None)
        yield None if found is None else found - 4
        base, size = base - 8 * (pushed + 1), pushed
        spare = [address for address in spare if address != found]
