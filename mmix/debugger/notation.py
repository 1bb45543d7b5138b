"""Octabytes as traces and the prompt write and read them: decimal, floating, hex and string."""

from __future__ import annotations

import re
import struct
from functools import cache
from itertools import groupby

from mmix.isa import MASK, SIGN
from mmix.machine.floating import INFINITY, MAGNITUDE, STANDARD_NAN, unpack

_FRACTION = (1 << 52) - 1
_DIGITS = 22  # more than tell any two floating point numbers apart
_NAMES = {0: "0.", INFINITY: "Inf", STANDARD_NAN: "NaN"}
_CONSTANT = re.compile(
    r"(?P<sign>[-+]?)(?:(?P<nan>NaN(?P<payload>\.[0-9]+)?)|(?P<inf>Inf)"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?))"
)


def decimal(x: int) -> str:
    """x as a signed integer."""
    return str(x - 2 * (x & SIGN))


def hexadecimal(x: int) -> str:
    """x as MMIXAL writes hexadecimal."""
    return f"#{x:x}"


def string(x: int) -> str:
    """x as the operands of a BYTE statement, less its leading zeros."""
    parts = []
    data = x.to_bytes(8, "big").lstrip(b"\0")
    for visible, run in groupby(data, lambda byte: 32 <= byte < 127):
        if visible:
            parts.append(f'"{bytes(run).decode()}"')
        else:
            parts += [f"#{byte:x}" if byte else "0" for byte in run]
    return ",".join(parts) or "0"


@cache
def _ratio(tens: int, twos: int) -> tuple[int, int]:
    """The numerator and denominator of 10**tens * 2**twos."""
    return 10 ** max(0, tens) << max(0, twos), 10 ** max(0, -tens) << max(0, -twos)


def _shortest(low: int, high: int, exponent: int, closed: bool) -> tuple[str, int]:
    """The shortest decimal .ddd * 10**e between low * 2**exponent and high * 2**exponent.

    Where several last digits would do, the middle one is taken.
    """
    e = (high.bit_length() + exponent) * 30103 // 100000 + 2
    scale, unit = _ratio(_DIGITS - e, exponent)
    (least, rest), most = divmod(low * scale, unit), (high * scale - (not closed)) // unit
    last = str(most)
    first, e = str(least).zfill(len(last)), e - _DIGITS + len(last)
    k = len(last) - len(str(most - least))
    while first[:k] != last[:k]:
        k -= 1
    if closed and not rest and len(exact := first.rstrip("0")) <= k:
        return exact, e
    return f"{first[:k]}{(int(first[k]) + int(last[k]) + 1) // 2}", e


def _with_point(digits: str, e: int) -> str:
    if not len(digits) - 17 <= e <= 17:
        return f"{digits[0]}.{digits[1:]}".rstrip(".") + f"e{e - 1}"
    if e < 0:
        return "." + "0" * -e + digits
    return digits[:e].ljust(e, "0") + "." + digits[e:]


def floating(x: int) -> str:
    """x as the shortest floating constant that is read back as x."""
    sign, x = "-" if x & SIGN else "", x & MAGNITUDE
    if name := _NAMES.get(x):
        return sign + name
    if x > INFINITY:
        sign, f, e = sign + "NaN", x & _FRACTION, -52
    else:
        f, e = unpack(x)
    below = 2 if x & _FRACTION else 1  # numbers are twice as dense below a power of two
    return sign + _with_point(*_shortest(4 * f - below, 4 * f + 2, e - 2, closed=not x & 1))


FORMATS = {"!": decimal, ".": floating, "#": hexadecimal, '"': string}


def whole_number(digits: str) -> int:
    """Decimal digits, however many, modulo 2**64."""
    return int(digits[-64:] or "0") & MASK  # 2**64 divides 10**64


def _bits(text: str) -> int:
    return int.from_bytes(struct.pack(">d", float(text)), "big")


def scan_constant(text: str) -> tuple[int, str, str]:
    """The number that `text` begins with (else 0), its format `!` or `.`, and the rest."""
    match = _CONSTANT.match(text)
    if not match:
        return 0, "!", text
    sign, rest = SIGN if match["sign"] == "-" else 0, text[match.end() :]
    if match["nan"]:
        payload = _bits("1" + (match["payload"] or ".5")) - _bits("1")
        return sign | INFINITY | min(max(payload, 1), _FRACTION), ".", rest
    if match["inf"]:
        return sign | INFINITY, ".", rest
    if match["number"].isdigit():
        value = whole_number(match["number"])
        return -value & MASK if sign else value, "!", rest
    return sign | _bits(match["number"]), ".", rest
