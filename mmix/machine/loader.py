"""What is in memory before a program starts: the image, its arguments, and its first context.

As in MMIXware, the registers get their values from an UNSAVE of that context.
"""

from __future__ import annotations

import os
from collections.abc import Sequence

from mmix.image import Chunk, Image
from mmix.isa import POOL_SEGMENT, STACK_SEGMENT
from mmix.machine import special as r

LIBRARY_START = 0xF0
"""An instruction here runs first, with the address of Main in $255."""

CONSTANTS = {
    r.K: 0xFFFF_FFFF_FFFF_FFFF,
    r.N: 0x0100_0100_0000_0000,  # version 1.0.1, and no time of manufacture, so that runs repeat
    r.T: 0x8000_0005_0000_0000,
    r.TT: 0x8000_0006_0000_0000,
    r.V: 0x369C_2004_0000_0000,
}


def _octas(*values: int) -> bytes:
    return b"".join(value.to_bytes(8) for value in values)


def arguments(argv: Sequence[str | bytes]) -> Chunk:
    """The first free address of the pool, a pointer to each argument, a zero, and the strings."""
    strings = [text + bytes(8 - len(text) % 8) for text in map(os.fsencode, argv)]
    pointers, free = [], POOL_SEGMENT + 8 * (len(strings) + 2)
    for string in strings:
        pointers.append(free)
        free += len(string)
    return Chunk(POOL_SEGMENT, _octas(free, *pointers, 0) + b"".join(strings))


def context(image: Image, argc: int) -> Chunk:
    """What SAVE would leave: $0 and $1, their number, the globals, 12 zeros, and rG."""
    values = (argc, POOL_SEGMENT + 8, 2, *image.globals, *[0] * 12, image.first_global << 56)
    return Chunk(STACK_SEGMENT, _octas(*values))
