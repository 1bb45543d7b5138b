"""Taking a tetrabyte apart. Both engines find an instruction's operands here."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from mmix.isa import MASK, OPCODES, Form, Opcode

WYDE_PARTS = ("H", "MH", "ML", "L")

_Y_IS_REGISTER = (Form.ARITHMETIC, Form.FLOATING, Form.MEMORY, Form.MEMORY_BYTE)


@dataclass(frozen=True, slots=True)
class Instruction:
    """`y` and `z` are the operands themselves, unless they are the numbers of registers.

    A wyde instruction has $X as y, and its shifted wyde as z. A relative address is z bytes on
    from the instruction.
    """

    tetra: int
    opcode: Opcode
    X: int
    Y: int
    Z: int
    y: int
    z: int
    y_is_register: bool
    z_is_register: bool


@lru_cache(maxsize=1 << 16)
def decode(tetra: int) -> Instruction:
    code, x, y, z = fields = tetra.to_bytes(4)
    opcode = OPCODES[code]
    form = opcode.form
    y_is_register = form in _Y_IS_REGISTER
    z_is_register = "$Z" in form.value and not opcode.immediate
    if form is Form.WYDE:
        y, y_is_register, z = x, True, (tetra & 0xFFFF) << 48 - 16 * (code & 3)
    elif form in (Form.RELATIVE, Form.JUMP):
        span = 1 << (24 if form is Form.JUMP else 16)
        z = 4 * (tetra % span - span * opcode.backward)
    elif form is Form.POP:
        z = 4 * (tetra & 0xFFFF)
    elif opcode.operation in ("TRAP", "TRIP"):
        y_is_register = z_is_register = True
    return Instruction(tetra, opcode, x, fields[2], fields[3], y, z, y_is_register, z_is_register)


def target(instruction: int, address: int) -> int:
    """Where the relative address of a branch, JMP, PUSHJ or GETA at `address` points."""
    return address + decode(instruction).z & MASK
