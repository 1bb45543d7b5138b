"""Where a run's costs went, function by function.

The engines always count how often each instruction ran, each branch was taken, and each address
was called by PUSHGO. So nothing here slows a run. A function owns the instructions that control
reached from its entry without a call.
"""

from __future__ import annotations

from bisect import bisect
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from mmix.errors import printable
from mmix.image import code_labels
from mmix.isa import Form
from mmix.machine import special as r
from mmix.machine.counts import oops_of
from mmix.machine.decoding import decode, target
from mmix.simulator import Machine

_COSTS = ("instructions", "mems", "oops")
_UNPLACED = "(resumed or rewritten)"


class _Flow:
    """The flow graph of the instructions that ran, divided into functions."""

    def __init__(self, machine: Machine) -> None:
        self._machine, self._labels = machine, code_labels(machine.image)
        counts = machine.counts()
        self._executed, self._taken = counts.executed, counts.taken
        self._code = {at: decode(machine.memory.load(at, 4)) for at in sorted(self._executed)}
        self.calls = Counter({at: n for at, n in counts.called.items() if at in self._code})
        """By the address of a function's entry."""
        self.owner: dict[int, int] = {}
        """The entry of the function that each instruction belongs to."""

        main = machine.image.globals[-1] & ~3
        if main in self._code:
            self.calls[main] += 1
        for site, times in self._executed.items():
            if (callee := self._callee(site)) in self._code:
                self.calls[callee] += times
        entries = sorted(self.calls)
        for entry in reversed(entries):  # shared code stays with the nearer entry
            self._claim(entry, entry)
        # What is left was reached by a computed jump, or is a trip handler below all functions.
        for site in self._code:
            k = bisect(entries, site)
            self._claim(site, entries[k - 1] if k else site)

    def name(self, entry: int) -> str:
        """A function that has no symbol, such as a static one in C, goes by its address."""
        return self._labels.get(entry, f"#{entry:x}")

    def costs(self, site: int) -> tuple[int, int, int]:
        """The instructions, mems and oops of all the executions of one instruction."""
        opcode, times = self._code[site].opcode, self._executed[site]
        return times, times * opcode.mems, oops_of(opcode, times, self._taken.get(site, 0))

    def _callee(self, site: int) -> int | None:
        """What a PUSHJ calls, or a GO to a label by way of its base register."""
        i, machine = self._code[site], self._machine
        if i.opcode.operation == "PUSHJ":
            return target(i.tetra, site)
        base = i.Y - machine.image.first_global
        if i.opcode.name == "GOI" and base >= 0 and i.Y != 255:
            address = machine.image.globals[base] + i.Z
            is_unchanged = machine.g[i.Y] == machine.image.globals[base] and machine.g[r.G] <= i.Y
            if is_unchanged and address in self._labels:
                return address
        return None

    def _successors(self, site: int) -> Iterator[int]:
        """Where control went next, passing over calls."""
        i, times = self._code[site], self._executed[site]
        jumps = times if i.opcode.form is Form.JUMP else self._taken.get(site, 0)
        if jumps:
            yield target(i.tetra, site)
        goes_on = i.opcode.falls_through or i.opcode.is_call or self._callee(site) is not None
        if goes_on and times > jumps:
            yield site + 4

    def _claim(self, start: int, entry: int) -> None:
        """Give a function all that is reached from `start`, up to code that has an owner."""
        work = [start]
        while work:
            site = work.pop()
            is_other_entry = site in self.calls and site != entry
            if site in self.owner or site not in self._code or is_other_entry:
                continue
            self.owner[site] = entry
            work += self._successors(site)


def function_costs(machine: Machine) -> list[dict[str, Any]]:
    """Each function's name, calls, instructions, mems and oops, dearest first.

    They add up to the totals. An instruction that RESUME inserts has no address, and one that
    the program overwrote is priced as it stands at the end; a last row holds the difference.
    """
    flow = _Flow(machine)
    sums: dict[int, Counter[str]] = {}
    for site, entry in flow.owner.items():
        sums.setdefault(entry, Counter()).update(dict(zip(_COSTS, flow.costs(site), strict=True)))
    rows: list[dict[str, Any]] = [
        {"name": flow.name(entry), "calls": flow.calls[entry], **{c: costs[c] for c in _COSTS}}
        for entry, costs in sorted(sums.items())
    ]
    rows.sort(key=lambda row: (row["mems"], row["oops"]), reverse=True)
    totals = machine.totals()._asdict()
    rest = {cost: totals[cost] - sum(row[cost] for row in rows) for cost in _COSTS}
    return [*rows, {"name": _UNPLACED, "calls": 0, **rest}] if any(rest.values()) else rows


def function_lines(functions: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    """The table of `--functions`. Names come last, since some are long."""
    columns = ("calls", *_COSTS)
    total = {"name": "total", **{c: sum(row[c] for row in functions) for c in columns}}
    rows = [(*(f"{row[c]:,}" for c in columns), row["name"]) for row in (*functions, total)]
    rows.insert(0, (*columns, "function"))
    widths = [max(len(row[k]) for row in rows) for k in range(len(columns))]
    for *figures, name in rows:
        yield "  ".join([*map(str.rjust, figures, widths), printable(name)])
