"""Opening, reading and closing regular files through the host's C library.

This serves files that are soon closed again. One that is still open when native code returns is
taken over by machine/handles.py, and so is every case in which two handles meet in one file.
"""

from __future__ import annotations

import os
import stat

from mmix.machine.io import buffers as b
from mmix.machine.io import handle_table as h
from mmix.machine.io.native_files import AT_FDCWD, STATX_BASIC_STATS
from mmix.machine.io.regular_files import READ_AHEAD
from mmix.native import words as w
from mmix.native.ir import Operand, Value, Words
from mmix.native.runtime.routine import Body, routine

_MODE, _INODE, _SIZE = 3, 4, 5  # words of a struct statx; the mode is in bits 32 to 47
_BLOCKS, _FREE_BLOCKS = 2, 4  # words of a struct statvfs
_MOST_READS = 64  # Python's long blocks are better for a file that needs more


def _host(f: Body, name: str, *arguments: Operand) -> Value:
    """No result needs more than 32 bits."""
    function = Words(f.words[w.SYSTEM])[h.FUNCTIONS + h.HOST_FUNCTIONS.index(name)]
    listed = ", ".join(f"i64 {argument}" for argument in arguments)
    callee = f"i32 (i64, ...) {function.cast('inttoptr', 'ptr')}"
    return f.value("i32", f"call {callee}({listed})").cast("sext")


@routine
def open_file(f: Body, handle: Value, rights: Value) -> None:
    """The file that the table names. Gives 1 if it is open, and -1 if the host has refused."""
    table = Words(f.words[w.SYSTEM])
    name, scratch = (f.words[w.SYSTEM] + 8 * k for k in (h.NAME, h.SCRATCH))
    status, writes = Words(scratch), (rights & h.WRITE).test("ne", 0)
    exists = _host(f, "statx", AT_FDCWD, name, 0, STATX_BASIC_STATS, scratch).test("eq", 0)
    f.give_if(~exists & ~writes, -1)
    with f.when(exists):
        f.fail_if((status[_MODE] >> 32 & 0xF000).test("ne", stat.S_IFREG))
        written = status[_INODE] << 1 | 1
        for first, count in ((h.INODES, table[h.HIGHEST] + 1), (h.OUTPUT_INODES, 2)):
            with f.each(0, count) as k:
                f.fail_if((table[k + first] | writes.cast("zext")).test("eq", written))
    access = (rights & h.READ).test("ne", 0).select(os.O_RDWR, os.O_WRONLY)
    flags = writes.select(access | os.O_CREAT | os.O_TRUNC, os.O_RDONLY)
    descriptor = _host(f, "open", name, flags | getattr(os, "O_CLOEXEC", 0), 0o666)
    f.give_if(descriptor.test("slt", 0), -1)
    with f.when(~exists):
        _host(f, "statx", AT_FDCWD, name, 0, STATX_BASIC_STATS, scratch)
    table[handle + h.INODES] = status[_INODE] << 1 | writes.cast("zext")
    table[handle + h.RIGHTS] = rights
    table[handle + h.SOURCES] = table[handle + h.SINKS] = native = table[handle + h.NATIVE_FILES]
    table[h.OPENED] += 1
    buffer = Words(native)
    for word in (b.POSITION, b.ANCHOR, b.START, b.SIZE, b.CAPACITY):
        buffer[word] = 0
    buffer[b.DESCRIPTOR], buffer[b.READS_LEFT] = descriptor + 1, _MOST_READS
    buffer[b.ALLOWED] = b.MAY_SEEK
    buffer[b.END] = status[_SIZE].test("eq", 0).select(b.UNKNOWN, status[_SIZE])  # as in /proc
    with f.when(writes):
        is_known = _host(f, "fstatvfs", descriptor, scratch).test("eq", 0)
        has_room = status[_FREE_BLOCKS].test("ugt", 1024) | status[_BLOCKS].test("eq", 0)
        buffer[b.END], buffer[b.CAPACITY] = 0, (is_known & has_room).select(b.BLOCK, 0)
    f.give(1)


@routine
def close_file(f: Body, handle: Value) -> None:
    """It fails unless `open_file` has opened the handle."""
    table = Words(f.words[w.SYSTEM])
    f.fail_if(table[handle + h.SOURCES].test("eq", 0))
    buffer = Words(table[handle + h.SOURCES])
    descriptor, size = buffer[b.DESCRIPTOR] - 1, buffer[b.SIZE]
    f.fail_if(descriptor.test("slt", 0))
    with f.when(size.test("ne", 0) & buffer[b.CAPACITY].test("ne", 0)):
        f.fail_if(_host(f, "pwrite", descriptor, buffer[b.DATA], size, 0).test("ne", size))
    _host(f, "close", descriptor)
    buffer[b.DESCRIPTOR] = 0
    for word in (h.RIGHTS, h.SOURCES, h.SINKS, h.INODES):
        table[handle + word] = 0
    table[h.OPENED] -= 1
    f.give(1)


@routine
def refill(f: Body, address: Value, unread: Value, wanted: Value) -> None:
    """Try to get a buffer more bytes. Gives the END that holds for the present call."""
    buffer = Words(address)
    position, descriptor = buffer[b.POSITION], buffer[b.DESCRIPTOR] - 1
    with f.when(buffer[b.PEER].test("ne", 0) & unread.test("eq", 0)):
        peer = Words(buffer[b.PEER])
        offset = (position - peer[b.START]).intrinsic("umin", peer[b.SIZE])
        size = (peer[b.SIZE] - offset).intrinsic("umin", READ_AHEAD)
        with f.when(size.test("eq", READ_AHEAD) | (position + size).test("uge", peer[b.END])):
            f.copy(buffer[b.DATA], peer[b.DATA] + offset, size)
            buffer[b.START], buffer[b.SIZE] = position, size
            f.give(peer[b.END])
    may_read = descriptor.test("sge", 0) & buffer[b.READS_LEFT].test("ne", 0)
    with f.when(may_read & wanted.test("ule", b.BLOCK)):
        most = wanted.intrinsic("umax", 2 * READ_AHEAD)
        size = _host(f, "pread", descriptor, buffer[b.DATA], most, position)
        buffer[b.START], buffer[b.SIZE] = position, size.intrinsic("smax", 0)
        buffer[b.READS_LEFT] -= 1
        is_empty = (size | position).test("eq", 0)
        buffer[b.END] = is_empty.select(0, buffer[b.END])
    f.give(buffer[b.END])
