"""The registers that a trace holds in the host's own.

A new value is stored only when it must be: on leaving the trace, on moving the frame, or when too
many are waiting. So one that is soon replaced is never stored at all. Baseline code holds values
only within a block, since without optimisation LLVM would keep them on the host's stack.
"""

from __future__ import annotations

from collections.abc import Mapping

from mmix.machine import special as r
from mmix.machine.decoding import Instruction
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
        self.known = head.known
        """So many registers are sure to be local."""
        self._same_locals = head.known
        """So many are still the locals that they were at the head."""
        self.values: dict[int, Value] = {}
        self.unstored: dict[int, Value] = {}
        """Those of the values that are not in their homes yet, the oldest first."""

    def copy(self) -> Held:
        other = Held(self._f, self._head)
        other.known, other._same_locals = self.known, self._same_locals
        other.values = self.values.copy()
        other.unstored = self.unstored.copy()
        return other

    def home(self, k: int) -> Value:
        if k >= self._G:
            return self._f.g.address(k % 256)
        assert k < self._f.frame_size
        return self._f.at(self._f.locals.value, 8 * k)

    def get(self, k: int, type: str | None = None) -> Value:
        """The value of a register. Given the `type` of its use, it may become a parameter."""
        if k not in self.values:
            self.values[k] = self._parameter(k, type) or self._load(k)
        return self.values[k]

    def _parameter(self, k: int, type: str | None) -> Value | None:
        """$k as a parameter of the head, if it is one or can be made one."""
        parameters = self._head.parameters
        if self._same_locals <= k < self._G:
            return None
        if type and k not in parameters:
            alike = sum(phi.type == type for phi in parameters.values())
            if alike < _MOST_PARAMETERS:
                parameters[k] = self._f.phi(self._head.block, type)
        return parameters[k].cast("bitcast") if k in parameters else None

    def _load(self, k: int) -> Value:
        value = self._f.load(self.home(k))
        may_be_marginal = self.known <= k < self._G
        return self.get(L).test("ugt", k).select(value, 0) if may_be_marginal else value

    def set(self, k: int, value: Value) -> None:
        self.unstored.pop(k, None)
        self.values[k] = self.unstored[k] = value
        if k == L and value.number is not None:
            self.known = value.number

    def simplify(self, k: int, value: Value) -> None:
        """Hold another form of the value that $k has."""
        self.values[k] = value
        if k in self.unstored:
            self.unstored[k] = value

    def write_homes(self, values: Mapping[int, Value]) -> None:
        for k, value in values.items():
            self._f.store(self.home(k), value)

    def store(self) -> None:
        """Bring the homes of the registers up to date."""
        self.write_homes(self.unstored)
        self.unstored = {}

    def store_locals(self) -> None:
        self.write_homes({k: self.unstored.pop(k) for k in [*self.unstored] if k < self._G})

    def prepare_for(self, i: Instruction) -> None:
        """Store what must not, or had better not, be held during an instruction."""
        if not self._f.optimised:
            adds_locals = i.opcode.sets_x and self.known <= i.X < self._G
            may_jump = i.opcode.is_branch or not i.opcode.falls_through
            if adds_locals or may_jump or i.opcode.mems:
                self.store()
            return
        if i.opcode.is_return:  # unspilling may use the same entries of the ring
            self.store_locals()
        oldest = [*self.unstored][:-_MOST_UNSTORED]
        self.write_homes({k: self.unstored.pop(k) for k in oldest})

    def forget_stored(self) -> None:
        """Let the values that have been stored be loaded again, unless they are constants."""
        constants = {k: value for k, value in self.values.items() if value.number is not None}
        self.values = constants | self.unstored

    def renumber(self, shift: int, known: int) -> None:
        """What was local $k is now $(k - shift), if anything. It must have been stored."""
        old = self.values
        self.known = known
        self._same_locals = 0
        self.values = {k if k >= self._G else k - shift: v for k, v in old.items() if k >= shift}
