"""Whole numbers as people write them, and the text of files that hold them."""

from __future__ import annotations

import os
import re
import sys
from decimal import Decimal
from operator import index
from typing import Any

from mmix.errors import InputError
from mmix.files import read_bytes
from mmix.graphbase.formats.graph_file import GraphFile, unpacked
from mmix.graphbase.read_options import ReadOptions
from mmix.inputs.arrays.array import MAX_KEYS

MAX_FILE_BYTES = 1 << 28

_DECIMAL = re.compile(r"[-+]?\d{1,40}(_\d{3}){0,6}(\.\d{0,40})?([eE][-+]?\d{1,3})?", re.ASCII)
_POWER = re.compile(r"(\d{1,19})(?:\^|\*\*)(\d{1,2})", re.ASCII)


def octabyte(value: Any) -> int:
    """A Python value as a signed 64-bit number. ValueError says why it is none."""
    try:
        number = index(value)
    except TypeError:
        raise ValueError(f"`{repr(value)[:40]}` is not an integer") from None
    if not -(1 << 63) <= number < 1 << 63:
        shown = number if number.bit_length() < 200 else "a number"
        raise ValueError(f"{shown} does not fit in a signed octabyte")
    return number


def is_number(text: str) -> bool:
    return bool(_DECIMAL.fullmatch(text.replace("−", "-")))


def whole_number(text: str) -> int:
    """Such as -7, 0xff, 1_000, 10^6, or 503.0 and 5.03e+02 as numpy saves them."""
    plain = text.replace("−", "-")
    if len(plain) < 19 and plain.isascii() and plain.removeprefix("-").isdigit():
        return int(plain)
    if re.fullmatch(r"[-+]?0[xX][0-9a-fA-F]{1,40}", plain):
        return octabyte(int(plain, 16))
    if power := _POWER.fullmatch(plain):
        return octabyte(int(power[1]) ** int(power[2]))
    if not _DECIMAL.fullmatch(plain):
        raise ValueError(f"`{text[:40]}` is not a number")
    if (value := Decimal(plain)) != int(value):
        raise ValueError(f"{text} is not a whole number")
    digits = len(value.as_tuple().digits)
    if "e" in plain.lower() and abs(value) > 1 << 53 and 3 < digits <= value.adjusted():
        raise ValueError(f"{text} has been rounded, and has lost its last digits")
    return octabyte(int(value))


def names_a_file(spec: str | os.PathLike[str]) -> bool:
    return not isinstance(spec, str) or spec == "-" or os.path.lexists(spec)


def origin(spec: object) -> str | None:
    """What an error calls the file, or the text, that it was found in."""
    return (
        str(spec).strip().partition("\n")[0][:80] if isinstance(spec, str | os.PathLike) else None
    )


def read_text(spec: str | os.PathLike[str], options: ReadOptions) -> str:
    """The text of a file of numbers, without any skipped lines; `-` is standard input."""
    name = os.fspath(spec)
    if spec == "-":
        data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
        if len(data) > MAX_FILE_BYTES:
            raise InputError(f"a file of numbers may have at most {MAX_FILE_BYTES:,} bytes")
    else:
        data = read_bytes(name, MAX_FILE_BYTES, "a file of numbers")
    data = unpacked(data, name, MAX_FILE_BYTES, MAX_KEYS)
    return GraphFile(data, name, options).text


def refuse_graph_options(options: ReadOptions, takes: str) -> None:
    reason = f"is for graphs, and this program takes {takes}"
    options.refuse(("undirected", "input_format"), reason)
