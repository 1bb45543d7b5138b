"""Asking the host early for the records that a program will reach by following links.

In a large graph each step `v <- LINK(v)` waits for main memory, and only then can the next begin.
Where much else is done between two steps, as when a search backs up, a region follows the links
two steps ahead. A tight loop leaves no time for that. But if it empties a stack, the region notes
each push `LINK(u) <- v` in the *trail*, which later says where the next pops will lead.

These are only hints to the host. They change nothing and count for nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import takewhile

from mmix.machine.decoding import Instruction
from mmix.native import words as w
from mmix.native.ir import Value, Words
from mmix.native.regions.selection import Region, target
from mmix.native.runtime.memory import locate, read
from mmix.native.runtime.routine import Body

_TIGHT = 8  # instructions in a loop
_FAR = 30  # instructions between two steps, on average; the host itself looks about so far ahead
_POPS_AHEAD = 16
_DRIFT = 128  # pushes and pops outside the region, that the trail can get over
_RECORD = 32  # of the bytes of a record, the first and this one are fetched


def _is_field(i: Instruction) -> bool:
    return i.opcode.operation in ("LDO", "LDOU", "STO", "STOU") and not i.z_is_register


class Prefetcher:
    def __init__(self, f: Body, region: Region, new_slot: Callable[[], int]) -> None:
        self._f, self._code, self._new_slot = f, region.code, new_slot
        steps = {a: link for a in region.code if (link := self._link(a)) is not None}
        most = sum(region.executed.values()) // _FAR
        self._pops = {a: (self._code[a].X, steps[a]) for a in steps if self._is_tight(a)}
        self._steps = {a: steps[a] for a in steps.keys() - self._pops if region.executed[a] <= most}
        stores = {(i.X, i.z) for i in self._code.values() if i.opcode.is_store and _is_field(i)}
        self._depths = {
            stack: new_slot() + w.HOST for stack in sorted(stores & {*self._pops.values()})
        }
        """By its register and link, the word that says how far each stack has filled the trail."""

    def follow(self, address: int, x: Value) -> None:
        """Write what is needed after the instruction at `address`, which has left x in $X."""
        f, i = self._f, self._code[address]
        is_push = i.opcode.is_store and _is_field(i)
        stack = (i.X, i.z) if is_push else self._pops.get(address)
        if stack in self._depths or address in self._steps:
            with f.when(f.words[w.TRAIL_MASK].test("ne", 0)):  # as it is only if memory is large
                if stack in self._depths:
                    self._use_trail(stack, x, is_push)
                else:
                    self._look_ahead(address, x)

    def _near(self, address: int, step: int, count: int) -> Iterator[tuple[int, Instruction]]:
        addresses = range(address + step, address + step * count, step)
        return ((a, self._code[a]) for a in addresses if a in self._code)

    def _link(self, address: int) -> int | None:
        """LINK, if this instruction is `LDO v,v,LINK`, or else `SET v,u` after `LDO u,v,LINK`.
        A register that has only just been set is no chain."""
        load = i = self._code[address]
        if any(j.opcode.sets_x and j.X == i.X for _, j in self._near(address, -4, 2)):
            return None
        if i.opcode.name == "ORI" and i.z == 0:
            earlier = (j for _, j in self._near(address, -4, _FAR) if j.opcode.sets_x)
            load = next((j for j in earlier if i.y == j.X), i)
        return load.z if load.opcode.is_load and _is_field(load) and load.y == i.X else None

    def _is_tight(self, address: int) -> bool:
        ends = ((a, i) for a, i in self._near(address, 4, _TIGHT) if i.opcode.is_branch)
        return any(target(a, i) in range(a - 4 * _TIGHT + 4, address + 4, 4) for a, i in ends)

    def _look_ahead(self, address: int, record: Value) -> None:
        """Fetch the record after next, and what the program will reach at once from the next."""
        f, link, v = self._f, self._steps[address], self._code[address].X
        slot, done = self._new_slot(), f.new_block()

        def peek(at: Value) -> Value:
            return read(f, locate(f, slot, at, 8, False, 0, lambda: done), 8)

        later = (i for _, i in self._near(address, 4, _TIGHT))
        loads = (i for i in takewhile(lambda i: i.opcode.falls_through, later) if i.opcode.is_load)
        bases = {i.y for i in self._code.values() if i.opcode.is_load}
        others = [i.z for i in loads if _is_field(i) and i.y == v and i.z != link and i.X in bases]
        following = peek(record + link)
        self._fetch(slot, peek(following + link), 0, _RECORD)
        for field in others[:1]:
            self._fetch(slot, peek(following + field), 0)
        f.jump(done)
        f.block = done

    def _use_trail(self, stack: tuple[int, int], x: Value, is_push: bool) -> None:
        """Each pop also looks for its value at one place near the top, and so corrects a drift."""
        f, word = self._f, self._depths[stack]
        trail, depth, mask = Words(f.words[w.TRAIL]), f.words[word], f.words[w.TRAIL_MASK]
        bottom = (mask >> 1) * [*self._depths].index(stack)
        if is_push:
            trail[bottom + depth & mask], f.words[word] = x, depth + 1
            return
        f.words[word], guess = depth - 1, depth + (depth & 2 * _DRIFT - 1) - _DRIFT
        with f.when(trail[bottom + guess & mask].test("eq", x), likely=False):
            f.words[word] = guess
        slot, done = self._new_slot(), f.new_block()
        locate(f, slot, x, 8, False, 0, lambda: done)
        self._fetch(slot, trail[bottom + depth - _POPS_AHEAD & mask], 0, _RECORD)
        f.jump(done)
        f.block = done

    def _fetch(self, slot: int, address: Value, *offsets: int) -> None:
        """The address is probably in the slot's window."""
        host = address - self._f.words[slot + w.START] + self._f.words[slot + w.HOST]
        for offset in offsets:
            self._f.prefetch(host + offset)
