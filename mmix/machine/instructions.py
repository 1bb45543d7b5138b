"""What each instruction means.

A meaning is a function of the machine m, the instruction i, and the values y and z of its operands.
What it returns, if anything, goes to $X. Families share one function, which is given the part
that varies; MEANINGS, at the end, has the function for each opcode.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

from mmix.isa import CONDITIONS, MASK, OPCODES, SIGN, SPECIAL_REGISTERS, TRAPS, Form
from mmix.machine import floating, integer
from mmix.machine import special as r
from mmix.machine.decoding import WYDE_PARTS, Instruction
from mmix.machine.integer import Binary, fits, signed
from mmix.machine.registers import ROUNDING
from mmix.machine.state import State

Meaning: TypeAlias = Callable[[State, Instruction, int, int], int | None]
Floating: TypeAlias = Callable[..., tuple[int, int]]

# Exceptions, as in the low byte of rA; those of floating point come below them.
INTEGER_OVERFLOW, DIVIDE_CHECK, TRIP = 0x40, 0x80, 0x100
RESUME_AGAIN, RESUME_CONTINUE, RESUME_SET = range(3)

KERNEL_HINT = "kernel code needs `mmmix`, the meta-simulator of MMIXware; mmix runs user programs"
_LAST_HANDLER = 0x8F
UNCONTINUABLE = (0x4, 0x5, 0x8, 0x9, 0xA, 0xB, 0xF)  # first hex digits of opcodes


class Refusal(Exception):
    """The instruction is illegal, or is privileged; `reason` says what is wrong with it."""

    def __init__(self, reason: str, privileged: bool = False, hint: str | None = None) -> None:
        self.reason, self.privileged, self.hint = reason, privileged, hint


def _require_zero(i: Instruction, *fields: str) -> None:
    for field in fields:
        if getattr(i, field):
            raise Refusal(f"the {field} field of {i.opcode.operation} must be zero")


def _require_nonnegative(address: int) -> None:
    if address & SIGN:
        message = f"the address #{address & MASK:x} is negative, so it belongs to the system"
        raise Refusal(message, True, "check the registers that the address is made from")


def unsigned(operation: Binary, m: State, i: Instruction, y: int, z: int) -> int:
    return operation(y, z)


def may_overflow(operation: Binary, m: State, i: Instruction, y: int, z: int) -> int:
    x = operation(y, z)
    if not fits(x):
        m.exceptions |= INTEGER_OVERFLOW
    return x


def mulu(m: State, i: Instruction, y: int, z: int) -> int:
    m.g[r.H] = y * z >> 64
    return y * z


def div(m: State, i: Instruction, y: int, z: int) -> int:
    x, remainder = divmod(signed(y), signed(z)) if z else (0, y)
    m.g[r.R] = remainder & MASK
    if z == 0:
        m.exceptions |= DIVIDE_CHECK
    elif not fits(x):
        m.exceptions |= INTEGER_OVERFLOW
    return x


def divu(m: State, i: Instruction, y: int, z: int) -> int:
    high = m.g[r.D]
    x, m.g[r.R] = divmod(high << 64 | y, z) if high < z else (high, y)
    return x


def mux(m: State, i: Instruction, y: int, z: int) -> int:
    return y & m.g[r.M] | z & ~m.g[r.M]


def _floating(m: State, operation: Floating, *operands: int) -> int:
    x, exceptions = operation(*operands)
    m.exceptions |= exceptions
    return x


def _rounding(m: State, field: int) -> int:
    """The rounding mode that a Y field names; 0 names the one in rA."""
    mode = field & 3 if field else m.g[r.A] >> 16
    m.g[ROUNDING] = mode + 1
    return mode


def float_binary(operation: Floating, m: State, i: Instruction, y: int, z: int) -> int:
    return _floating(m, operation, y, z, _rounding(m, 0))


def float_unary(operation: Floating, m: State, i: Instruction, y: int, z: int) -> int:
    if y > 4:
        raise Refusal(f"{y} is not a rounding mode")
    return _floating(m, operation, z, _rounding(m, y))


def float_compare(operation: Floating, m: State, i: Instruction, y: int, z: int) -> int:
    return _floating(m, operation, y, z)


def float_near(operation: Floating, m: State, i: Instruction, y: int, z: int) -> int:
    return _floating(m, operation, y, z, m.g[r.E])


def conditional_set(
    holds: Callable[[int], bool], m: State, i: Instruction, y: int, z: int
) -> int | None:
    return z if holds(y) else None


def zero_or_set(holds: Callable[[int], bool], m: State, i: Instruction, y: int, z: int) -> int:
    return z if holds(y) else 0


def branch(holds: Callable[[int], bool], m: State, i: Instruction, y: int, z: int) -> None:
    taken = holds(m.register(i.X))
    if taken:
        m.pc = m.location + z & MASK
    m.count_guess(taken, i.opcode.is_probable)


def jmp(m: State, i: Instruction, y: int, z: int) -> None:
    m.pc = m.location + z & MASK


def geta(m: State, i: Instruction, y: int, z: int) -> int:
    return m.location + z


def go(m: State, i: Instruction, y: int, z: int) -> int:
    m.pc = y + z & MASK
    return m.location + 4


def _call(m: State, x: int, destination: int) -> None:
    m.push(x)
    m.g[r.J], m.pc = m.location + 4 & MASK, destination & MASK


def pushj(m: State, i: Instruction, y: int, z: int) -> None:
    _call(m, i.X, m.location + z)


def pushgo(m: State, i: Instruction, y: int, z: int) -> None:
    _call(m, i.X, y + z)
    m.called[m.pc & ~3] = m.called.get(m.pc & ~3, 0) + 1


def pop(m: State, i: Instruction, y: int, z: int) -> None:
    m.pop(i.X)
    m.pc = m.g[r.J] + z & MASK


def load(m: State, i: Instruction, y: int, z: int) -> int:
    value = m.load(y + z, i.opcode.size)
    _require_nonnegative(y + z)
    return signed(value, 8 * i.opcode.size) if i.opcode.is_signed else value


def ldht(m: State, i: Instruction, y: int, z: int) -> int:
    return load(m, i, y, z) << 32


def ldsf(m: State, i: Instruction, y: int, z: int) -> int:
    return floating.load_short(load(m, i, y, z))


def _store(m: State, address: int, size: int, value: int) -> None:
    m.store(address, size, value)
    _require_nonnegative(address)


def store(m: State, i: Instruction, y: int, z: int) -> None:
    x = m.register(i.X)
    if i.opcode.is_signed and not fits(signed(x), 8 * i.opcode.size):
        m.exceptions |= INTEGER_OVERFLOW
    _store(m, y + z, i.opcode.size, x)


def stht(m: State, i: Instruction, y: int, z: int) -> None:
    _store(m, y + z, 4, m.register(i.X) >> 32)


def stsf(m: State, i: Instruction, y: int, z: int) -> None:
    _store(m, y + z, 4, _floating(m, floating.store_short, m.register(i.X), m.g[r.A] >> 16))


def stco(m: State, i: Instruction, y: int, z: int) -> None:
    _store(m, y + z, 8, i.X)


def cswap(m: State, i: Instruction, y: int, z: int) -> int:
    old = m.load(y + z, 8)
    if equal := old == m.g[r.P]:
        m.store(y + z, 8, m.register(i.X))
    else:
        m.count_access(y + z)  # it costs two mems either way
    m.g[r.P] = old
    _require_nonnegative(y + z)
    return equal


def get(m: State, i: Instruction, y: int, z: int) -> int:
    _require_zero(i, "Y")
    if i.Z >= 32:
        raise Refusal(f"there is no special register number {i.Z}")
    return m.special(i.Z)


def put(m: State, i: Instruction, y: int, z: int) -> None:
    _require_zero(i, "Y")
    put_special(m, i.X, z)


def put_special(m: State, number: int, value: int) -> None:
    """Do what PUT does, or refuse as it does."""
    g = m.g
    if number >= 32:
        raise Refusal(f"there is no special register number {number}")
    if r.C <= number <= r.V:
        message = f"a program cannot change {SPECIAL_REGISTERS[number]}"
        if number in (r.N, r.O, r.S):
            raise Refusal(message)
        raise Refusal(message, True, KERNEL_HINT)
    if number == r.A and value >> 18:
        raise Refusal(f"#{value:x} does not fit in the 18 bits of rA")
    if number == r.G:
        if not max(32, g[r.L]) <= value <= 255:
            raise Refusal(f"rG must be from {max(32, g[r.L])} to 255, not {value}")
        for k in range(value, g[r.G]):
            g[k] = 0
    g[number] = min(value, g[r.L]) if number == r.L else value


def save(m: State, i: Instruction, y: int, z: int) -> int:
    if m.g[r.G] > i.X:
        raise Refusal(f"SAVE needs a global register, and ${i.X} is not one")
    _require_zero(i, "Y", "Z")
    return m.save()


def unsave(m: State, i: Instruction, y: int, z: int) -> None:
    _require_zero(i, "X", "Y")
    m.unsave(z)


def trip(m: State, i: Instruction, y: int, z: int) -> None:
    m.exceptions |= TRIP


def resume(m: State, i: Instruction, y: int, z: int) -> None:
    if (i.X, i.Y, i.Z) == (0, 0, 1):
        raise Refusal("RESUME 1 is for the operating system", hint=KERNEL_HINT)
    _require_zero(i, "X", "Y", "Z")
    g = m.g
    m.pc = g[r.W]
    if g[r.X] & SIGN:
        return
    ropcode, _, _, _, code, x, _, _ = g[r.X].to_bytes(8)
    if ropcode > RESUME_SET:
        raise Refusal(f"rX has the unknown ropcode {ropcode}")
    cannot_continue = ropcode == RESUME_CONTINUE and code >> 4 in UNCONTINUABLE
    if cannot_continue or OPCODES[code].name == "RESUME":
        raise Refusal(f"{OPCODES[code].name}, in rX, cannot be resumed with ropcode {ropcode}")
    if ropcode != RESUME_AGAIN and g[r.L] <= x < g[r.G]:
        raise Refusal(f"the instruction in rX would set the marginal register ${x}")
    m.resuming = True


def trap(m: State, i: Instruction, y: int, z: int) -> None:
    unknown = f"TRAP {i.X},{i.Y},{i.Z} is not a call that the simulator knows"
    if i.X or len(TRAPS) <= i.Y:
        raise Refusal(unknown, True)
    g = m.g
    g[r.WW], g[r.XX], g[r.YY], g[r.ZZ] = m.pc, SIGN | i.tetra, y, z
    if i.Y:
        g[255] = m.system.call(i.Y, i.Z, g[255], m.memory)
    elif i.Z == 0:
        m.halted = True
    elif i.Z == 1 and m.location <= _LAST_HANDLER:
        m.system.warn_of_trip(m.location, g[r.W] - 4 & MASK)
    else:
        raise Refusal(unknown, True, "a program ends with `TRAP 0,Halt,0`")
    g[r.BB] = g[255]


def sync(m: State, i: Instruction, y: int, z: int) -> None:
    if (number := i.tetra & 0xFFFFFF) > 3:
        reason, is_privileged = f"a program may use only SYNC 0 to 3, not SYNC {number}", number < 8
        raise Refusal(reason, is_privileged, KERNEL_HINT if is_privileged else None)


def ldvts(m: State, i: Instruction, y: int, z: int) -> None:
    raise Refusal("LDVTS is for the operating system", True, KERNEL_HINT)


def nothing(m: State, i: Instruction, y: int, z: int) -> None:
    """SWYM, and the hints to caches, of which there are none."""


def _by_operation() -> dict[str, Meaning]:
    table: dict[str, Meaning] = {op.operation: load for op in OPCODES if op.is_load}
    table |= {op.operation: store for op in OPCODES if op.is_store}
    table |= {
        meaning.__name__.upper(): meaning
        for meaning in (
            *(mulu, div, divu, mux, jmp, geta, go, pushgo, pushj, pop, ldht, ldsf, stht, stsf),
            *(stco, cswap, get, put, save, unsave, trip, resume, trap, sync, ldvts),
        )
    }
    table |= {name: partial(unsigned, f) for name, f in integer.UNSIGNED.items()}
    table |= {name: partial(may_overflow, f) for name, f in integer.SIGNED.items()}
    for condition in CONDITIONS:
        holds = integer.HOLDS[condition]
        table["B" + condition] = table["PB" + condition] = partial(branch, holds)
        table["CS" + condition] = partial(conditional_set, holds)
        table["ZS" + condition] = partial(zero_or_set, holds)
    for part in WYDE_PARTS:
        table["SET" + part] = lambda m, i, y, z: z
        table |= {"INC" + part: table["ADDU"], "OR" + part: table["OR"]}
        table["ANDN" + part] = table["ANDN"]
    unary = [op.operation for op in OPCODES if op.form in (Form.ROUNDED, Form.CONVERT)]
    for family, names in (
        (float_binary, ("FADD", "FSUB", "FMUL", "FDIV", "FREM")),
        (float_compare, ("FCMP", "FUN", "FEQL")),
        (float_near, ("FCMPE", "FUNE", "FEQLE")),
        (float_unary, unary),
    ):
        table |= {name: partial(family, getattr(floating, name.lower())) for name in names}
    return table | dict.fromkeys(("SWYM", "PRELD", "PREGO", "PREST", "SYNCD", "SYNCID"), nothing)


MEANINGS = tuple(map(_by_operation().__getitem__, (opcode.operation for opcode in OPCODES)))
