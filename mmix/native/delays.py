"""How long each engine runs before the next faster one is made ready.

Time is reckoned in instructions. Each step up is taken when going without it has cost about as
much time as the step will take.
"""

from __future__ import annotations

from typing import NamedTuple

_FEW = 50


class Price(NamedTuple):
    """How often the busy instructions must have run, before they are translated together."""

    least: int
    """In all, if they are few."""
    each: int
    """For each further one."""
    busy: int
    """An instruction is busy if it has run so often."""
    overall: int = 0
    """The whole program must have run so many instructions for each busy one. This spares a short
    run the translation of much code."""

    def is_paid(self, busy_instructions: int, times_run: int, whole_run: int) -> bool:
        further = max(0, busy_instructions - _FEW)
        return times_run >= self.least + self.each * further and whole_run >= self.overall * further


class Delays(NamedTuple):
    starting: int = 100
    """In Python, before using a native interpreter that this process has loaded already."""
    loading: int = 8000
    """In Python, before loading LLVM and looking in the cache."""
    compiling: int = 50_000
    """In Python, before compiling the native interpreter because the cache does not have it."""
    baseline: Price = Price(least=3_000_000, each=6_000, busy=2_000, overall=20_000)
    """In the native interpreter, before a baseline translation."""
    optimised: Price = Price(least=10_000_000, each=1_000_000, busy=60_000)
    """In baseline regions, before an optimised translation."""


AUTO, EAGER = Delays(), Delays(0, 0, 0)
