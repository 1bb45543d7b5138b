"""What may stand in the opcode field, and the operands that each operation takes."""

from __future__ import annotations

from typing import NamedTuple

from mmix.isa import OPCODES, Form


class Operation(NamedTuple):
    """A machine operation, an alias, or (without a form) a pseudo-operation."""

    name: str
    patterns: tuple[str, ...]
    """A letter for each operand, in each number of operands that is allowed; none for a list.

    r: a register; p: a pure number; e: either; i: either, and a number makes the opcode immediate;
    a: a relative address; m: a register, or an address that a base register reaches.
    """
    example: str
    alignment: int = 1
    form: Form | None = None
    code: int = 0


_FORMS = {
    Form.ARITHMETIC: ("rri", "$1,$2,$3"),
    Form.FLOATING: ("rrr", "$1,$2,$3"),
    Form.ROUNDED: ("rr rpr", "$1,$2"),
    Form.CONVERT: ("ri rpi", "$1,$2"),
    Form.NEGATE: ("ri rpi", "$1,0,$2"),
    Form.MEMORY: ("rm rri", "$1,$2,8"),
    Form.MEMORY_BYTE: ("pm pri", "7,$2,8"),
    Form.WYDE: ("rp", "$1,1000"),
    Form.RELATIVE: ("ra", "$1,Label"),
    Form.JUMP: ("a", "Label"),
    Form.GET: ("rp", "$1,rJ"),
    Form.PUT: ("pi", "rJ,$1"),
    Form.POP: ("p pp", "1,0"),
    Form.SAVE: ("rp", "$255,0"),
    Form.UNSAVE: ("r pr", "$255"),
    Form.NUMBER: ("p", "0"),
    Form.BYTES: ("e ee eee", "0,Halt,0"),
}
_PSEUDO = (
    Operation("IS", ("e",), "$1"),
    Operation("LOC", ("e",), "#100"),
    Operation("PREFIX", ("p",), "Sort:"),
    Operation("GREG", ("p",), "@"),
    Operation("LOCAL", ("r",), "$40"),
    Operation("BSPEC", ("e",), "1"),
    Operation("ESPEC", ("p",), ""),
    *(Operation(name, (), "0", 1 << k) for k, name in enumerate(("BYTE", "WYDE", "TETRA", "OCTA"))),
)


def _operations() -> dict[str, Operation]:
    table = {operation.name: operation for operation in _PSEUDO}
    for opcode in OPCODES:
        if opcode.name == opcode.operation:
            patterns, example = _FORMS[opcode.form]
            table[opcode.name] = Operation(
                opcode.name, tuple(patterns.split()), example, 4, opcode.form, opcode.code
            )
    table["PUSHJ"] = table["PUSHJ"]._replace(patterns=("ea",))
    table["PUSHGO"] = table["PUSHGO"]._replace(patterns=("em", "eri"))
    table["SET"] = table["SETL"]._replace(name="SET", patterns=("re",))
    table["LDA"] = table["LDO"]._replace(name="LDA", example="$1,Label", code=table["ADDU"].code)
    return table


OPERATIONS = _operations()
UNLABELLED = frozenset({"PREFIX", "LOCAL", "BSPEC", "ESPEC"})
"""These ignore a label."""
SPECIAL_MODE = frozenset(operation.name for operation in _PSEUDO) - {"LOC", "BSPEC"}
"""These may follow BSPEC."""
