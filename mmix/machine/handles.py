"""What the 256 handles stand for, and the order in which their output is passed on.

Python writes at once, except that standard output is buffered unless it is a terminal. That is
flushed before any other stream is written or waited for, so the order of events is the program's.

Native code finds each handle's rights and buffers in one table, and goes on by itself as far as
the buffers reach. Handles that lead to one place share a buffer, which keeps their order.
"""

from __future__ import annotations

import io
import os
import stat
import sys
from array import array
from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import BinaryIO, cast

from mmix.machine import buffers as b
from mmix.machine import text_mode
from mmix.machine.buffers import Buffer, Reader, Writer
from mmix.machine.confinement import FileAccess, Quota
from mmix.machine.regular_files import File

ROOM, RIGHTS, SOURCES, SINKS, EMPTY_STRINGS, SCRATCH, ZEROS = 0, *range(1, 1 + 6 * 256, 256)
"""The words of the table. ROOM is how many more bytes native code may write. Each handle has its
RIGHTS, and the address of a buffer for each direction, or 0. The rest is native code's own."""
READ, WRITE, SEEK, TWO_WAY = 1, 2, 4, 8
"""The rights. After reading, a handle cannot write, or the reverse, until a TWO_WAY one seeks."""
MODES = (
    *(("rb", READ), ("wb", WRITE), ("rb", READ | SEEK), ("wb", WRITE | SEEK)),
    ("w+b", READ | WRITE | SEEK | TWO_WAY),
)
"""TextRead, TextWrite, BinaryRead, BinaryWrite and BinaryReadWrite."""

_WORDS = ZEROS + 512
_MOST_HELD = 1 << 29  # bytes, in the blocks of all files together


@dataclass(eq=False)
class Handle:
    number: int
    stream: BinaryIO
    writes: bool
    place: Hashable = None
    """Equal for streams that lead to the same file, pipe or device. None if that is not known."""
    is_regular: bool = False
    is_borrowed: bool = False
    """One of the standard streams, which belong to the caller and are never closed here."""
    file: File | None = None
    reader: Reader | None = None
    writer: Writer | None = None


def _place(status: os.stat_result) -> Hashable:
    return (status.st_dev, status.st_ino) if status.st_ino else None


def _standard(number: int, stream: BinaryIO) -> Handle:
    handle = Handle(number, stream, number > 0, is_borrowed=True)
    if isinstance(stream, io.BytesIO):
        handle.place = id(stream)
    elif number:
        with suppress(OSError, ValueError, AttributeError):
            handle.place = _place(os.fstat(stream.fileno()))
    return handle


def _may_meet(one: Handle, other: Handle) -> bool:
    """Whether anyone can see how the writes of the two are interleaved."""
    if one.place is None or other.place is None or one.place == other.place:
        return True
    return one.stream.isatty() and other.stream.isatty()  # a terminal has several names


def _are_alike(one: Handle, other: Handle) -> bool:
    """Whether it makes no difference which of the two is written to."""
    if one.stream is other.stream:
        return True
    if one.place is None or one.place != other.place or sys.platform == "win32":
        return False
    import fcntl

    first, second = one.stream.fileno(), other.stream.fileno()
    flags = fcntl.fcntl(first, fcntl.F_GETFL)
    if not stat.S_ISREG(os.fstat(first).st_mode):
        return True
    if flags & fcntl.fcntl(second, fcntl.F_GETFL) & os.O_APPEND:
        return True
    # After `2>&1` the two have one position and one set of flags. This flag does nothing to a file.
    before = os.get_blocking(second)
    fcntl.fcntl(first, fcntl.F_SETFL, flags ^ os.O_NONBLOCK)
    try:
        return os.get_blocking(second) != before
    finally:
        fcntl.fcntl(first, fcntl.F_SETFL, flags)


def _is_ready(stream: BinaryIO) -> bool:
    """Whether reading it will surely not wait."""
    import select

    try:
        return isinstance(stream, io.BytesIO) or bool(select.select([stream], [], [], 0)[0])
    except (OSError, ValueError, TypeError):
        return False


class Handles:
    def __init__(self, stdin: BinaryIO, stdout: BinaryIO, stderr: BinaryIO, quota: Quota) -> None:
        self.table = array("Q", bytes(8 * _WORDS))
        self.address = self.table.buffer_info()[0]
        self.open: dict[int, Handle] = {}
        self._stdout, self._quota, self._lent = stdout, quota, 0
        self._buffered = None if stdout.isatty() else stdout
        self._standard = [_standard(*pair) for pair in enumerate((stdin, stdout, stderr))]
        self._files: list[File] = []
        self.reset()

    def reset(self) -> None:
        """Close the program's files, and open the three standard handles again."""
        for number in list(self.open):
            self.close(number)
        for handle in self._standard:  # what has been read ahead is kept
            self._add(handle, WRITE if handle.writes else READ)

    def redirect_input(self, stream: BinaryIO) -> None:
        self.close(0)
        self._standard[0] = _standard(0, stream)
        self._add(self._standard[0], READ)

    def open_file(self, number: int, name: str, mode: int, access: FileAccess) -> bool:
        """Whether it worked. The handle must be closed."""
        letters, rights = MODES[mode]
        self._pass_on()
        try:
            if (path := access.admit(name, letters)) is None:
                return False
            if rights & WRITE and self._files and os.path.exists(path):  # noqa: PTH110
                for file in self._files_at(_place(os.stat(path))):  # noqa: PTH116
                    file.share()
            raw = access.open(path, letters)
        except (OSError, ValueError):
            return False
        status = os.fstat(raw.fileno())
        handle = Handle(number, cast(BinaryIO, raw), rights & WRITE > 0, _place(status))
        handle.is_regular = stat.S_ISREG(status.st_mode)
        if handle.is_regular and (rights & SEEK or not text_mode.TRANSLATES):
            handle.file = File(raw, self._spare, self._pass_on)
            self._files.append(handle.file)
            handle.file.is_shared = self._is_written_elsewhere(handle)
        else:
            kind = {"rb": io.BufferedReader, "wb": io.BufferedWriter, "w+b": io.BufferedRandom}
            try:
                stream = cast(BinaryIO, kind[letters](raw))
            except OSError:
                raw.close()
                return False
            handle.stream = stream if rights & SEEK else text_mode.as_text(stream)
        self._add(handle, rights)
        return True

    def close(self, number: int) -> bool:
        """False if it was not open."""
        if (handle := self.open.pop(number, None)) is None:
            return False
        table = self.table
        table[RIGHTS + number] = table[SOURCES + number] = table[SINKS + number] = 0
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
        if handle.writes and self._files:
            for other in self.open.values():
                if other.file and other.file.is_shared:
                    other.file.is_shared = self._is_written_elsewhere(other)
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
            worked = handle.file.write(data) is None
        elif worked := self._write(handle.stream, data) is None:
            if data and not handle.writer:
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

    def lend(self, most: int) -> int:
        """Let native code write so many bytes, within the quota. Returns the table's address."""
        self.table[ROOM] = self._lent = self._quota.room(min(most, b.UNKNOWN))
        return self.address

    def drain(self) -> None:
        """Pass on what native code has written. It is too late to tell the program of a failure."""
        if not (written := self._lent - self.table[ROOM]):
            return
        self._quota.used += written
        self._lent -= written
        trouble = None
        for handle in sorted(self.open.values(), key=lambda handle: not handle.file):
            try:
                self._drain(handle)
            except OSError as error:
                trouble = error
        if trouble:
            raise trouble

    def flush(self, lazily: bool) -> None:
        """Pass on all that is held, and doubt what is known of the files."""
        self._pass_on(lazily)
        for handle in self.open.values():
            if handle.file:
                handle.file.expire()
            elif handle.reader and not handle.is_borrowed:
                handle.reader.words[b.END] = b.UNKNOWN

    def _drain(self, handle: Handle) -> None:
        if handle.file:
            handle.file.write_back(lazily=True)
        elif (writer := handle.writer) and writer.words[b.SIZE]:
            if failure := self._write(writer.stream, writer.take()):
                self._withdraw(writer)
            if failure and handle.is_regular:
                raise failure

    def _pass_on(self, lazily: bool = False) -> None:
        for file in self._files:
            file.write_back(lazily=lazily)
        self._stdout.flush()

    def _before_wait(self, stream: BinaryIO) -> None:
        is_large = any(file.words[b.CAPACITY] > b.LONG_BLOCK for file in self._files)
        self.flush(lazily=is_large and _is_ready(stream))

    def _add(self, handle: Handle, rights: int) -> None:
        self.open[number := handle.number], self.table[RIGHTS + number] = handle, rights
        if buffer := handle.file or handle.reader:
            self.table[SOURCES + number] = buffer.address
        if handle.file:
            self.table[SINKS + number] = handle.file.address

    def _files_at(self, place: Hashable) -> Iterator[File]:
        return (h.file for h in self.open.values() if h.file and h.place == place)

    def _is_written_elsewhere(self, handle: Handle) -> bool:
        for other in (*self.open.values(), *self._standard):
            if other.writes and other.place == handle.place and other is not handle:
                return True
        return False

    def _spare(self) -> int:
        return _MOST_HELD - sum(len(file.data) for file in self._files)

    def _give_writer(self, handle: Handle) -> None:
        """A buffer of its own, or that of a handle which is alike, or else none."""
        rivals = [h for h in self.open.values() if h.writer and _may_meet(handle, h)]
        if not all(_are_alike(handle, rival) for rival in rivals):
            return
        handle.writer = writer = (rivals and rivals[0].writer) or Writer(handle.stream)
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
