"""Where streams lead, which decides whose writes must be kept in order."""

from __future__ import annotations

import io
import os
import stat
import sys
from contextlib import suppress
from typing import BinaryIO, TypeAlias

Destination: TypeAlias = tuple[int, int] | None
"""A device and an inode, which stand for a file, pipe or terminal. None if they are not known."""

_MEMORY = -1


def from_status(status: os.stat_result) -> Destination:
    return (status.st_dev, status.st_ino) if status.st_ino else None


def of(stream: BinaryIO) -> Destination:
    if isinstance(stream, io.BytesIO):
        return _MEMORY, id(stream)
    with suppress(OSError, ValueError, AttributeError):
        return from_status(os.fstat(stream.fileno()))
    return None


def may_meet(one: BinaryIO, other: BinaryIO) -> bool:
    """Whether anyone can see how the writes to the two are interleaved."""
    destinations = {of(one), of(other)}
    return len(destinations) == 1 or None in destinations or (one.isatty() and other.isatty())


def are_alike(one: BinaryIO, other: BinaryIO) -> bool:
    """Whether it makes no difference which of the two is written to."""
    if one is other:
        return True
    if of(one) is None or of(one) != of(other) or sys.platform == "win32":
        return False
    import fcntl

    flags, others = (fcntl.fcntl(stream, fcntl.F_GETFL) for stream in (one, other))
    if flags & others & os.O_APPEND or not stat.S_ISREG(os.fstat(one.fileno()).st_mode):
        return True
    # After `2>&1` the two have one position and one set of flags. This flag does nothing to a file.
    fcntl.fcntl(one, fcntl.F_SETFL, flags ^ os.O_NONBLOCK)
    try:
        return fcntl.fcntl(other, fcntl.F_GETFL) != others
    finally:
        fcntl.fcntl(one, fcntl.F_SETFL, flags)


def is_ready(stream: BinaryIO) -> bool:
    """Whether reading it will surely not wait."""
    import select

    try:
        return isinstance(stream, io.BytesIO) or bool(select.select([stream], [], [], 0)[0])
    except (OSError, ValueError, TypeError):
        return False
