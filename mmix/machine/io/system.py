"""The ten input and output calls that a program makes with TRAP.

Data moves in blocks, so a call that names a huge size costs only what it really transfers. What a
handle stands for, and when its output is passed on, is in handles.py.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from io import BytesIO
from pathlib import Path
from typing import BinaryIO, Protocol

from mmix.isa import MASK, TRAPS
from mmix.machine.integer import signed
from mmix.machine.io.channel import ReadFailure, find_aligned
from mmix.machine.io.confinement import FileAccess, Quota
from mmix.machine.io.handles import MODES, Handles
from mmix.machine.io.text_mode import as_text

_BLOCK = 1 << 16
_LONGEST_NAME = 4095
_TRIPS = (
    *("TRIP", "integer divide check", "integer overflow", "float-to-fix overflow"),
    *("invalid floating point operation", "floating point overflow", "floating point underflow"),
    *("floating point division by zero", "floating point inexact"),
)
WARNINGS = tuple(f"Warning: {trip} at location " for trip in _TRIPS)


class Storage(Protocol):
    """What the calls need of the simulated memory."""

    @property
    def limit(self) -> int: ...
    def load(self, address: int, size: int, /) -> int: ...
    def read(self, address: int, size: int, /) -> bytes: ...
    def write(self, address: int, data: bytes, /) -> None: ...


def _own(name: str) -> BinaryIO:
    """One of the process's standard streams; an empty one if the process has it closed."""
    stream: BinaryIO = getattr(getattr(sys, name), "buffer", None) or BytesIO()
    return stream


def string_at(memory: Storage, address: int, width: int) -> Iterator[bytes]:
    """The bytes from `address` up to the first aligned character of `width` bytes that is zero."""
    skip, zero, size = address % width, bytes(width), 128
    if skip and not memory.load(address, 1):  # half a character, and nothing in it
        return
    address -= skip
    while True:
        block = memory.read(address & MASK, size)
        if (end := find_aligned(block, zero)) >= 0:
            yield block[skip:end]
            return
        yield block[skip:]
        address, skip, size = address + size, 0, min(4 * size, _BLOCK)


class System:
    """The files of one simulated program.

    `files` says what Fopen may open: anything (True), nothing (False), or only what lies in one
    folder, where relative names then start. It may create `max_files` files.
    The call that would write more than `max_output` bytes in all raises LimitExceeded.
    """

    def __init__(
        self,
        stdin: BinaryIO | None = None,
        stdout: BinaryIO | None = None,
        stderr: BinaryIO | None = None,
        *,
        files: bool | Path = True,
        max_output: int | None = None,
        max_files: int | None = None,
    ) -> None:
        self.stdin = as_text(_own("stdin"), borrowed=True) if stdin is None else stdin
        self.stdout = _own("stdout") if stdout is None else stdout
        self.stderr = _own("stderr") if stderr is None else stderr
        self.files, self.access = files, FileAccess(files, max_files)
        self.on_empty_string: Callable[[int], None] | None = None
        """Is told the address, when Fputs or Fputws finds nothing there to write."""
        self.quota = Quota(max_output)
        self.handles = Handles(self.stdin, self.stdout, self.stderr, self.quota)
        self._calls: list[Callable[[int, int, Storage], int]] = [
            getattr(self, "_" + name.lower()) for name in TRAPS[1:]
        ]

    def call(self, function: int, handle: int, argument: int, memory: Storage) -> int:
        """Do `TRAP 0,function,handle` with `argument` in $255, and return the new $255."""
        return self._calls[function - 1](handle, argument, memory) & MASK

    def warn_of_trip(self, handler: int, location: int) -> None:
        """Do `TRAP 0,Halt,1`, the default trip handler at `handler`, for a trip at `location`."""
        if self.handles.start_writing(2):
            self.handles.write(2, f"{WARNINGS[handler >> 4]}{location & MASK:016x}\n".encode())

    def flush(self) -> None:
        """Pass on all that has been written."""
        self.stdout.flush()

    def tell(self, message: object) -> bool:
        """Put a message of the simulator's own on standard error. Returns False if that fails."""
        try:
            if self.stderr is getattr(sys.stderr, "buffer", None):
                print(message, file=sys.stderr, flush=True)  # in the encoding of all other messages
            else:
                self.stderr.write(f"{message}\n".encode(errors="backslashreplace"))
                self.stderr.flush()
        except OSError as error:
            self.handles.stderr.failure = error
        return self.handles.stderr.failure is None

    def reset(self) -> None:
        """Close the program's files, and open the three standard handles again."""
        self.quota.used = 0
        self.handles.reset()

    def redirect_input(self, stream: BinaryIO) -> None:
        """Let handle 0 read from `stream` from now on."""
        self.stdin = stream
        self.handles.redirect_input(stream)

    def _fopen(self, handle: int, argument: int, memory: Storage) -> int:
        address, mode = _pair(argument, memory)
        self.handles.close(handle)
        spelling, ended, _ = memory.read(address, _LONGEST_NAME + 1).partition(b"\0")
        if mode >= len(MODES) or not ended or spelling.endswith(b"/"):
            return -1
        return 0 if self.handles.open(handle, os.fsdecode(spelling), mode, self.access) else -1

    def _fclose(self, handle: int, argument: int, memory: Storage) -> int:
        return 0 if self.handles.close(handle) else -1

    def _fread(self, handle: int, argument: int, memory: Storage) -> int:
        address, size = _pair(argument, memory)
        stream = self.handles.start_reading(handle)
        if stream is None or size >> 32:
            return -1 - size
        done = 0
        try:
            while done < size:
                wanted = min(size - done, _BLOCK)
                block = stream.read(wanted)
                memory.write(address + done & MASK, block)
                done += len(block)
                if len(block) < wanted:
                    break
        except ReadFailure:
            return -1 - size
        return done - size

    def _fgets(self, handle: int, argument: int, memory: Storage) -> int:
        address, size = _pair(argument, memory)
        if not size or (stream := self.handles.start_reading(handle)) is None:
            return -1
        done = 0
        try:
            while done < size - 1:
                wanted = min(size - 1 - done, _BLOCK)
                block = stream.readline(wanted)
                if not (block or done):
                    return -1
                ends_line = block.endswith(b"\n")
                ends_file = len(block) < wanted and not ends_line
                if ends_file:
                    block = block.partition(b"\0")[0]  # zeros count only before a newline
                memory.write(address + done & MASK, block)
                done += len(block)
                if ends_line or ends_file:
                    break
        except ReadFailure:
            return -1
        memory.write(address + done & MASK, b"\0")
        return done

    def _fgetws(self, handle: int, argument: int, memory: Storage) -> int:
        address, size = _pair(argument, memory)
        if not size or (stream := self.handles.start_reading(handle)) is None:
            return -1
        address &= ~1
        done, block = 0, b""
        try:
            while done < size - 1 and not block.endswith(b"\0\n"):
                block = stream.readline(wanted := min(2 * (size - 1 - done), _BLOCK), b"\0\n")
                memory.write(address + 2 * done & MASK, block[: len(block) & -2])
                done += len(block) // 2
                if len(block) < wanted:
                    break
        except ReadFailure:
            return -1
        memory.write(address + 2 * done & MASK, b"\0\0")
        return done

    def _fwrite(self, handle: int, argument: int, memory: Storage) -> int:
        address, size = _pair(argument, memory)
        is_possible = size <= memory.limit  # no buffer can be larger
        if not (self.handles.start_writing(handle) and is_possible):
            return -size
        for done in range(0, size, _BLOCK):
            block = memory.read(address + done & MASK, min(size - done, _BLOCK))
            if not self.handles.write(handle, block):
                return done - size
        return 0

    def _fputs(self, handle: int, argument: int, memory: Storage, width: int = 1) -> int:
        if not self.handles.start_writing(handle):
            return -1
        done = 0
        for block in string_at(memory, argument, width):
            if not self.handles.write(handle, block):
                return -1
            done += len(block)
        if not done and self.on_empty_string:
            self.on_empty_string(argument)
        return done // width

    def _fputws(self, handle: int, argument: int, memory: Storage) -> int:
        return self._fputs(handle, argument, memory, 2)

    def _fseek(self, handle: int, argument: int, memory: Storage) -> int:
        return 0 if self.handles.seek(handle, signed(argument)) else -1

    def _ftell(self, handle: int, argument: int, memory: Storage) -> int:
        return self.handles.tell(handle)


def _pair(argument: int, memory: Storage) -> tuple[int, int]:
    """The second and third arguments of a call, which lie in memory at `argument`."""
    return memory.load(argument & ~7, 8), memory.load(argument + 8 & MASK & ~7, 8)
