"""A tetrabyte back to MMIXAL, by way of its opcode's form."""

from __future__ import annotations

from collections.abc import Mapping

from mmix.image import Image
from mmix.isa import DATA_SEGMENT, OPCODES, SPECIAL_REGISTERS, TRAPS, Form
from mmix.machine.decoding import target

_ROUNDING = ("", "ROUND_OFF,", "ROUND_UP,", "ROUND_DOWN,", "ROUND_NEAR,")
_HANDLES = ("StdIn", "StdOut", "StdErr")


def handle_name(handle: int) -> str:
    """StdIn, StdOut or StdErr, or else the number."""
    return _HANDLES[handle] if handle < len(_HANDLES) else str(handle)


def _operands(instruction: int, address: int, labels: Mapping[int, str]) -> str | None:
    """The operands; None if MMIXAL has no way to write these fields with this opcode."""
    code, x, y, z = instruction.to_bytes(4, "big")
    opcode = OPCODES[code]
    last = str(z) if opcode.immediate else f"${z}"
    match opcode.form:
        case Form.ARITHMETIC | Form.FLOATING | Form.MEMORY:
            return f"${x},${y},{last}"
        case Form.ROUNDED | Form.CONVERT if y < len(_ROUNDING):
            return f"${x},{_ROUNDING[y]}{last}"
        case Form.NEGATE:
            return f"${x},{y},{last}"
        case Form.MEMORY_BYTE:
            return f"{x},${y},{last}"
        case Form.WYDE:
            return f"${x},#{instruction & 0xFFFF:x}"
        case Form.RELATIVE | Form.JUMP:
            place = target(instruction, address)
            name = labels.get(place, f"#{place:x}")
            return name if opcode.form is Form.JUMP else f"${x},{name}"
        case Form.GET if not y and z < 32:
            return f"${x},{SPECIAL_REGISTERS[z]}"
        case Form.PUT if not y and x < 32:
            return f"{SPECIAL_REGISTERS[x]},{last}"
        case Form.POP:
            return f"{x},{instruction & 0xFFFF}"
        case Form.SAVE if not y and not z:
            return f"${x},0"
        case Form.UNSAVE if not x and not y:
            return f"${z}"
        case Form.NUMBER:
            return str(instruction & 0xFFFFFF)
        case Form.BYTES if opcode.name == "TRAP" and not x and y < len(TRAPS):
            return f"0,{TRAPS[y]},{handle_name(z) if y else z}"
        case Form.BYTES:
            return f"{x},{y},{z}"
    return None


def disassemble(instruction: int, address: int = 0, labels: Mapping[int, str] | None = None) -> str:
    """MMIXAL that assembles to `instruction` at `address`, such as `ADD $1,$2,3`."""
    operands = _operands(instruction, address, labels or {})
    if operands is None:
        return f"TETRA #{instruction:08x}"
    return f"{OPCODES[instruction >> 24].operation} {operands}"


def pops(image: Image) -> list[int]:
    """Where the text segment, as it is loaded, has instructions that return from a call."""
    codes = {opcode.code for opcode in OPCODES if opcode.is_return}
    text = (chunk for chunk in image.chunks if chunk.address < DATA_SEGMENT)
    return [a + 4 * k for a, data in text for k, code in enumerate(data[::4]) if code in codes]
