"""What the 256 handles stand for, and the order in which their output is passed on.

Python writes at once, so the program hears of a failure. Two things are held for a moment:

- Standard output, unless it is a terminal. It is flushed before Python uses any other stream.
- What native code adds to a channel's buffer. That is passed on as soon as native code returns.

Of the channels that lead to one file, only the latest to be written has a buffer, which keeps their
order. The same goes for all pipes and terminals together, and that buffer is passed on last. So
nothing else is held while a write waits. If held bytes cannot be written, it is too late to tell
the program: an OSError ends the run.
"""

from __future__ import annotations

import os
from array import array
from contextlib import ExitStack
from typing import BinaryIO, cast

from mmix.isa import MASK
from mmix.machine.io import text_mode
from mmix.machine.io.channel import LARGEST_BUFFER, POSITION, SIZE, Channel, identity
from mmix.machine.io.confinement import FileAccess, Quota

HANDLES = 256

READ, WRITE, SEEK, TWO_WAY = 1, 2, 4, 8
"""The rights. After reading, a handle cannot write, or the reverse, until a TWO_WAY one seeks."""
MODES = READ, WRITE, READ | SEEK, WRITE | SEEK, READ | WRITE | SEEK | TWO_WAY
"""TextRead, TextWrite, BinaryRead, BinaryWrite and BinaryReadWrite."""
_HOST_MODES = "rb", "wb", "rb", "wb", "w+b"

# The table that native code is lent.
SOURCES, SINKS = 0, HANDLES  # for each handle, the address of a buffer that it may use, or 0
EMPTY_STRINGS = 2 * HANDLES  # a hash table of 256 words, for those that Python has been told of
ROOM = EMPTY_STRINGS + 256  # how many more bytes it may write


class Handles:
    def __init__(self, stdin: BinaryIO, stdout: BinaryIO, stderr: BinaryIO, quota: Quota) -> None:
        self._table = array("Q", bytes(8 * (ROOM + 1)))
        self._quota, self._room = quota, 0
        self._channels: dict[int, Channel] = {}
        self._rights = [0] * HANDLES
        self._buffered: dict[int, Channel] = {}
        """The handles through which native code may write."""
        self._flush = stdout.flush
        self._stdin = Channel(stdin, "standard input", self._flush, borrowed=True)
        self._stdout = Channel(stdout, "standard output", self._flush, borrowed=True)
        self.stderr = Channel(stderr, "standard error", self._flush, borrowed=True)
        if identity(stdout) == identity(stderr):  # as after `2>&1`
            self.stderr = self._stdout
        self._holds_stdout = not stdout.isatty()
        self.reset()

    def reset(self) -> None:
        """Close the program's files, and open the three standard handles again."""
        with ExitStack() as closing:  # all of them, even if one fails
            for number in self._channels:
                closing.callback(self.close, number)
        self._channels = {0: self._stdin, 1: self._stdout, 2: self.stderr}
        self._rights[:3] = READ, WRITE, WRITE

    def redirect_input(self, stream: BinaryIO) -> None:
        self.close(0)
        self._stdin = Channel(stream, "standard input", self._flush, borrowed=True)
        self._channels[0], self._rights[0] = self._stdin, READ

    @property
    def unread_input(self) -> int:
        """How many bytes of standard input have been read ahead of the program."""
        return self._stdin.input.left

    def open(self, number: int, name: str, mode: int, access: FileAccess) -> bool:
        """Open a file for a handle that is closed. Returns False if that cannot be done."""
        rights = MODES[mode]
        self._flush()
        try:
            file = access.open(name, _HOST_MODES[mode])
        except (OSError, ValueError):
            return False
        stream = cast(BinaryIO, file)
        if not rights & SEEK:
            stream = text_mode.as_text(stream)
        self._channels[number], self._rights[number] = Channel(stream, name, self._flush), rights
        return True

    def close(self, number: int) -> bool:
        """Close a handle. Returns False if it was not open."""
        if (channel := self._channels.pop(number, None)) is None:
            return False
        self._rights[number] = 0
        self._withdraw_buffers(number)
        if not channel.is_borrowed:
            try:
                channel.stream.close()
            except OSError as error:  # a network's file system may report a failed write only now
                error.filename = channel.name
                raise
        return True

    def start_reading(self, number: int) -> Channel | None:
        """Return the handle's channel, or None if it may not read."""
        if not self._rights[number] & READ:
            return None
        self._rights[number] &= ~WRITE
        channel = self._channels[number]
        self._table[SOURCES + number] = channel.input.address
        return channel

    def start_writing(self, number: int) -> bool:
        """Return whether the handle may write."""
        if not self._rights[number] & WRITE:
            return False
        self._rights[number] &= ~READ
        return True

    def write(self, number: int, data: bytes) -> bool:
        """Write through a handle that may, and return False if that fails.

        A broken pipe ends the run, and so does any failure of standard output.
        """
        channel = self._channels[number]
        for other, its_channel in [*self._buffered.items()]:
            if its_channel is not channel and its_channel.destination == channel.destination:
                self._withdraw_buffers(other)
        is_held = channel is self._stdout and self._holds_stdout
        if not is_held:
            self._flush()
        try:
            channel.write(self._quota.take(data), flush=not is_held)
        except OSError as error:
            if is_held or isinstance(error, BrokenPipeError):
                raise
            self._withdraw_buffers(number)
            self._quota.check()
            return False
        self._quota.check()
        self._give_buffer(number, channel)
        return True

    def seek(self, number: int, offset: int) -> bool:
        """Move in a file, and return False if that fails. An offset of -1 is the file's end."""
        if not self._rights[number] & SEEK:
            return False
        if self._rights[number] & TWO_WAY:
            self._rights[number] |= READ | WRITE
        self._withdraw_buffers(number)
        channel = self._channels[number]
        self._flush()
        try:
            channel.drop_read_ahead()
            if not -(1 << 31) <= offset < 1 << 31:  # MMIXware's range; it also keeps holes small
                return False
            if offset < 0:
                channel.stream.seek(offset + 1, os.SEEK_END)
            else:
                channel.stream.seek(offset)
        except OSError:
            return False
        return True

    def tell(self, number: int) -> int:
        """Return the position in a file, or -1."""
        try:
            return self._channels[number].tell() if self._rights[number] & SEEK else -1
        except OSError:
            return -1

    def lend(self, memory_limit: int) -> int:
        """Get ready for native code, and return the address of its table."""
        self._table[ROOM] = self._room = self._quota.room(min(memory_limit, MASK))
        return self._table.buffer_info()[0]

    def drain(self) -> None:
        """Pass on what native code has written, to every channel even if one fails."""
        if not (written := self._room - self._table[ROOM]):
            return
        self._quota.used += written
        self._room -= written
        channels = [each for each in self._buffered.values() if each.output.words[POSITION]]
        with ExitStack() as last_first:
            for channel in sorted(channels, key=lambda each: each.destination is not None):
                last_first.callback(self._pass_on, channel)

    def _pass_on(self, channel: Channel) -> None:
        data = channel.output.rewind()
        if channel.destination is None and channel is not self._stdout:
            self._flush()
        channel.write(data)

    def _give_buffer(self, number: int, channel: Channel) -> None:
        if channel.output.words[SIZE] < LARGEST_BUFFER:
            channel.output.load(bytes(channel.output.next_size))
        self._buffered[number] = channel
        self._table[SINKS + number] = channel.output.address

    def _withdraw_buffers(self, number: int) -> None:
        """Make native code leave the handle's next call to Python."""
        self._buffered.pop(number, None)
        self._table[SOURCES + number] = self._table[SINKS + number] = 0
