"""What native code needs in order to open files by itself, which it does only on Linux."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from functools import cache
from io import FileIO

from mmix.machine.io.buffers import BLOCK, DESCRIPTOR, Buffer
from mmix.machine.io.handle_table import HOST_FUNCTIONS

AT_FDCWD, STATX_BASIC_STATS = -100, 0x7FF


@cache
def host_functions() -> tuple[int, ...]:
    """Their addresses; none if they will not do, or if the size of files is limited."""
    if sys.platform != "linux":
        return ()
    import ctypes
    import resource

    with suppress(OSError, AttributeError):
        library, status = ctypes.CDLL(None), ctypes.create_string_buffer(256)
        is_unlimited = resource.getrlimit(resource.RLIMIT_FSIZE)[0] == resource.RLIM_INFINITY
        if is_unlimited and library.statx(AT_FDCWD, b"/", 0, STATX_BASIC_STATS, status) == 0:
            functions = (getattr(library, name) for name in HOST_FUNCTIONS)
            return tuple(ctypes.cast(f, ctypes.c_void_p).value or 0 for f in functions)
    return ()


class NativeFile(Buffer):
    """The buffer of a file that native code has opened. If that writes, it has the whole file."""

    def __init__(self) -> None:
        super().__init__()
        self._allocate(BLOCK)

    def detach(self, mode: str) -> FileIO:
        """The open file, which is Python's from now on."""
        descriptor, self.words[DESCRIPTOR] = self.words[DESCRIPTOR] - 1, 0
        stream = FileIO(descriptor, mode)
        stream.name = f"/proc/self/fd/{descriptor}"
        with suppress(OSError):
            stream.name = os.readlink(stream.name)  # noqa: PTH115
        return stream
