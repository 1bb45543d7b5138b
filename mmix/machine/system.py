"""The ten input and output calls that a program makes with TRAP.

A handle stands for a binary stream and for what may be done with it. Data moves in blocks, so a
call that names a huge size costs only what it really transfers. Standard output is buffered
unless it is a terminal; it is flushed before any other stream is touched, so that the order of
events is the one the program chose. Everything else is written at once.

Once a call has worked on a handle, native code may go on by itself in that handle's buffer. What
it writes there is passed on by `drain` before anything else happens.
"""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import BinaryIO, Protocol

from mmix.isa import MASK, SIGN, TRAPS
from mmix.machine.buffers import BLOCK, Buffer, Reader
from mmix.machine.confinement import FileAccess, Quota
from mmix.machine.text_mode import as_text

_LONGEST_NAME = 4095
_MODES = ("rb", "wb", "rb", "wb", "w+b")  # TextRead, TextWrite, BinaryRead, ..., BinaryReadWrite
_TRIPS = (
    *("TRIP", "integer divide check", "integer overflow", "float-to-fix overflow"),
    *("invalid floating point operation", "floating point overflow", "floating point underflow"),
    *("floating point division by zero", "floating point inexact"),
)


class Storage(Protocol):
    """What the calls need of the simulated memory."""

    @property
    def limit(self) -> int: ...
    def load(self, address: int, size: int, /) -> int: ...
    def read(self, address: int, size: int, /) -> bytes: ...
    def write(self, address: int, data: bytes, /) -> None: ...


@dataclass
class _Handle:
    stream: BinaryIO
    may_read: bool
    may_write: bool
    binary: bool = False
    two_way: bool = False
    """Opened as BinaryReadWrite: after reading it cannot write, or the reverse, until Fseek."""
    borrowed: bool = False
    """One of the standard streams, which belong to the caller and are never closed here."""
    buffer: Buffer | None = None
    is_private: bool = False
    """Whether it is a regular file, so that no one sees its writes among those of others."""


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
        end = block.find(zero)
        while end > 0 and end % width:
            end = block.find(zero, end + 1)
        if end >= 0:
            yield block[skip:end]
            return
        yield block[skip:]
        address, skip, size = address + size, 0, min(4 * size, BLOCK)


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
        self._buffered = None if self.stdout.isatty() else self.stdout
        self.quota = Quota(max_output)
        self.version = 0
        """Changes whenever `buffers` does."""
        self._stdin_reader: Reader | None = None
        self._handles: dict[int, _Handle] = {}
        self._calls: list[Callable[[int, int, Storage], int]] = [
            getattr(self, "_" + name.lower()) for name in TRAPS[1:]
        ]
        self.reset()

    def call(self, function: int, handle: int, argument: int, memory: Storage) -> int:
        """Do `TRAP 0,function,handle` with `argument` in $255, and return the new $255."""
        return self._calls[function - 1](handle, argument, memory) & MASK

    def warn_of_trip(self, handler: int, location: int) -> None:
        """Do `TRAP 0,Halt,1`, the default trip handler at `handler`, for a trip at `location`."""
        if file := self._writer(2):
            warning = f"Warning: {_TRIPS[handler >> 4]} at location {location & MASK:016x}\n"
            self._send(file, warning.encode())

    def buffers(self) -> Iterator[tuple[int, Buffer, bool]]:
        """Each handle that native code may use, its buffer, and whether that is for input."""
        for handle, file in self._handles.items():
            if file.buffer:
                yield handle, file.buffer, file.may_read

    def room(self, memory: Storage) -> int:
        """How many bytes native code may put in the buffers, all together."""
        return self.quota.room(min(BLOCK, memory.limit))

    def drain(self) -> None:
        """Pass on what native code has written. It is too late to tell the program of a failure."""
        for file in self._handles.values():
            if file.may_write and file.buffer and (data := file.buffer.take()):
                failure = self._write(file.stream, self.quota.take(data))
                if failure and file.is_private:
                    raise failure

    def flush(self) -> None:
        """Pass on what standard output still holds."""
        self.stdout.flush()

    def tell(self, message: object) -> None:
        """Put a message of the simulator's own on standard error, if anyone is listening."""
        with suppress(BrokenPipeError):
            if self.stderr is getattr(sys.stderr, "buffer", None):
                print(message, file=sys.stderr, flush=True)  # in the encoding of all other messages
                return
            self.stderr.write(f"{message}\n".encode(errors="backslashreplace"))
            self.stderr.flush()

    def reset(self) -> None:
        """Close the program's files, and open the three standard handles again."""
        self.quota.used = 0
        for handle in list(self._handles):
            self._close(handle)
        for handle, stream in enumerate((self.stdin, self.stdout, self.stderr)):
            self._handles[handle] = _Handle(stream, handle == 0, handle > 0, borrowed=True)

    def redirect_input(self, stream: BinaryIO) -> None:
        """Let handle 0 read from `stream` from now on."""
        self._close(0)
        self.stdin, self._stdin_reader = stream, None
        self._handles[0] = _Handle(stream, True, False, borrowed=True)

    def _close(self, handle: int) -> bool:
        file = self._handles.pop(handle, None)
        if file:
            self._set_buffer(file, None)
        if file and not file.borrowed:
            with suppress(OSError):  # a failed write was reported when it was made
                file.stream.close()
        return file is not None

    def _set_buffer(self, file: _Handle, buffer: Buffer | None) -> None:
        if file.buffer is not buffer:
            file.buffer = buffer
            self.version += 1

    def _reader(self, handle: int) -> Reader | None:
        file = self._handles.get(handle)
        if file is None or not file.may_read:
            return None
        file.may_write = False
        self.flush()
        if isinstance(file.buffer, Reader):
            return file.buffer
        if file.borrowed:  # what has been read ahead outlasts a reset
            self._stdin_reader = self._stdin_reader or Reader(file.stream, not file.stream.isatty())
            reader = self._stdin_reader
        else:
            reader = Reader(file.stream)
        self._set_buffer(file, reader)
        return reader

    def _writer(self, handle: int) -> _Handle | None:
        file = self._handles.get(handle)
        if file is None or not file.may_write:
            return None
        file.may_read = False
        return file

    def _send(self, file: _Handle, data: bytes) -> bool:
        """Write, and say whether that worked."""
        worked = self._write(file.stream, self.quota.take(data)) is None
        self.quota.check()
        if worked and data and not file.buffer:
            if not file.is_private:  # only one such handle has a buffer, which keeps the order
                for other in self._handles.values():
                    if other.may_write and not other.is_private:
                        self._set_buffer(other, None)
            self._set_buffer(file, Buffer())
        elif not worked:
            self._set_buffer(file, None)
        return worked

    def _write(self, stream: BinaryIO, data: bytes) -> OSError | None:
        """Trouble with a buffered standard output is raised, and ends the run."""
        if stream is self._buffered:
            stream.write(data)
            return None
        self.flush()
        try:
            stream.write(data)
            stream.flush()
        except OSError as error:
            return error
        return None

    def _fopen(self, handle: int, argument: int, memory: Storage) -> int:
        address, mode = _pair(argument, memory)
        self._close(handle)
        spelling, ended, _ = memory.read(address, _LONGEST_NAME + 1).partition(b"\0")
        if mode >= len(_MODES) or not ended or spelling.endswith(b"/"):
            return -1
        self.flush()
        try:
            stream = self.access.open(os.fsdecode(spelling), _MODES[mode])
        except (OSError, ValueError):
            return -1
        if stream is None:
            return -1
        binary = mode > 1
        self._handles[handle] = _Handle(
            stream if binary else as_text(stream),
            may_read=mode % 2 == 0,
            may_write="w" in _MODES[mode],
            binary=binary,
            two_way="+" in _MODES[mode],
            is_private=stat.S_ISREG(os.fstat(stream.fileno()).st_mode),
        )
        return 0

    def _fclose(self, handle: int, argument: int, memory: Storage) -> int:
        return 0 if self._close(handle) else -1

    def _fread(self, handle: int, argument: int, memory: Storage) -> int:
        address, size = _pair(argument, memory)
        stream = self._reader(handle)
        if stream is None or size >> 32:
            return -1 - size
        done = 0
        try:
            while done < size and (block := stream.read(min(size - done, BLOCK))):
                memory.write(address + done & MASK, block)
                done += len(block)
        except OSError:
            return -1 - size
        return done - size

    def _fgets(self, handle: int, argument: int, memory: Storage) -> int:
        address, size = _pair(argument, memory)
        if not size or (stream := self._reader(handle)) is None:
            return -1
        done, block, ended = 0, b"", False
        try:
            while done < size - 1 and not (ended or block.endswith(b"\n")):
                block = stream.readline(wanted := min(size - 1 - done, BLOCK))
                if not (block or done):
                    return -1
                if ended := len(block) < wanted and not block.endswith(b"\n"):
                    block = block.partition(b"\0")[0]  # zeros count only before a newline
                memory.write(address + done & MASK, block)
                done += len(block)
        except OSError:
            return -1
        memory.write(address + done & MASK, b"\0")
        return done

    def _fgetws(self, handle: int, argument: int, memory: Storage) -> int:
        address, size = _pair(argument, memory)
        if not size or (stream := self._reader(handle)) is None:
            return -1
        address &= ~1
        done, wyde = 0, b""
        try:
            while done < size - 1 and wyde != b"\0\n" and len(wyde := stream.read(2)) == 2:
                memory.write(address + 2 * done & MASK, wyde)
                done += 1
        except OSError:
            return -1
        memory.write(address + 2 * done & MASK, b"\0\0")
        return done

    def _fwrite(self, handle: int, argument: int, memory: Storage) -> int:
        address, size = _pair(argument, memory)
        file = self._writer(handle)
        if file is None or size > memory.limit:  # no buffer can be that large
            return -size
        for done in range(0, size, BLOCK):
            if not self._send(file, memory.read(address + done & MASK, min(size - done, BLOCK))):
                return done - size
        return 0

    def _fputs(self, handle: int, argument: int, memory: Storage, width: int = 1) -> int:
        if (file := self._writer(handle)) is None:
            return -1
        done = 0
        for block in string_at(memory, argument, width):
            if not self._send(file, block):
                return -1
            done += len(block)
        if not done and self.on_empty_string:
            self.on_empty_string(argument)
        return done // width

    def _fputws(self, handle: int, argument: int, memory: Storage) -> int:
        return self._fputs(handle, argument, memory, 2)

    def _fseek(self, handle: int, argument: int, memory: Storage) -> int:
        file = self._handles.get(handle)
        if file is None or not file.binary:
            return -1
        try:
            if file.buffer and (unread := file.buffer.size):
                file.stream.seek(-unread, os.SEEK_CUR)
        except OSError:
            return -1
        self._set_buffer(file, None)
        if file.two_way:
            file.may_read = file.may_write = True
        offset = argument - 2 * (argument & SIGN)
        if not -(1 << 31) <= offset < 1 << 31:  # MMIXware's range; it also keeps holes small
            return -1
        try:
            file.stream.seek(*((offset + 1, os.SEEK_END) if offset < 0 else (offset, os.SEEK_SET)))
        except OSError:
            return -1
        return 0

    def _ftell(self, handle: int, argument: int, memory: Storage) -> int:
        file = self._handles.get(handle)
        if file is None or not file.binary:
            return -1
        try:
            return file.stream.tell() - (file.buffer.size if file.buffer else 0)
        except OSError:
            return -1


def _pair(argument: int, memory: Storage) -> tuple[int, int]:
    """The second and third arguments of a call, which lie in memory at `argument`."""
    return memory.load(argument & ~7, 8), memory.load(argument + 8 & MASK & ~7, 8)
