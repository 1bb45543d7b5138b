"""A source line for a fault at an address that has none, such as one in the data segment.

Neither engine keeps a history. But a jump leaves traces: GO its return address in $X, PUSHGO in
rJ, and POP has gone where rJ points. So the jumps that have run are asked which of them fits.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from mmix.errors import Diagnostic
from mmix.isa import MASK, OPCODES, Form
from mmix.machine import special as r
from mmix.machine.decoding import decode, target
from mmix.simulator import Machine


def _leads_here(machine: Machine, site: int) -> bool:
    i, here, link = decode(machine.memory.load(site, 4)), machine.location, machine.g[r.J]
    match i.opcode.operation:
        case "GO":
            z = i.Z if i.opcode.immediate else machine.register(i.Z)
            overwritten = i.X == i.Y or (i.X == i.Z and not i.opcode.immediate)
            fits = overwritten or machine.register(i.Y) + z & MASK == here
            return fits and machine.register(i.X) == site + 4
        case "PUSHGO":
            return link == site + 4
        case "POP":
            return link + 4 * (i.tetra & 0xFFFF) & MASK == here
        case "RESUME":
            return machine.g[r.W] == here
        case "GETA":
            return False
    return i.opcode.form in (Form.RELATIVE, Form.JUMP) and target(i.tetra, site) == here


def _jumps(machine: Machine) -> Iterator[int]:
    sites = sorted(machine.counts().executed.keys() & machine.image.places.keys())
    return (site for site in sites if _leads_here(machine, site))


def locate(machine: Machine, fault: Diagnostic) -> Diagnostic:
    """`fault`, just met, with the line of the jump that led to it, or else of what lies there."""
    image, here = machine.image, machine.location
    if jumps := list(_jumps(machine)):
        hint = "this jump leads there"
        if others := ", ".join(str(image.places[site].line) for site in jumps[1:6]):
            hint = f"this jump leads there, or one like it on line {others}"
        if OPCODES[machine.memory.load(jumps[0] & ~3, 1)].is_return:
            hint += "; POP returns to the address in rJ"
        return image.blame(jumps[0], fault.message, hint)
    for statement in image.statements:
        if statement.address <= here < statement.address + statement.size:
            file, line = statement.place
            return replace(fault, file=file, line=line, text=image.text(statement.place))
    return fault
