"""The trace of one instruction, worked out from the machine's state before and after it.

The machine knows nothing of tracing. A `Line` notes the operands before the step; afterwards its
properties fill in the opcode's template, and only those that the template names are computed.
"""

from __future__ import annotations

from mmix.debugger import notation
from mmix.debugger.disassembler import handle_name
from mmix.debugger.formats import COPY, TEMPLATES
from mmix.isa import BY_NAME, MASK, OPCODES, SPECIAL_REGISTERS, TRAPS
from mmix.machine import integer
from mmix.machine import special as r
from mmix.machine.decoding import decode
from mmix.machine.instructions import RESUME_AGAIN, RESUME_SET, TRIP
from mmix.simulator import Machine

_INDENT = " " * 13
_BRACKETS = ("()", "[]", "^^", "__")  # by rounding mode
_SHOW_THEIR_OWN_L = ("PUSHJ", "PUSHGO", "POP", "UNSAVE", "PUT")
_THREE_ARGUMENTS = ("Fopen", "Fread", "Fgets", "Fgetws", "Fwrite")
_STYLES = {
    "d": notation.decimal,
    "h": notation.hexadecimal,
    "f": notation.floating,
    "p": "{:016x}".format,
}


class _Octa(int):
    """An octabyte that knows the styles of the templates."""

    def __format__(self, style: str) -> str:
        return _STYLES[style](self & MASK)


def heading(machine: Machine, tetra: int, ropcode: int | None) -> str:
    """How the line for the instruction just done begins; `ropcode` is given if it was resumed."""
    name, place = OPCODES[tetra >> 24].name, f"{machine.location:016x}:"
    if ropcode is None:
        return f"{machine.frequency(machine.location):10}. {place} {tetra:08x} ({name}) "
    if ropcode == RESUME_AGAIN:
        what = f"{tetra:08x} ({name})"
    elif ropcode == RESUME_SET:
        what = f"..{tetra >> 16 & 0xFF:02x}..rZ (SET)"
    else:
        what = f"{tetra >> 16:04x}rYrZ ({name})"
    return f"{'':11}({place} {what}) "


def spill(machine: Machine, address: int, is_write: bool, value: int, register: int | None) -> str:
    """The line for an octabyte that the register stack has moved."""
    if register is None:
        name = f"l[{address >> 3 & machine.ring_mask}]"
    elif register == r.G:
        name = "(rG,rA)"
    else:
        name = SPECIAL_REGISTERS[register] if register < 32 else f"g[{register}]"
    if is_write:
        return f"{_INDENT}M8[#{address:016x}]={name}=#{value:016x}, rS+=8\n"
    motion = "" if register == r.G else "rS-=8, "
    return f"{_INDENT}{motion}{name}=M8[#{address:016x}]=#{value:016x}\n"


class Line:
    """Made just before a step, and read just after it."""

    def __init__(self, machine: Machine) -> None:
        self.machine = m = machine
        g = m.g
        self.ropcode = g[r.X] >> 56 if m.resuming else None
        self.tetra = g[r.X] & 0xFFFFFFFF if m.resuming else m.memory.load(m.pc, 4)
        self.i = i = decode(self.tetra)
        if self.ropcode == RESUME_SET:
            self.i = i = decode(BY_NAME["ORI"].code << 24 | i.X << 16)
            self.y, self.z = g[r.Z], 0
        elif self.ropcode:
            self.y, self.z = g[r.Y], g[r.Z]
        else:
            self.y = m.register(i.y) if i.y_is_register else i.y
            self.z = m.register(i.z) if i.z_is_register else i.z
        self.b = m.register(i.X)
        self.old_rL, self.old_rO, self.old_rP, self.argument = g[r.L], g[r.O], g[r.P], g[255]
        self.left, self.right = "()"
        self.function = TRAPS[i.Y] if self.tetra >> 16 == 0 and len(TRAPS) > i.Y else None
        self.pair: tuple[int, ...] = ()
        """The second and third arguments of a TRAP that has them."""
        if self.function in _THREE_ARGUMENTS:
            self.pair = tuple(m.memory.load(self.argument + k, 8) for k in (0, 8))

    def rounding(self) -> int | None:  # transitional
        op = self.i.opcode
        rounds = "mode" in op.form.value or op.name in ("FADD", "FSUB", "FMUL", "FDIV", "FREM")
        return self.machine.g[259] - 1 if rounds else None

    def describe(self, rounding: int) -> str:
        """What the instruction did, with the brackets of the given rounding mode."""
        m, opcode = self.machine, self.i.opcode
        self.left, self.right = _BRACKETS[rounding][0], _BRACKETS[rounding][1]
        is_copy = opcode.name in ("ORI", "ADDUI") and not self.z & 0xFFFFFFFF
        text = (COPY if is_copy else TEMPLATES[opcode.code]).format_map(self)
        if m.g[r.L] != self.old_rL and opcode.operation not in _SHOW_THEIR_OWN_L:
            text = f"rL={m.g[r.L]}, {text}"
        if m.exceptions != self._trip():
            text += f", rA=#{m.g[r.A]:05x}"
        return text

    def __getitem__(self, field: str) -> object:
        if field == "X":
            return self.i.X
        value = self.machine.special(field) if field in SPECIAL_REGISTERS else getattr(self, field)
        return _Octa(value) if isinstance(value, int) else value

    def _trip(self) -> int:
        """The exception that caused a trip, or 0."""
        enabled = self.machine.exceptions & (self.machine.g[r.A] >> 8 & 0xFF | TRIP)
        return 1 << enabled.bit_length() >> 1

    @property
    def x(self) -> int:
        moved_by_trip = self.i.X == 255 and self._trip()
        return self.machine.g[r.B] if moved_by_trip else self.machine.register(self.i.X)

    @property
    def w(self) -> int:
        return self.y + self.z & ~7

    @property
    def octa(self) -> int:
        return self.machine.memory.load(self.w, 8)

    @property
    def last(self) -> int:
        return self.y + self.z + self.i.X

    @property
    def top(self) -> int:
        return self.z & ~7

    @property
    def target(self) -> int:
        return self.machine.location + self.z

    @property
    def plus(self) -> str:
        return f"+{self.z}" if self.z else ""

    @property
    def without(self) -> str:
        return f"\\{self.z}" if self.z else ""

    @property
    def special(self) -> str:
        return SPECIAL_REGISTERS[self.i.Z]

    @property
    def lhs(self) -> str:
        m, k = self.machine, self.i.X
        return f"${k}=g[{k}]" if k >= m.g[r.G] else f"${k}=l[{(m.g[r.O] >> 3) + k & m.ring_mask}]"

    @property
    def hole(self) -> str:
        index = (self.machine.g[r.O] >> 3) - 1 & self.machine.ring_mask
        return f"l[{index}]={self.machine.local(index)}, "

    @property
    def plug(self) -> str:
        """How POP filled the hole, if the hole is local afterwards."""
        m = self.machine
        if m.g[r.L] < (self.old_rO - m.g[r.O] & MASK) >> 3:
            return ""
        index = (self.old_rO >> 3) - 1 & m.ring_mask
        return f"l[{index}]=#{m.local(index):x}, "

    @property
    def verdict(self) -> str:
        opcode = self.i.opcode
        taken = integer.HOLDS[opcode.condition](self.b)
        answer = f" Yes, -> #{self.machine.pc:x}" if taken else " No"
        return answer if taken == opcode.is_probable else answer + " (bad guess)"

    @property
    def swap(self) -> str:
        return f"M8[{_Octa(self.w):h}]=#{self.b:x}" if self.x else f"rP=#{self.octa:x}"

    @property
    def put(self) -> str:
        if self.i.X != r.L:
            return f"{SPECIAL_REGISTERS[self.i.X]} = {_Octa(self.z):d} = #{self.z:x}"
        return f"rL = min(rL,{_Octa(self.z):{'h' if self.z >> 32 else 'd'}}) = {self['rL']:d}"

    @property
    def call(self) -> str:
        if self.function == "Halt":
            return f"Halt({self.i.Z})"
        arguments, first = [handle_name(self.i.Z)], _Octa(self.argument)
        if self.pair:
            arguments.append(f"M8[{first:h}]=#{self.pair[0]:x}")
            arguments.append(f"M8[{_Octa(first + 8):h}]={_Octa(self.pair[1]):d}")
        elif self.function not in ("Fclose", "Ftell"):
            arguments.append(f"{first:d}" if self.function == "Fseek" else f"{first:h}")
        return f"$255 = {self.function}({','.join(arguments)}) = {_Octa(self.machine.g[255]):d}"

    def transfers(self) -> list[tuple[int, int, bool]]:
        """The address, size and direction (True for a write) of what a TRAP touched in memory."""
        result = integer.signed(self.machine.g[255])
        width = 2 if self.function in ("Fgetws", "Fputws") else 1
        if not self.pair:
            is_string = self.function in ("Fputs", "Fputws")
            return [(self.argument, width * (result + 1), False)] if is_string else []
        buffer, size = self.pair
        if self.function == "Fopen":
            size = self.machine.memory.read(buffer, 4096).find(0) + 1
        else:
            size = size + result if self.function in ("Fread", "Fwrite") else width * (result + 1)
        fills = self.function not in ("Fopen", "Fwrite")
        return [(self.argument & ~7, 16, False), (buffer, size, fills)]
