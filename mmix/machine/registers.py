"""The registers, and the register stack with its ring.

As in the book, g[0] to g[31] are the special registers and g[G] to g[255] the global ones. The
part of the stack between rS and rO, and then the L local registers, lie in a ring; when the ring
fills, its oldest entry is spilled to memory at rS.
"""

from __future__ import annotations

from array import array

from mmix.isa import MASK
from mmix.machine import special as r
from mmix.machine.cache import Cache
from mmix.machine.memory import Memory
from mmix.machine.watch import Observer

TURN, SPILLS_OUT, SPILLS_IN = range(256, 259)
"""Words after the registers in g. Native code turns the ring to keep the locals side by side."""
ROUNDING, TRIPPED = range(259, 261)
"""For a tracer: one more than the latest rounding mode, or 0 if that is not known; and whether a
trip has been taken since the tracer last cleared this word."""

SAVED = (r.B, r.D, r.E, r.H, r.J, r.M, r.R, r.P, r.W, r.X, r.Y, r.Z)


class Registers:
    """Everything that $X can mean, and the operations that change what it means."""

    def __init__(self, memory: Memory, ring: int) -> None:
        self.memory = memory
        self.g = array("Q", bytes(8 * (TRIPPED + 1)))
        self.ring = array("Q", bytes(8 * ring))
        self.ring_mask = ring - 1
        self.observer: Observer | None = None
        self.cache: Cache | None = None
        self.location = 0
        """Where the instruction being interpreted, or the last one, is."""

    def register(self, k: int) -> int:
        """$k, which is zero if it is marginal."""
        g = self.g
        if k >= g[r.G]:
            return g[k]
        return self.ring[(g[r.O] >> 3) + g[TURN] + k & self.ring_mask] if k < g[r.L] else 0

    def set_register(self, k: int, value: int) -> None:
        """Set $k, making it local if it is marginal."""
        g = self.g
        if k >= g[r.G]:
            g[k] = value & MASK
            return
        if k >= g[r.L]:
            self.make_local(k)
        self.ring[(g[r.O] >> 3) + g[TURN] + k & self.ring_mask] = value & MASK

    def local(self, index: int) -> int:
        """Entry l[index] of the ring; $k is l[rO/8 + k]."""
        return self.ring[index + self.g[TURN] & self.ring_mask]

    def set_local(self, index: int, value: int) -> None:
        self.ring[index + self.g[TURN] & self.ring_mask] = value & MASK

    def make_local(self, k: int) -> None:
        """Raise rL to k+1; the new local registers are zero."""
        g = self.g
        while self._hidden() + k >= self.ring_mask:  # one entry of the ring stays spare
            self._spill()
        origin = (g[r.O] >> 3) + g[TURN]
        for j in range(origin + g[r.L], origin + k + 1):
            self.ring[j & self.ring_mask] = 0
        g[r.L] = k + 1

    def push(self, x: int) -> None:
        """Hide $0 to $x, with x itself in the hole $x; or all locals, if $x is global."""
        g = self.g
        if x >= g[r.G]:
            x = g[r.L]
        if x >= g[r.L]:
            self.make_local(x)
        self.set_local((g[r.O] >> 3) + x, x)
        g[r.O] = g[r.O] + 8 * (x + 1) & MASK
        g[r.L] -= x + 1

    def pop(self, results: int) -> None:
        """Undo the latest push. The last of the results fills the hole, and the rest follow it."""
        g = self.g
        hole = (g[r.O] >> 3) - 1
        main_result = self.local(hole + results) if 0 < results <= g[r.L] else 0
        if not self._hidden():
            self._unspill()
        x = self.local(hole) & 0xFF
        while self._hidden() <= x:
            self._unspill()
        g[r.L] = min(x + min(results, g[r.L] + 1), g[r.G])
        if g[r.L] > x:
            self.set_local(hole, main_result)
        g[r.O] = g[r.O] - 8 * (x + 1) & MASK

    def save(self) -> int:
        """Put the whole context on the stack in memory, and return the address of its top."""
        g = self.g
        count, hole = g[r.L], (g[r.O] >> 3) + g[r.L]
        # MMIXware sets only the low half of this entry; UNSAVE looks at its last byte alone.
        high_half = self.local(hole) >> 32 << 32
        self.push(255)
        self.set_local(hole, high_half | count)
        while self._hidden():
            self._spill()
        for k in (*range(g[r.G], 256), *SAVED):
            self._store(g[k], k)
        self._store(g[r.G] << 56 | g[r.A], r.G)
        g[r.O] = g[r.S]
        return g[r.O] - 8 & MASK

    def unsave(self, top: int) -> None:
        """Take back the context that `save` left at `top`."""
        g = self.g
        g[r.S] = (top & ~7) + 8 & MASK
        packed = self._load(r.G)
        g[r.G], g[r.A] = max(packed >> 56, 32), packed & 0x3FFFF
        for k in reversed((*range(g[r.G], 256), *SAVED)):
            g[k] = self._load(k)
        self._unspill()
        count = self.local(g[r.S] >> 3) & 0xFF
        for _ in range(count):
            self._unspill()
        g[r.O], g[r.L] = g[r.S], min(count, g[r.G])

    def _hidden(self) -> int:
        """The number of pushed entries still in the ring; -1 in the midst of pushing 256."""
        return ((self.g[r.O] - self.g[r.S] + 8 & MASK) >> 3) - 1

    def _spill(self) -> None:
        self._store(self.local(self.g[r.S] >> 3), None)

    def _unspill(self) -> None:
        value = self._load(None)
        self.set_local(self.g[r.S] >> 3, value)

    def _store(self, value: int, register: int | None) -> None:
        address = self.g[r.S]
        self.memory.store(address, 8, value)
        self.g[r.S] = address + 8 & MASK
        self.g[SPILLS_OUT] += 1
        if self.cache:
            self.cache.spill(address)
        if self.observer:
            self.observer.spill(self.location, address, True, value, register)

    def _load(self, register: int | None) -> int:
        self.g[r.S] = address = self.g[r.S] - 8 & MASK
        value = self.memory.load(address, 8)
        self.g[SPILLS_IN] += 1
        if self.cache:
            self.cache.spill(address)
        if self.observer:
            self.observer.spill(self.location, address, False, value, register)
        return value
