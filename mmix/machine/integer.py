"""Integer operations, as pure functions of octabytes.

Operands are unsigned. A result may be any Python integer: the machine keeps its low 64 bits,
and for the operations in SIGNED it reports an overflow if that loses anything.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial

from mmix.isa import CONDITIONS, SIGN

Binary = Callable[[int, int], int]


def signed(x: int, bits: int = 64) -> int:
    """The two's complement number that has this pattern of `bits` bits."""
    return x - (x >> bits - 1 << bits)


def fits(value: int, bits: int = 64) -> bool:
    """Whether a signed number can be held in so many bits."""
    return value >> bits - 1 in (0, -1)


def _compare(y: int, z: int) -> int:
    return (y > z) - (y < z)


def _scaled_sum(factor: int, y: int, z: int) -> int:
    return factor * y + z


def _difference(bits: int, y: int, z: int) -> int:
    """y - z in each field of so many bits, or zero where that is negative."""
    field = (1 << bits) - 1
    return sum(max(0, (y >> at & field) - (z >> at & field)) << at for at in range(0, 64, bits))


def _matrix_product(add: Binary, y: int, z: int) -> int:
    """Each byte of the result combines those bytes of y that the same byte of z selects."""
    x = 0
    for k in range(8):
        x = add(x, (y >> 8 * k & 0xFF) * (z >> k & 0x0101010101010101))
    return x


SIGNED: dict[str, Binary] = {
    "ADD": lambda y, z: signed(y) + signed(z),
    "SUB": lambda y, z: signed(y) - signed(z),
    "NEG": lambda y, z: signed(y) - signed(z),
    "MUL": lambda y, z: signed(y) * signed(z),
    "SL": lambda y, z: signed(y) << min(z, 64),
}

UNSIGNED: dict[str, Binary] = {
    "ADDU": operator.add,
    "SUBU": operator.sub,
    "NEGU": operator.sub,
    **{f"{factor}ADDU": partial(_scaled_sum, factor) for factor in (2, 4, 8, 16)},
    "CMP": lambda y, z: _compare(y ^ SIGN, z ^ SIGN),
    "CMPU": _compare,
    "SLU": lambda y, z: y << min(z, 64),
    "SR": lambda y, z: signed(y) >> min(z, 64),
    "SRU": lambda y, z: y >> min(z, 64),
    "OR": operator.or_,
    "ORN": lambda y, z: y | ~z,
    "NOR": lambda y, z: ~(y | z),
    "XOR": operator.xor,
    "AND": operator.and_,
    "ANDN": lambda y, z: y & ~z,
    "NAND": lambda y, z: ~(y & z),
    "NXOR": lambda y, z: ~(y ^ z),
    **{f"{unit}DIF": partial(_difference, 8 << k) for k, unit in enumerate("BWTO")},
    "SADD": lambda y, z: (y & ~z).bit_count(),
    "MOR": partial(_matrix_product, operator.or_),
    "MXOR": partial(_matrix_product, operator.xor),
}

_TESTS: tuple[Callable[[int], bool], ...] = (
    lambda x: x >= SIGN,
    lambda x: x == 0,
    lambda x: 0 < x < SIGN,
    lambda x: x & 1 == 1,
    lambda x: x < SIGN,
    lambda x: x != 0,
    lambda x: not 0 < x < SIGN,
    lambda x: x & 1 == 0,
)
HOLDS = dict(zip(CONDITIONS, _TESTS, strict=True))
