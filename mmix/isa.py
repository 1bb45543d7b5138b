"""The instruction set of MMIX: one table of opcodes, operand forms and costs.

Most operations come as a pair of opcodes. The odd one takes Z as an immediate byte (ADDI)
or points backward (BZB); MMIXAL writes both with the even one's name.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum
from typing import NamedTuple

MASK = (1 << 64) - 1
SIGN = 1 << 63

DATA_SEGMENT = 1 << 61
POOL_SEGMENT = 2 << 61
STACK_SEGMENT = 3 << 61

SPECIAL_REGISTERS = (
    *("rB", "rD", "rE", "rH", "rJ", "rM", "rR", "rBB", "rC", "rN", "rO", "rS", "rI", "rT", "rTT"),
    *("rK", "rQ", "rU", "rV", "rG", "rL", "rA", "rF", "rP", "rW", "rX", "rY", "rZ"),
    *("rWW", "rXX", "rYY", "rZZ"),
)
CONDITIONS = ("N", "Z", "P", "OD", "NN", "NZ", "NP", "EV")
TRAPS = (
    *("Halt", "Fopen", "Fclose", "Fread", "Fgets", "Fgetws", "Fwrite", "Fputs", "Fputws"),
    *("Fseek", "Ftell"),
)


class Form(Enum):
    """How an instruction's X, Y and Z are to be read."""

    ARITHMETIC = "$X,$Y,$Z|Z"
    FLOATING = "$X,$Y,$Z"
    ROUNDED = "$X,mode,$Z"
    CONVERT = "$X,mode,$Z|Z"
    NEGATE = "$X,Y,$Z|Z"
    MEMORY = "$X,$Y+$Z|Z"
    MEMORY_BYTE = "X,$Y+$Z|Z"
    WYDE = "$X,YZ"
    RELATIVE = "$X,@+YZ"
    JUMP = "@+XYZ"
    GET = "$X,special"
    PUT = "special,$Z|Z"
    POP = "X,YZ"
    SAVE = "$X,0"
    UNSAVE = "0,$Z"
    NUMBER = "XYZ"
    BYTES = "X,Y,Z"


class Opcode(NamedTuple):
    """One of the 256 opcodes. A mispredicted branch costs two oops more than `oops`."""

    code: int
    name: str
    operation: str
    """The name in MMIXAL: ADD for both ADD and ADDI."""
    form: Form
    mems: int
    oops: int
    immediate: bool = False
    backward: bool = False
    size: int = 0
    """The bytes that a load, a store or CSWAP accesses; 0 for any other."""
    is_load: bool = False
    is_store: bool = False
    """CSWAP, which has a size, counts as neither."""
    is_signed: bool = False
    """Whether a load extends the sign, or a store checks that the signed value fits."""
    condition: str = ""
    """What a branch or a conditional set tests: one of CONDITIONS."""
    is_branch: bool = False
    is_probable: bool = False
    """Whether a branch is guessed to be taken."""
    is_call: bool = False
    falls_through: bool = True
    """False where control always goes elsewhere: JMP, GO, POP, RESUME and the calls."""
    sets_x: bool = False
    """Whether $X is a result, or the hole of a call. If marginal, it becomes local first."""
    keeps_x: bool = False
    """Whether $X stays as it was when the condition fails: the conditional sets CSN to CSEV."""
    ignores_x: bool = False
    """True of SETH to SETL. The other wyde instructions have $X as an operand."""
    stores_constant: bool = False
    """Whether what is stored is the byte X, and not $X: STCO."""
    is_swap: bool = False
    is_return: bool = False
    moves_stack: bool = False
    """Whether it may renumber or discard local registers. PUT does so through rL."""


def _conditional(*prefixes: str) -> str:
    return " ".join(prefix + condition for prefix in prefixes for condition in CONDITIONS)


def _wydes(*prefixes: str) -> str:
    return " ".join(prefix + part for prefix in prefixes for part in ("H", "MH", "ML", "L"))


_CONDITIONAL = {p + c: (p, c) for p in ("B", "PB", "CS", "ZS") for c in CONDITIONS}
_SIZES = {"B": 1, "W": 2, "T": 4, "SF": 4, "HT": 4}

# Operations in the order of their opcodes, then their form, mems and oops.
_TABLE = (
    ("TRAP", Form.BYTES, 0, 5),
    ("FCMP FUN FEQL", Form.FLOATING, 0, 1),
    ("FADD", Form.FLOATING, 0, 4),
    ("FIX", Form.ROUNDED, 0, 4),
    ("FSUB", Form.FLOATING, 0, 4),
    ("FIXU", Form.ROUNDED, 0, 4),
    ("FLOT FLOTU SFLOT SFLOTU", Form.CONVERT, 0, 4),
    ("FMUL FCMPE", Form.FLOATING, 0, 4),
    ("FUNE", Form.FLOATING, 0, 1),
    ("FEQLE", Form.FLOATING, 0, 4),
    ("FDIV", Form.FLOATING, 0, 40),
    ("FSQRT", Form.ROUNDED, 0, 40),
    ("FREM", Form.FLOATING, 0, 4),
    ("FINT", Form.ROUNDED, 0, 4),
    ("MUL MULU", Form.ARITHMETIC, 0, 10),
    ("DIV DIVU", Form.ARITHMETIC, 0, 60),
    ("ADD ADDU SUB SUBU 2ADDU 4ADDU 8ADDU 16ADDU CMP CMPU", Form.ARITHMETIC, 0, 1),
    ("NEG NEGU", Form.NEGATE, 0, 1),
    ("SL SLU SR SRU", Form.ARITHMETIC, 0, 1),
    (_conditional("B", "PB"), Form.RELATIVE, 0, 1),
    (_conditional("CS", "ZS"), Form.ARITHMETIC, 0, 1),
    ("LDB LDBU LDW LDWU LDT LDTU LDO LDOU LDSF LDHT", Form.MEMORY, 1, 1),
    ("CSWAP", Form.MEMORY, 2, 2),
    ("LDUNC", Form.MEMORY, 1, 1),
    ("LDVTS", Form.MEMORY, 0, 1),
    ("PRELD PREGO", Form.MEMORY_BYTE, 0, 1),
    ("GO", Form.MEMORY, 0, 3),
    ("STB STBU STW STWU STT STTU STO STOU STSF STHT", Form.MEMORY, 1, 1),
    ("STCO", Form.MEMORY_BYTE, 1, 1),
    ("STUNC", Form.MEMORY, 1, 1),
    ("SYNCD PREST SYNCID", Form.MEMORY_BYTE, 0, 1),
    ("PUSHGO", Form.MEMORY, 0, 3),
    ("OR ORN NOR XOR AND ANDN NAND NXOR", Form.ARITHMETIC, 0, 1),
    ("BDIF WDIF TDIF ODIF MUX SADD MOR MXOR", Form.ARITHMETIC, 0, 1),
    (_wydes("SET", "INC", "OR", "ANDN"), Form.WYDE, 0, 1),
    ("JMP", Form.JUMP, 0, 1),
    ("PUSHJ GETA", Form.RELATIVE, 0, 1),
    ("PUT", Form.PUT, 0, 1),
    ("POP", Form.POP, 0, 3),
    ("RESUME", Form.NUMBER, 0, 5),
    ("SAVE", Form.SAVE, 20, 1),
    ("UNSAVE", Form.UNSAVE, 20, 1),
    ("SYNC", Form.NUMBER, 0, 1),
    ("SWYM", Form.BYTES, 0, 1),
    ("GET", Form.GET, 0, 1),
    ("TRIP", Form.BYTES, 0, 5),
)


def _describe(code: int, name: str, form: Form, mems: int, oops: int) -> Opcode:
    """The even opcode of an operation. This is the one place that reads facts out of a name."""
    is_load, is_store = mems == 1 and name[:2] == "LD", mems == 1 and name[:2] == "ST"
    size = _SIZES.get(name[2:].removesuffix("U"), 8) if mems in (1, 2) else 0
    prefix, condition = _CONDITIONAL.get(name, ("", ""))
    is_branch, is_call = prefix in ("B", "PB"), name in ("PUSHJ", "PUSHGO")
    return Opcode(
        *(code, name, name, form, mems, oops),
        size=size,
        is_load=is_load,
        is_store=is_store,
        is_signed=(is_load or is_store) and len(name) == 3,
        condition=condition,
        is_branch=is_branch,
        is_probable=prefix == "PB",
        is_call=is_call,
        falls_through=not is_call and name not in ("JMP", "GO", "POP", "RESUME"),
        sets_x=form.value.startswith("$X") and not (is_branch or is_store),
        keeps_x=prefix == "CS",
        ignores_x=name.startswith("SET"),
        stores_constant=name == "STCO",
        is_swap=name == "CSWAP",
        is_return=name == "POP",
        moves_stack=is_call or name in ("POP", "SAVE", "UNSAVE", "PUT"),
    )


def _opcodes() -> Iterator[Opcode]:
    code = 0
    for operations, form, mems, oops in _TABLE:
        for operation in operations.split():
            even = _describe(code, operation, form, mems, oops)
            yield even
            code += 1
            if form.value.endswith("|Z"):
                yield even._replace(code=code, name=operation + "I", immediate=True)
                code += 1
            elif "@" in form.value:
                yield even._replace(code=code, name=operation + "B", backward=True)
                code += 1


OPCODES = tuple(_opcodes())
BY_NAME = {opcode.name: opcode for opcode in OPCODES}
