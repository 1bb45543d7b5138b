"""The registers that a trace holds in the host's own.

A new value is stored only when it must be: on leaving the trace, on moving the frame, or when too
many are waiting. So one that is soon replaced is never stored at all.
"""

from __future__ import annotations

from copy import copy

from mmix.machine import special as r
from mmix.native.ir import Value
from mmix.native.regions.frame import Frame, Head

SPECIALS = {number: 256 + number for number in (r.J, r.L, r.O)}
"""Those that calls change are held too, as if they were further global registers."""
L = SPECIALS[r.L]

_MOST_PARAMETERS = 8
_MOST_UNSTORED = 5


class Held:
    def __init__(self, f: Frame, head: Head) -> None:
        self._f, self._head, self._G = f, head, f.region.mode.first_global
        self.frame = head.carried.frame
        self.known = self._same_locals = head.known
        """So many registers are sure to be local."""
        self.values: dict[int, Value] = {}
        self._unstored: list[int] = []

    def copy(self) -> Held:
        other = copy(self)
        other.values, other._unstored = {**self.values}, [*self._unstored]
        return other

    def home(self, k: int) -> Value:
        if k >= self._G:
            return self._f.g.address(k % 256)
        assert k < self._f.frame_size
        return self._f.at(self.frame, 8 * k)

    def get(self, k: int, type: str | None = None) -> Value:
        """Given the `type` of its use, a register may be asked of whatever jumps to the head."""
        if k not in self.values:
            f, wanted = self._f, self._head.parameters
            may_ask = type and sum(phi.type == type for phi in wanted.values()) < _MOST_PARAMETERS
            if (k < self._same_locals or k >= self._G) and (k in wanted or may_ask):
                wanted[k] = wanted.get(k) or f.phi(self._head.block, type or "i64")
                self.values[k] = wanted[k].cast("bitcast")
            else:
                self.values[k] = f.load(self.home(k))
                if self.known <= k < self._G:
                    self.values[k] = self.get(L).test("ugt", k).select(self.values[k], 0)
        return self.values[k]

    def set(self, k: int, value: Value) -> None:
        self.values[k] = value
        self._unstored = [*(j for j in self._unstored if j != k), k]
        if k == L and value.number is not None:
            self.known = value.number

    def store(self) -> None:
        """Bring the homes of the registers up to date."""
        for k in [*self._unstored]:
            self._store(k)

    def store_locals(self) -> None:
        for k in [k for k in self._unstored if k < self._G]:
            self._store(k)

    def store_oldest(self) -> None:
        while len(self._unstored) > _MOST_UNSTORED:
            self._store(self._unstored[0])

    def renumber(self, shift: int, known: int) -> None:
        """What was local $k is now $(k - shift), if anything. It must have been stored."""
        old, self.known, self._same_locals = self.values, known, 0
        self.values = {k if k >= self._G else k - shift: v for k, v in old.items() if k >= shift}

    def _store(self, k: int) -> None:
        self._f.store(self.home(k), self.values[k])
        self._unstored.remove(k)
