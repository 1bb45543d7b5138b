"""The machine as a translation sees it.

There are two kinds of Emitter. In a region an instruction's fields and address are constants; in
the native interpreter they are found at run time. Either can *bail out*, which leaves the
instruction to the next slower engine. So a translation makes all its checks, and signals its
exceptions, before it changes anything.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import TypeAlias

from mmix.isa import Opcode
from mmix.machine import special as r
from mmix.native.ir import Operand, Value
from mmix.native.runtime import memory
from mmix.native.runtime.routine import Body

Translation: TypeAlias = Callable[["Emitter", Value, Value], "Operand | None"]


class Emitter(ABC):
    f: Body
    opcode: Opcode
    X: Value
    Y: Value
    Z: Value
    location: Value
    first_global: Value
    odds: float | None = None
    """How often a branch has been taken."""

    # Registers

    @property
    def known(self) -> int:
        """So many registers are sure to be local."""
        return 0

    @abstractmethod
    def register(self, k: Value) -> Value:
        """$k, which is zero if it is marginal."""

    @abstractmethod
    def set_register(self, k: Value, value: Value) -> None:
        """Set a local or global register."""

    def special(self, k: Operand) -> Value:
        """rJ, rL and rO must be reached through this and `set_special`."""
        return self.f.g[k]

    def set_special(self, k: Operand, value: Value) -> None:
        self.f.g[k] = value

    def hidden_bytes(self) -> Value:
        """The bytes of the pushed entries that are still in the ring."""
        return self.special(r.O) - self.f.g[r.S]

    @abstractmethod
    def make_local(self, k: Value) -> None:
        """Raise rL past k, if $k is marginal."""

    @abstractmethod
    def hole(self) -> Value:
        """The host's address of the entry of the ring just before $0."""

    def callers(self) -> Iterator[tuple[Emitter, Value, Value]]:
        """The cases for which a POP is to be written: who goes on, what the hole holds, and rJ."""
        yield self, self.f.load(self.hole()), self.special(r.J)

    @abstractmethod
    def move_frame(self, count: Value) -> None:
        """Move rO by so many registers."""

    def limit_locals(self, count: Value) -> None:
        """Lower rL to `count`, if it is higher."""
        self.set_special(r.L, count.intrinsic("umin", self.special(r.L)))

    def status_is(self, mask: int, value: int) -> Value:
        """Whether these bits of rA have this value. A watched exception counts as enabled."""
        return (self.f.g[r.A] & mask).test("eq", value)

    def set_status(self, value: Value) -> None:
        self.f.g[r.A] = value

    # Exceptions

    @abstractmethod
    def signal(self, events: Value) -> None:
        """Raise these exceptions, which may be none. They are bits as in the low byte of rA."""

    @abstractmethod
    def overflow(self, happened: Value) -> None:
        """Raise an integer overflow, if it has happened."""

    def note_rounding(self, mode: Value) -> None:  # noqa: B027
        """Keep the latest rounding mode for the tracer, if that costs little."""

    # Memory

    @abstractmethod
    def locate(self, address: Value, size: int, storing: bool) -> Value:
        """The host's address for an access, rounded down. There is no bailing out after this."""

    def load(self, address: Value, size: int) -> Value:
        """An integer of so many bytes."""
        return memory.read(self.f, self.locate(address, size, False), size)

    def store(self, address: Value, size: int, value: Value) -> None:
        memory.write(self.f, self.locate(address, size, True), size, value)

    # Ways out

    @abstractmethod
    def jump(self, destination: Value, *, taken: bool = False) -> None:
        """Finish the instruction, and the current block, by going to an MMIX address."""

    def resume(self) -> None:
        """Finish a RESUME that inserts an instruction. Only the interpreter can."""
        self.f.jump(self.bail_out())

    @abstractmethod
    def bail_out(self) -> str:
        """The block to which the current one may go to bail out."""

    def require(self, condition: Value) -> None:
        """Bail out unless `condition` holds."""
        if not condition.number:
            go_on = self.f.new_block()
            self.f.branch(condition, go_on, self.bail_out(), likely=True)
            self.f.block = go_on

    def attempt(self, routine: str, *arguments: Operand) -> Value:
        """Call a routine of the runtime, and bail out if it fails."""
        result = self.f.call(routine, *arguments)
        self.require(result.test("ne", 0))
        return result

    def unless(self, usual: Value, routine: str, *arguments: Operand) -> None:
        """In the unusual case, attempt a routine."""
        if not usual.number:
            with self.f.unless(usual):
                self.attempt(routine, *arguments)
