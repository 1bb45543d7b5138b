"""The constants of Knuth's object format, which MMIXware's mmixal.w specifies."""

from __future__ import annotations

from mmix.errors import Diagnostic, InputError

ESCAPE = 0x98
"""The first byte of a tetrabyte that instructs the loader. The second is one of these lopcodes."""
QUOTE, LOC, SKIP, FIXO, FIXR, FIXRX, FILE, LINE, SPEC, PRE, POST, STAB, END = range(13)
MAGIC = bytes((ESCAPE, PRE))
SIGNATURE = MAGIC + b"\1"
"""With the version; the magic alone could be a source's first label and a tab."""
QUOTATION = bytes((ESCAPE, QUOTE, 0, 1))

MAX_FILES = 256
MAX_FILE_NAME = 4 * 255
MAX_LINE_NUMBER = 0xFFFF
MAX_SYMBOL_LENGTH = 998
"""The longest name that MMIXware's mmixal and mmotype have room for."""
MAX_OBJECT_BYTES = 1 << 32

# The exit statuses of MMIXware's mmotype.
DAMAGED, NOT_AN_OBJECT, NO_SYMBOL_TABLE, SYMBOL_TOO_LONG = 253, 251, 250, 249


class BadObject(InputError):
    """An object file breaks the rules of the format."""

    status = DAMAGED


def bad_object(name: str, tetra: int, cause: str, status: int = DAMAGED) -> BadObject:
    """The error for a flaw in the tetrabyte of index `tetra`."""
    hint = "assemble the program again" if status != NOT_AN_OBJECT else "mmixal makes object files"
    error = BadObject(Diagnostic(f"{cause} (at byte {4 * tetra})", name, hint=hint))
    error.status = status
    return error
