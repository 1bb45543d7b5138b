"""The trace of one instruction, worked out from the machine's state before and after it.

The machine knows nothing of tracing. A `TraceLine` notes the operands before the step; afterwards
its properties fill in the opcode's template, and only those that the template names are computed.
A full trace has millions of lines, so each template is compiled into a function.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, lru_cache

from mmix.debugger.disassembler import handle_name
from mmix.debugger.formats import COPY, TEMPLATES
from mmix.debugger.notation import decimal, floating
from mmix.isa import MASK, OPCODES, SIGN, SPECIAL_REGISTERS, TRAPS
from mmix.machine import integer
from mmix.machine import special as r
from mmix.machine.instructions import RESUME_AGAIN, RESUME_SET, TRIP
from mmix.machine.registers import ROUNDING
from mmix.simulator import Machine

_INDENT = " " * 13
_SHOW_THEIR_OWN_L = ("PUSHJ", "PUSHGO", "POP", "UNSAVE", "PUT")
_THREE_ARGUMENTS = ("Fopen", "Fread", "Fgets", "Fgetws", "Fwrite")
_floating = lru_cache(maxsize=1 << 10)(floating)
_STYLES = {
    "": "{%s}",
    "d": "{(%s ^ SIGN) - SIGN}",
    "h": "#{hex(%s & MASK)[2:]}",
    "f": "{floating(%s)}",
    "p": "{%s:016x}",
}


@cache
def _compiled(template: str) -> Callable[[TraceLine], str]:
    """The template as an f-string about a TraceLine."""
    from string import Formatter

    source = ""
    for text, field, style, _ in Formatter().parse(template):
        source += text.replace("\\", "\\\\").replace("{", "{{").replace("}", "}}")
        if field in SPECIAL_REGISTERS:
            source += _STYLES[style or ""] % f"line.machine.g[{SPECIAL_REGISTERS.index(field)}]"
        elif field:
            source += _STYLES[style or ""] % f"line.{'i.X' if field == 'X' else field}"
    names = {"SIGN": SIGN, "MASK": MASK, "floating": _floating}
    function: Callable[[TraceLine], str] = eval(f'lambda line: f"{source}"', names)
    return function


@lru_cache(maxsize=1 << 16)
def _plain_heading(location: int, tetra: int) -> str:
    return f". {location:016x}: {tetra:08x} ({OPCODES[tetra >> 24].name}) "


@lru_cache(maxsize=1 << 16)
def _register_name(k: int, index: int | None) -> str:
    return f"${k}=g[{k}]" if index is None else f"${k}=l[{index}]"


def heading(machine: Machine, tetra: int, ropcode: int | None) -> str:
    """How the line for the instruction just done begins; `ropcode` is given if it was resumed."""
    location = machine.location
    if ropcode is None:
        return str(machine.frequency(location)).rjust(10) + _plain_heading(location, tetra)
    name = OPCODES[tetra >> 24].name
    if ropcode == RESUME_AGAIN:
        what = f"{tetra:08x} ({name})"
    elif ropcode == RESUME_SET:
        what = f"..{tetra >> 16 & 0xFF:02x}..rZ (SET)"
    else:
        what = f"{tetra >> 16:04x}rYrZ ({name})"
    return f"{'':11}({location:016x}: {what}) "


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


class TraceLine:
    """Made just before a step, and read just after it."""

    ropcode: int | None = None
    function: str | None = None
    """That of a TRAP."""
    pair: tuple[int, ...] = ()
    """The second and third arguments of a TRAP that has them."""

    def __init__(self, machine: Machine) -> None:
        self.machine, g = machine, machine.g
        i, self.y, self.z = machine.fetch()
        self.i, self.tetra = i, i.tetra
        if i.opcode.size or i.opcode.condition:
            self.b = machine.register(i.X)
        self.old_rL, self.old_rO, self.old_rP = g[r.L], g[r.O], g[r.P]
        if machine.resuming:
            self.ropcode, self.tetra = g[r.X] >> 56, g[r.X] & 0xFFFFFFFF
        if i.tetra >> 8 < len(TRAPS):
            self.function, self.argument = TRAPS[i.Y], g[255]
            if self.function in _THREE_ARGUMENTS:
                self.pair = tuple(machine.memory.load(g[255] + k, 8) for k in (0, 8))

    def describe(self) -> str:
        """What the instruction did."""
        m, opcode = self.machine, self.i.opcode
        is_copy = not self.z & 0xFFFFFFFF and opcode.name in ("ORI", "ADDUI")
        text = _compiled(COPY if is_copy else TEMPLATES[opcode.code])(self)
        if m.g[r.L] != self.old_rL and opcode.operation not in _SHOW_THEIR_OWN_L:
            text = f"rL={m.g[r.L]}, {text}"
        if m.exceptions and m.exceptions != self._trip():
            text += f", rA=#{m.g[r.A]:05x}"
        return text

    def _trip(self) -> int:
        """The exception that caused a trip, or 0."""
        enabled = self.machine.exceptions & (self.machine.g[r.A] >> 8 & 0xFF | TRIP)
        return 1 << enabled.bit_length() >> 1

    def _rounding(self) -> int:
        """As in MMIXware, STSF has the brackets of the latest operation that rounded."""
        g = self.machine.g
        return g[ROUNDING] - 1 if g[ROUNDING] else g[r.A] >> 16

    @property
    def left(self) -> str:
        return "([^_"[self._rounding()]

    @property
    def right(self) -> str:
        return ")]^_"[self._rounding()]

    @property
    def x(self) -> int:
        m, k = self.machine, self.i.X
        return m.g[r.B] if k == 255 and self._trip() else m.register(k)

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
        return _register_name(k, None if k >= m.g[r.G] else (m.g[r.O] >> 3) + k & m.ring_mask)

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
        return f"M8[#{self.w & MASK:x}]=#{self.b:x}" if self.x else f"rP=#{self.octa:x}"

    @property
    def put(self) -> str:
        if self.i.X != r.L:
            return f"{SPECIAL_REGISTERS[self.i.X]} = {decimal(self.z)} = #{self.z:x}"
        wanted = f"#{self.z:x}" if self.z >> 32 else self.z
        return f"rL = min(rL,{wanted}) = {self.machine.g[r.L]}"

    @property
    def call(self) -> str:
        if self.function == "Halt":
            return f"Halt({self.i.Z})"
        arguments, first = [handle_name(self.i.Z)], self.argument
        if self.pair:
            arguments.append(f"M8[#{first:x}]=#{self.pair[0]:x}")
            arguments.append(f"M8[#{first + 8 & MASK:x}]={decimal(self.pair[1])}")
        elif self.function not in ("Fclose", "Ftell"):
            arguments.append(decimal(first) if self.function == "Fseek" else f"#{first:x}")
        return f"$255 = {self.function}({','.join(arguments)}) = {decimal(self.machine.g[255])}"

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
