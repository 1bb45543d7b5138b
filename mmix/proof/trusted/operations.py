"""The value that an instruction computes from its operands, as a term.

Operands and results are integers from 0 to 2^64-1. Where there is no linear term for a result,
it is None, which stands for any octabyte at all.
"""

from __future__ import annotations

import re

from mmix.isa import MASK, SIGN
from mmix.machine import integer
from mmix.proof.trusted.terms import Term, negation, within

WORD = 1 << 64

_PURE = integer.UNSIGNED | integer.SIGNED  # overflow only sets a bit of rA, which is never read
_FACTORS = {"2ADDU": 2, "4ADDU": 4, "8ADDU": 8, "16ADDU": 16}
_WYDE = re.compile("(SET|INC|OR|ANDN)(?:H|MH|ML|L)")


def plain_name(operation: str) -> str:
    """INCL is an ADDU, ORH an OR, and so on."""
    match = _WYDE.fullmatch(operation)
    return operation if match is None else match[1].replace("INC", "ADDU")


def is_arithmetic(operation: str) -> bool:
    """Whether it sets $X, and changes nothing else but rA, rH and rR."""
    return plain_name(operation) in (*_PURE, "SET", "MULU", "DIV", "DIVU", "MUX")


def signed(x: Term, bits: int = 64) -> Term:
    return ("ite", ("<", x, 1 << bits - 1), x, ("-", x, 1 << bits))


def unsigned(x: Term) -> Term:
    """For -2^64 ≤ x < 2^64."""
    return ("ite", ("<", x, 0), ("+", x, WORD), x)


def total(y: Term, z: Term) -> Term:
    return unsigned(("-", ("+", y, z), WORD))


def bits(x: Term, low: int, count: int) -> Term:
    """The number in `count` bits of x, above the lowest `low`."""
    shifted = ("div", x, 1 << low) if low else x
    return ("mod", shifted, 1 << count) if low + count < 64 else shifted


def holds(condition: str, x: Term) -> Term:
    """What a branch or a conditional set tests."""
    tests: dict[str, Term] = {
        "N": ("<=", SIGN, x),
        "Z": ("=", x, 0),
        "P": within(1, x, SIGN),
        "OD": ("=", ("mod", x, 2), 1),
    }
    if condition in tests:
        return tests[condition]
    return negation(tests["OD" if condition == "EV" else condition[1:]])


def _masked(x: Term, mask: int) -> Term:
    if mask.bit_count() > 32:
        return ("-", x, _masked(x, MASK ^ mask))
    runs = re.finditer("1+", f"{mask:064b}"[::-1])
    return ("+", 0, 0, *[("*", 1 << r.start(), bits(x, r.start(), len(r[0]))) for r in runs])


def _comparison(y: Term, z: Term) -> Term:
    return ("ite", ("<", y, z), MASK, ("ite", ("=", y, z), 0, 1))


def _with_constant(name: str, y: Term, z: int) -> Term | None:
    match name:
        case "MUL" | "MULU":
            return ("mod", ("*", z, y), WORD)
        case "SL" | "SLU":
            return ("mod", ("*", 1 << min(z, 64), y), WORD)
        case "DIV" if 0 < z < SIGN:
            return unsigned(("div", signed(y), z))
        case "SRU":
            return ("div", y, 1 << min(z, 64))
        case "SR":
            return unsigned(("div", signed(y), 1 << min(z, 64)))
        case "AND":
            return _masked(y, z)
        case "ANDN":
            return _masked(y, MASK ^ z)
        case "OR":
            return ("+", z, _masked(y, MASK ^ z))
        case "XOR":
            return ("-", ("+", y, z), ("*", 2, _masked(y, z)))
    return None


def result(operation: str, y: Term, z: Term) -> Term | None:
    """What an arithmetic operation puts in $X."""
    name = plain_name(operation)
    if name == "SET":
        return z
    if name in _PURE and isinstance(y, int) and isinstance(z, int):
        return _PURE[name](y, z) & MASK
    if z == 0 and name in ("OR", "ADD", "ADDU"):
        return y
    if name in _FACTORS:
        return ("mod", ("+", ("*", _FACTORS[name], y), z), WORD)
    match name:
        case "ADD" | "ADDU":
            return total(y, z)
        case "SUB" | "SUBU" | "NEG" | "NEGU":
            return unsigned(("-", y, z))
        case "CMPU":
            return _comparison(y, z)
        case "CMP":
            return _comparison(signed(y), signed(z))
        case "ODIF":
            return ("ite", ("<", y, z), 0, ("-", y, z))
    if isinstance(y, int) and name in ("MUL", "MULU", "AND", "OR", "XOR"):
        y, z = z, y
    return _with_constant(name, y, z) if isinstance(z, int) else None
