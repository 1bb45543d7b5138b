"""Asking the host early for the records that a program will reach by following links.

A search that backs up by `v <- PARENT(v)` does much else between two such steps, too much for the
host to see the next one coming. In a large graph each step then waits for main memory. So at each
step the region fetches the record two links on, and what the next record points to.
These are only hints to the host: they change nothing, and count for nothing.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import takewhile

from mmix.machine.decoding import Instruction
from mmix.native import words as w
from mmix.native.ir import Value
from mmix.native.regions.frame import Frame
from mmix.native.regions.selection import Region
from mmix.native.runtime.memory import locate, read

_FAR = 30  # instructions between two steps, on average, from which this is worth while
_SEARCHED = 32  # instructions on either side of a step
_RECORD = 32  # of the bytes of a record, the first and this one are fetched


def _is_link(i: Instruction, base: int) -> bool:
    return i.opcode.is_load and i.opcode.size == 8 and not i.z_is_register and i.y == base


def _neighbours(region: Region, address: int, step: int) -> Iterator[Instruction]:
    addresses = range(address + step, address + step * _SEARCHED, step)
    return (region.code[a] for a in addresses if a in region.code)


def _source(region: Region, address: int, k: int) -> Instruction | None:
    """The nearest instruction before this address that sets $k."""
    return next((i for i in _neighbours(region, address, -4) if i.opcode.sets_x and k == i.X), None)


def _link(region: Region, address: int) -> int | None:
    """The offset of the link, if this instruction is `LDO v,v,LINK`, or else `SET v,u` after
    `LDO u,v,LINK`."""
    i = region.code[address]
    load = _source(region, address, i.y) if i.opcode.name == "ORI" and i.z == 0 else i
    if not (load and _is_link(load, i.X)):
        return None
    earlier = _source(region, address, i.X)
    is_scratch = earlier is not None and earlier is region.code.get(address - 4)
    times = region.executed[address]
    is_far = times <= sum(region.executed.values()) // _FAR
    return load.z if is_far and not is_scratch else None


def look_ahead(f: Frame, address: int, record: Value) -> None:
    """Write the hints, if the instruction at `address` has stepped along a chain to `record`."""
    if (link := _link(f.region, address)) is None:
        return
    slot, done, v = f.new_slot(), f.new_block(), f.region.code[address].X

    def peek(at: Value) -> Value:
        return read(f, locate(f, slot, at, 8, False, 0, lambda: done), 8)

    following = takewhile(lambda i: i.opcode.falls_through, _neighbours(f.region, address, 4))
    bases = {i.y for i in f.region.code.values() if i.opcode.is_load}
    others = [i.z for i in following if _is_link(i, v) and i.z != link and i.X in bases][:1]
    after = peek(record + link)
    for field, offsets in {link: (0, _RECORD), **dict.fromkeys(others, (0,))}.items():
        host = peek(after + field) - f.words[slot + w.START] + f.words[slot + w.HOST]
        for offset in offsets:
            f.prefetch(host + offset)
    f.jump(done)
    f.block = done
