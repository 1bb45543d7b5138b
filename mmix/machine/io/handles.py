"""What the 256 handles stand for, and the order in which their output is passed on.

Python writes at once, except that standard output is buffered unless it is a terminal. That is
flushed before any other stream is written or waited for, so the order of events is the program's.

Native code finds each handle's rights and buffers in one table, and goes on by itself as far as
the buffers reach. Handles that have one destination share a buffer, which keeps their order.
"""

from __future__ import annotations

import io
import os
import stat
import time
from array import array
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from typing import BinaryIO, cast

from mmix.isa import MASK
from mmix.machine.io import buffers as b
from mmix.machine.io import destinations, text_mode
from mmix.machine.io import handle_table as h
from mmix.machine.io.buffers import Buffer, Reader, Writer
from mmix.machine.io.confinement import FileAccess, Quota
from mmix.machine.io.handle_table import READ, RIGHTS, SEEK, SINKS, SOURCES, TWO_WAY, WRITE
from mmix.machine.io.native_files import NativeFile, host_functions
from mmix.machine.io.regular_files import File

_LONG_BLOCKS, _WHOLE_FILES = 1 << 22, 1 << 29  # bytes in all blocks, up to which these are allowed
_WRITE_BACK_SHARE = 16  # writing files back lazily takes one part in so many of the time


@dataclass(eq=False)
class Handle:
    number: int
    stream: BinaryIO
    writes: bool
    destination: destinations.Destination
    is_regular: bool = False
    is_borrowed: bool = False
    """One of the standard streams, which belong to the caller and are never closed here."""
    file: File | None = None
    reader: Reader | None = None
    writer: Writer | None = None


def _standard(number: int, stream: BinaryIO) -> Handle:
    destination = destinations.of(stream) if number else None
    return Handle(number, stream, number > 0, destination, is_borrowed=True)


def _python_mode(rights: int) -> str:
    return "w+b" if rights & TWO_WAY else "wb" if rights & WRITE else "rb"


def _inode(handle: Handle) -> int:
    return (handle.destination[1] << 1 | handle.writes) & MASK if handle.destination else 0


class Handles:
    def __init__(self, stdin: BinaryIO, stdout: BinaryIO, stderr: BinaryIO, quota: Quota) -> None:
        self.table = array("Q", bytes(8 * h.WORDS))
        self.address = self.table.buffer_info()[0]
        self.open: dict[int, Handle] = {}
        self._stdout, self._quota, self._lent = stdout, quota, 0
        self._buffered = None if stdout.isatty() else stdout
        self._standard = [_standard(*pair) for pair in enumerate((stdin, stdout, stderr))]
        for k, handle in enumerate(self._standard[1:]):
            self.table[h.OUTPUT_INODES + k] = _inode(handle)
        self._files: list[File] = []
        self._due = 0.0
        self._memory_limit = 0
        """The program's, which bounds the blocks too. It is 0 until native code runs."""
        self._native_files: dict[int, NativeFile] = {}
        self._reopenable: set[int] = set()
        self.reset()

    def reset(self) -> None:
        """Close the program's files, and open the three standard handles again."""
        with ExitStack() as closing:  # all of them, even if one cannot be written
            for number in reversed(self.open):
                closing.callback(self.close, number)
        for handle in self._standard:  # what has been read ahead is kept
            self._add(handle, WRITE if handle.writes else READ)

    def redirect_input(self, stream: BinaryIO) -> None:
        self.close(0)
        self._standard[0] = _standard(0, stream)
        self._add(self._standard[0], READ)

    @property
    def unread_input(self) -> int:
        """How many bytes of standard input have been read ahead of the program."""
        reader = self._standard[0].reader
        return reader.unread if reader else 0

    def open_file(self, number: int, name: str, mode: int, access: FileAccess) -> bool:
        """Whether it worked. The handle must be closed."""
        rights = h.MODES[mode]
        self.table[h.HIGHEST] = max(self.table[h.HIGHEST], number)
        if access.is_free and number not in self._native_files:
            self._reopenable.add(number)
        self._pass_on()
        try:
            if (path := access.admit(name, _python_mode(rights))) is None:
                return False
            if rights & WRITE and self._files and os.path.exists(path):  # noqa: PTH110
                destination = destinations.from_status(os.stat(path))  # noqa: PTH116
                for other in self.open.values():
                    if other.file and other.destination == destination:
                        other.file.share()
            self._install(number, access.open(path, _python_mode(rights)), rights)
        except (OSError, ValueError):
            return False
        return True

    def close(self, number: int) -> bool:
        """False if it was not open."""
        if (handle := self.open.pop(number, None)) is None:
            return False
        table = self.table
        table[RIGHTS + number] = table[SOURCES + number] = table[SINKS + number] = 0
        table[h.INODES + number] = 0
        if handle.writer:
            self._withdraw(handle.writer)
        try:
            if handle.file:
                self._files.remove(handle.file)
                handle.file.write_back()
        finally:
            if not handle.is_borrowed:
                with suppress(OSError):  # a failed write was reported when it was made
                    handle.stream.close()
        self._note_writers(handle.destination)
        return True

    def source(self, number: int) -> Buffer | None:
        """What the handle reads from, if it may read."""
        if not self.table[RIGHTS + number] & READ:
            return None
        self.table[RIGHTS + number] &= ~WRITE
        handle = self.open[number]
        if not (buffer := handle.file or handle.reader):
            lasts = not (handle.is_regular or handle.stream.isatty())
            buffer = handle.reader = Reader(handle.stream, self._before_wait, lasts)
            self.table[SOURCES + number] = buffer.address
        return buffer

    def sink(self, number: int) -> Handle | None:
        """The handle, if it may write."""
        if not self.table[RIGHTS + number] & WRITE:
            return None
        self.table[RIGHTS + number] &= ~READ
        return self.open[number]

    def send(self, handle: Handle, data: bytes) -> bool:
        """Write, and say whether that worked."""
        data = self._quota.take(data)
        if handle.file:
            self._stdout.flush()
            worked = handle.file.write(data, self._memory_limit > 0) is None
        elif worked := self._write(handle.stream, data) is None:
            if data and self._memory_limit and not handle.writer:
                self._give_writer(handle)
        elif handle.writer:
            self._withdraw(handle.writer)
        self._quota.check()
        return worked

    def seek(self, number: int, offset: int) -> bool:
        """Whether it worked. A negative offset is -1 at the end of the file."""
        rights = self.table[RIGHTS + number]
        if not rights & SEEK:
            return False
        if rights & TWO_WAY:
            self.table[RIGHTS + number] |= READ | WRITE
        if not -(1 << 31) <= offset < 1 << 31:  # MMIXware's range; it also keeps holes small
            return False
        handle = self.open[number]
        if handle.file:
            return handle.file.seek(offset)
        try:
            handle.stream.seek(*((offset + 1, os.SEEK_END) if offset < 0 else (offset,)))
        except OSError:
            return False
        if handle.reader:
            handle.reader.words[b.SIZE], handle.reader.words[b.END] = 0, b.UNKNOWN
        return True

    def tell(self, number: int) -> int:
        """The position, or -1."""
        if not self.table[RIGHTS + number] & SEEK:
            return -1
        handle = self.open[number]
        if handle.file:
            return handle.file.words[b.POSITION]
        try:
            return handle.stream.tell() - (handle.reader.unread if handle.reader else 0)
        except OSError:
            return -1

    def lend(self, memory_limit: int) -> int:
        """Get ready for native code, and return the address of the table."""
        while self._reopenable and (functions := host_functions()):
            number = self._reopenable.pop()
            self.table[h.FUNCTIONS : h.FUNCTIONS + len(functions)] = array("Q", functions)
            self._native_files[number] = native = NativeFile()
            self.table[h.NATIVE_FILES + number] = native.address
        self.table[h.ROOM] = self._lent = self._quota.room(min(memory_limit, b.UNKNOWN))
        self._memory_limit = memory_limit
        return self.address

    def drain(self) -> None:
        """Pass on what native code has written. It is too late to tell the program of a failure."""
        written, self._lent = self._lent - self.table[h.ROOM], self.table[h.ROOM]
        self._quota.used += written
        if self.table[h.OPENED]:
            self._take_over()
        if written:
            try:
                self._write_back(lazily=True)
            finally:
                self._drain_streams()

    def flush(self, lazily: bool) -> None:
        """Pass on all that is held, and doubt what is known of the files."""
        self._pass_on(lazily)
        for handle in self.open.values():
            if handle.file:
                handle.file.expire()
            elif handle.reader and not handle.is_borrowed:
                handle.reader.words[b.END] = b.UNKNOWN

    def _drain_streams(self) -> None:
        trouble = None
        for handle in self.open.values():
            if (writer := handle.writer) and writer.words[b.SIZE]:
                try:
                    if failure := self._write(writer.stream, writer.take()):
                        self._withdraw(writer)
                        trouble = failure if handle.is_regular else trouble
                except OSError as error:
                    trouble = error
        if trouble:
            raise trouble

    def _write_back(self, lazily: bool) -> None:
        if self._files and not (lazily and time.monotonic() < self._due):
            began = time.monotonic()
            for file in self._files:
                file.write_back()
            self._due = began + _WRITE_BACK_SHARE * (time.monotonic() - began)

    def _pass_on(self, lazily: bool = False) -> None:
        try:
            self._write_back(lazily)
        finally:
            self._stdout.flush()

    def _before_wait(self, stream: BinaryIO) -> None:
        is_large = any(file.words[b.CAPACITY] > b.LONG_BLOCK for file in self._files)
        self.flush(lazily=is_large and destinations.is_ready(stream))

    def _add(self, handle: Handle, rights: int) -> None:
        self.open[number := handle.number], self.table[RIGHTS + number] = handle, rights
        source = handle.file or handle.reader
        self.table[SOURCES + number] = source.address if source else 0
        self.table[SINKS + number] = handle.file.address if handle.file else 0
        self.table[h.INODES + number] = _inode(handle)

    def _install(self, number: int, raw: io.FileIO, rights: int) -> Handle:
        status = os.fstat(raw.fileno())
        handle = Handle(
            number, cast(BinaryIO, raw), raw.writable(), destinations.from_status(status)
        )
        handle.is_regular = stat.S_ISREG(status.st_mode)
        if handle.is_regular and (rights & SEEK or not text_mode.TRANSLATES):
            handle.file = File(raw, self._affords, self._allot, self._pass_on)
            self._files.append(handle.file)
        else:
            kind = {"rb": io.BufferedReader, "wb": io.BufferedWriter, "w+b": io.BufferedRandom}
            try:
                stream = cast(BinaryIO, kind[_python_mode(rights)](raw))
            except OSError:
                raw.close()
                raise
            handle.stream = stream if rights & SEEK else text_mode.as_text(stream)
        self._add(handle, rights)
        self._note_writers(handle.destination)
        return handle

    def _take_over(self) -> None:
        """Make proper handles for the files that native code has opened."""
        for number, native in self._native_files.items():
            if native.words[b.DESCRIPTOR]:
                rights = self.table[RIGHTS + number]
                handle = self._install(number, native.detach(_python_mode(rights)), rights)
                self.table[h.OPENED] -= 1
                if handle.file:
                    handle.file.continue_from(native)

    def _note_writers(self, destination: destinations.Destination) -> None:
        """Tell each File of this destination who else writes there."""
        if self._files:
            present = [other for other in self.open.values() if other.destination == destination]
            outputs = [None for other in self._standard[1:] if other.destination == destination]
            for handle in present:
                if handle.file:
                    others = (each.file for each in present if each.writes and each is not handle)
                    handle.file.set_other_writers([*others, *outputs])

    def _affords(self, more: int, whole: bool) -> bool:
        if not whole:
            return len(self._files) * b.LONG_BLOCK <= min(_LONG_BLOCKS, self._memory_limit)
        held = sum(len(file.data) for file in self._files)
        return held + more <= min(_WHOLE_FILES, self._memory_limit)

    def _allot(self, free: int) -> int:
        """The files together may hold half of what is free, less Python's next write. When that is
        used up, all of them are written back while there is still room."""
        room = free // 2 - b.BLOCK - sum(file.words[b.CAPACITY] for file in self._files)
        if room < 0:
            for file in self._files:
                file.write_back()
                file.words[b.CAPACITY] = 0
        return max(0, room)

    def _give_writer(self, handle: Handle) -> None:
        """A buffer of its own, or that of a handle which is alike, or else none."""
        rivals = [
            other
            for other in self.open.values()
            if other.writer and destinations.may_meet(handle.stream, other.stream)
        ]
        if not all(destinations.are_alike(handle.stream, rival.stream) for rival in rivals):
            return
        shared = rivals[0].writer if rivals else None
        handle.writer = writer = shared or Writer(handle.stream)
        if handle.stream is self._buffered:  # so that its troubles still end the run
            writer.stream = handle.stream
        self.table[SINKS + handle.number] = writer.address

    def _withdraw(self, writer: Writer) -> None:
        for handle in (*self.open.values(), *self._standard):
            if handle.writer is writer:
                handle.writer, self.table[SINKS + handle.number] = None, 0

    def _write(self, stream: BinaryIO, data: bytes) -> OSError | None:
        """Trouble with a buffered standard output is raised, and ends the run."""
        if stream is self._buffered:
            stream.write(data)
            return None
        self._stdout.flush()
        try:
            stream.write(data)
            stream.flush()
        except OSError as error:
            return error
        return None
