"""The qualifications that stand beside a verdict.

No sentence holds a figure of one run, so those of many runs can be pooled.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress

from mmix.analysis.verdict import NO_PROBLEM
from mmix.errors import InputError
from mmix.program.formula import Formula, has_meaning
from mmix.program.program import SPILLS, Program

SPILLED = "The register stack spilled to memory, and spills are not charged as mems."


def _own_counts(program: Program) -> Iterable[str]:
    """A caveat for each count whose name usually means something else in a bound."""
    imposed = program.bound.variables if program.bound and "bound" in program.imposed else ()
    for name in program.counts:
        if meaning := program.kind.properties.get(name):
            yield f"{name} is the program's own count, not the number of {meaning}s."
        elif name in program.given_variables or (
            name in imposed and has_meaning(name, program.given_variables)
        ):
            yield f"{name} is the program's own count, and has not its usual meaning."


def program_caveats(program: Program) -> list[str]:
    """What qualifies every verdict on this program."""
    unverified = [] if program.problems else [NO_PROBLEM]
    return [*unverified, *program.kind.caveats(program), *_own_counts(program)]


def _charges_spills(bound: Formula | None) -> bool:
    """Whether each spill takes at least one mem off the bound, as in 5m+17n-spills."""
    if bound and SPILLS in bound.variables:
        values = dict.fromkeys(bound.variables, 16)
        with suppress(InputError):
            free = bound(values | {SPILLS: 0})
            return all(bound(values | {SPILLS: k}) <= free - k for k in (1, 1 << 10, 1 << 40))
    return False


def run_caveats(program: Program, spills: int, changed: Sequence[str]) -> list[str]:
    """What qualifies the verdict on one run. `changed` are the input's fields that it altered."""
    caveats = [f"The input was changed: the program overwrote {field}." for field in changed]
    return [SPILLED, *caveats] if spills and not _charges_spills(program.bound) else caveats
