"""Files that people take for MMIX programs, though they are neither sources nor object files."""

from __future__ import annotations

import re

from mmix.errors import Diagnostic, InputError
from mmix.files import clean_lines
from mmix.isa import STACK_SEGMENT

_GCC = "mmix-knuth-mmixware-gcc"
_ELF_FOR_MMIX = (80).to_bytes(2)  # the header's e_machine, at byte 18
_C_MAIN = re.compile(rb"^(?:int|void)\s+main\s*\(", re.MULTILINE)


def recognise(data: bytes, name: str) -> Diagnostic | None:
    """If this is such a file, say what it is and what to do with it."""
    if data.startswith(b"\x7fELF"):
        message = "this is an ELF file, and mmix runs only .mmo files and MMIXAL sources"
        hint = f"compile its source for MMIX, with `{_GCC} FILE.c -o FILE.mmo`"
        if data[18:20] == _ELF_FOR_MMIX:
            hint = f"link the program with `{_GCC}`, and without `-melf`; that makes an .mmo file"
    elif _is_dump(data):
        message = "this is a dump of memory, as `-D` writes it"
        hint = "it is for `mmmix` or `sim.mms`; give mmix the .mms or .mmo that it was made from"
    elif _is_c(data, name):
        message = "this is a C source, and mmix has no C compiler"
        hint = f"compile it with `{_GCC} FILE.c -o FILE.mmo`, and run FILE.mmo"
    else:
        return None
    return Diagnostic(message, name, hint=hint)


def _is_dump(data: bytes) -> bool:
    """Each stretch of a dump is an address, octabytes and a zero. One begins the stack segment."""
    zero = bytes(8)
    return len(data) % 8 == 0 and data.endswith(zero) and zero + STACK_SEGMENT.to_bytes(8) in data


def _is_c(data: bytes, name: str) -> bool:
    """`#include` alone proves nothing, since to MMIXAL it is a comment."""
    try:
        text = clean_lines(data[: 1 << 20], name)
    except InputError:
        return False
    has_main = b"main" in text and _C_MAIN.search(text) is not None
    return has_main or (name.lower().endswith((".c", ".cc", ".cpp")) and b"#include" in text)
