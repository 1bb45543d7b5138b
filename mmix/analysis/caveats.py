"""The qualifications that stand beside a verdict.

No sentence holds a figure of one run, so those of many runs can be pooled.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from mmix.analysis.verdict import NO_PROBLEM
from mmix.program.formula import has_meaning
from mmix.program.program import Program

SPILLED = "The register stack spilled to memory, and spills are not charged as mems."


def _own_counts(program: Program) -> Iterable[str]:
    """A count may take a name that a reader of the bound would understand otherwise."""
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


def run_caveats(spills: int, changed: Sequence[str]) -> list[str]:
    """What qualifies the verdict on one run. `changed` are the input's fields that it altered."""
    caveats = [f"The input was changed: the program overwrote {field}." for field in changed]
    return [SPILLED, *caveats] if spills else caveats
