"""What an unknown opcode was meant to be, going by its spelling and by its operands."""

from __future__ import annotations

import re

from mmix.assembler.hints import closest, example
from mmix.assembler.operations import OPERATIONS, Operation
from mmix.assembler.source import Fields
from mmix.assembler.symbols import PURE, REGISTER, SymbolTable
from mmix.assembler.syntax import split_operands
from mmix.errors import did_you_mean
from mmix.isa import BY_NAME, SPECIAL_REGISTERS

_FROM_OTHER_MACHINES = {
    **dict.fromkeys(("MOV", "MOVE", "LI"), "SET"),
    **dict.fromkeys(("NOP", "NOOP"), "SWYM"),
    **dict.fromkeys(("HALT", "HLT", "END"), "TRAP 0,Halt,0"),
    **dict.fromkeys(("RET", "RETURN"), "POP"),
    **dict.fromkeys(("LD", "LOAD"), "LDO"),
    **dict.fromkeys(("ST", "STORE"), "STO"),
    "CALL": "PUSHJ",
    "EQU": "IS",
    "ORIG": "LOC",
    "ORG": "LOC",
    "CON": "OCTA",
    "WORD": "WYDE",
    "INC": "INCL",
    "DEC": "SUB",
    "BEQ": "BZ",
    "BNE": "BNZ",
    "JZ": "BZ",
    "JNZ": "BNZ",
}
_ACCEPTS = {
    "r": {"register"},
    "p": {"byte", "number", "special"},
    "e": {"register", "byte", "number"},
    "i": {"register", "byte"},
    "a": {"number", "future"},
    "m": {"register", "number"},
}
"""For each letter of an Operation's patterns, the kinds of operand that suit it."""


def _kind(operand: str, symbols: SymbolTable) -> str | None:
    """None for an expression, which is not worked out for the sake of a hint."""
    if re.fullmatch(r"\$[0-9]+", operand):
        return "register"
    if operand.removeprefix(":") in SPECIAL_REGISTERS:
        return "special"
    if re.fullmatch(r"[0-9]{0,20}|#[0-9A-Fa-f]+", operand):
        value = int(operand[1:], 16) if operand.startswith("#") else int(operand or 0)
    elif re.fullmatch(r"[A-Za-z_:][\w:]*", operand):
        entry = symbols.entries.get(symbols.full_name(operand))
        if entry is None or entry.value.kind is not PURE:
            return "register" if entry and entry.value.kind is REGISTER else "future"
        value = entry.value.number
    else:
        return None
    return "byte" if value < 256 else "number"


def _suits(operation: Operation, kinds: list[str | None]) -> bool:
    if ("special" in kinds) != (operation.name in ("GET", "PUT")):
        return False
    patterns = operation.patterns or ["p" * len(kinds)]
    return any(
        all(not kind or kind in _ACCEPTS[c] for c, kind in zip(pattern, kinds, strict=True))
        for pattern in patterns
        if len(pattern) == len(kinds)
    )


def guess_opcode(fields: Fields, symbols: SymbolTable) -> tuple[str, str] | None:
    """The operation that is probably meant, and a hint that says so."""
    word = fields.opcode.upper()
    if word in BY_NAME:
        name = BY_NAME[word].operation
        wording = "write `{}`; the assembler chooses the immediate or backward form"
        return name, did_you_mean(name, wording)
    if word == "PREFIX:" and not fields.operands:
        return "PREFIX :", did_you_mean("PREFIX :")
    kinds = [_kind(operand, symbols) for operand in split_operands(fields.operands)]
    suited = [name for name, operation in OPERATIONS.items() if _suits(operation, kinds)]
    guess = _FROM_OTHER_MACHINES.get(word) or closest(word, suited) or closest(word, OPERATIONS)
    if guess in OPERATIONS and guess not in suited:
        wording = "did you mean {}? Check its operands: " + example(OPERATIONS[guess])
        return guess, did_you_mean(guess, wording)
    return (guess, did_you_mean(guess)) if guess else None
