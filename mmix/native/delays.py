"""How long each engine runs before the next faster one is made ready.

Time is reckoned in instructions. Each step up is taken when going without it has cost about as
much time as the step will take.
"""

from __future__ import annotations

from typing import NamedTuple


class Price(NamedTuple):
    """How often the busy instructions must have run, before they are translated together."""

    least: int
    """In all."""
    each: int
    """On average."""
    busy: int
    """An instruction is busy if it has run so often."""


class Delays(NamedTuple):
    starting: int = 100
    """In Python, before using a native interpreter that this process has loaded already."""
    loading: int = 8000
    """In Python, before loading LLVM and looking in the cache."""
    compiling: int = 50_000
    """In Python, before compiling the native interpreter because the cache does not have it."""
    baseline: Price = Price(least=3_000_000, each=8_000, busy=1_000)
    """In the native interpreter, before a baseline translation."""
    optimised: Price = Price(least=50_000_000, each=1_000_000, busy=60_000)
    """In baseline regions, before an optimised translation."""


AUTO, EAGER = Delays(), Delays(0, 0, 0)
