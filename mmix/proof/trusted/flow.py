"""The flow graph of a program: every way that control can go from one instruction to the next."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from mmix.isa import DATA_SEGMENT, MASK, SPECIAL_REGISTERS
from mmix.machine.decoding import Instruction, decode

_COMPUTED = ("GO", "PUSHGO", "TRIP", "RESUME", "SAVE", "UNSAVE")


class Unmodelled(Exception):
    """The instruction at `address` does something that proofs do not cover."""

    def __init__(self, address: int, reason: str) -> None:
        self.address, self.reason = address, reason


class Site(NamedTuple):
    """An instruction; or, with `taken`, one of the two ways out of a branch."""

    address: int
    taken: bool | None = None


class Edge(NamedTuple):
    """`target` is None after POP and Halt. A call's edge leads to where `callee` returns."""

    source: int
    target: int | None
    taken: bool | None = None
    callee: int | None = None

    @property
    def sites(self) -> tuple[Site, ...]:
        """Those that are counted when control takes this edge."""
        whole = Site(self.source)
        return (whole,) if self.taken is None else (whole, Site(self.source, self.taken))


def is_halt(i: Instruction) -> bool:
    return i.tetra == 0


def _edges(at: int, i: Instruction) -> tuple[Edge, ...]:
    operation, there = i.opcode.operation, at + i.z & MASK
    if operation in _COMPUTED:
        raise Unmodelled(at, f"where control goes after {operation} is not known in advance")
    if operation == "PUT" and SPECIAL_REGISTERS.index("rA") == i.X:
        raise Unmodelled(at, "PUT rA may enable trips")
    if i.opcode.is_return and i.z:
        raise Unmodelled(at, "this POP does not return to the instruction after the call")
    if i.opcode.is_return or is_halt(i):
        return (Edge(at, None),)
    if operation == "JMP":
        return (Edge(at, there),)
    if operation == "PUSHJ":
        return (Edge(at, at + 4, callee=there),)
    if i.opcode.is_branch:
        return Edge(at, at + 4, False), Edge(at, there, True)
    return (Edge(at, at + 4),)


class Flow:
    """The instructions that can be reached from `entry`. `fetch` gives None where there is none."""

    def __init__(self, entry: int, fetch: Callable[[int], int | None]) -> None:
        self.entry = entry
        self.instructions: dict[int, Instruction] = {}
        self.leaving: dict[int, tuple[Edge, ...]] = {}
        pending = [(entry, entry)]
        while pending:
            source, at = pending.pop()
            if at in self.instructions:
                continue
            tetra = None if at % 4 or at >= DATA_SEGMENT else fetch(at)
            if tetra is None:
                raise Unmodelled(source, "control may leave the program here")
            self.instructions[at] = decode(tetra)
            self.leaving[at] = _edges(at, self.instructions[at])
            pending += ((at, there) for there in self.successors(at))
        self.instructions = dict(sorted(self.instructions.items()))
        self.edges = [edge for at in self.instructions for edge in self.leaving[at]]
        self.calls = [edge for edge in self.edges if edge.callee is not None]
        for at in self.exits(entry):
            if not is_halt(self.instructions[at]):
                raise Unmodelled(at, "this POP can be reached without a call")
        for call in self.calls:
            for at in self.exits(call.callee or 0):
                if is_halt(self.instructions[at]):
                    raise Unmodelled(at, "this Halt lies within a subroutine")

    def successors(self, at: int, avoiding: Collection[Site] = ()) -> Iterator[int]:
        """What may run after this instruction: both the subroutine and the return, for a call."""
        for edge in self.leaving[at]:
            if not any(site in avoiding for site in edge.sites):
                yield from (there for there in (edge.target, edge.callee) if there is not None)

    def exits(self, start: int) -> list[int]:
        """The POPs and Halts of the routine that begins at `start`."""
        body = [start]
        for at in body:
            targets = dict.fromkeys(edge.target for edge in self.leaving[at])
            body += (there for there in targets if there is not None and there not in body)
        return [at for at in body if self.leaving[at][0].target is None]

    def loop_avoiding(self, sites: Collection[Site]) -> list[int]:
        """A loop or a recursion that passes none of these sites; empty if there is none.

        So if there is none, and each of the sites runs only so often, the program halts.
        """
        after = {at: list(self.successors(at, sites)) for at in self.instructions}
        while ends := [at for at in after if not any(there in after for there in after[at])]:
            for at in ends:
                del after[at]
        walk = list(after)[:1]
        while walk:
            there = next(there for there in after[walk[-1]] if there in after)
            if there in walk:
                return walk[walk.index(there) :]
            walk.append(there)
        return []
