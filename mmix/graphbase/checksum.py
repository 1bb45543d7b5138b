"""The checksum that guards the Stanford GraphBase's .dat and .gb files."""

from __future__ import annotations

import string
from collections.abc import Iterable

import numpy as np

_PRIME = (1 << 30) - 83
_ALPHABET = (
    string.digits
    + string.ascii_uppercase
    + string.ascii_lowercase
    + "_^~&@,;.:?!%#$+-*/|\\<=>()[]{}`'\" \n"
).encode()
_CODES = bytes(_ALPHABET.index(c) if c in _ALPHABET else 127 for c in range(256))


def checksum(lines: Iterable[bytes]) -> int:
    """The checksum of lines given without their ends. Those that begin with * do not count.

    Each character doubles the sum and adds its code. So the kth bits of all the codes, read as
    one long binary number, contribute 2^k times that number.
    """
    text = b"\n".join([*(line for line in lines if not line.startswith(b"*")), b""])
    codes = np.frombuffer(text.translate(_CODES), np.uint8)
    planes = (np.packbits(codes >> k & 1).tobytes() for k in range(7))
    padding = -len(codes) % 8
    return sum(int.from_bytes(bits) >> padding << k for k, bits in enumerate(planes)) % _PRIME
