"""Formulas for the spills of the register stack.

Spills begin only once the ring of registers is full, so no one formula gives them on all runs.
What can be said is how they are bounded, and what they are on a family that makes many.
"""

from __future__ import annotations

from typing import NamedTuple

from mmix.analysis.check.growth import fit_large
from mmix.analysis.check.trial_log import TrialLog
from mmix.program.polynomial import Polynomial, evaluate


class Spills(NamedTuple):
    at_most: Polynomial
    """This held on every run."""
    family: str | None
    on_family: Polynomial | None
    """An exact formula in k, for large k."""


def _at_most(log: TrialLog) -> Polynomial:
    """The least multiple of one size, such as n, that no run exceeded; failing that, a number."""
    runs = [(row, costs[2]) for row, costs in zip(log.values, log.costs, strict=True) if costs[2]]
    multiples = {
        name: max(-(-spills // row[k]) for row, spills in runs)
        for k, name in enumerate(log.program.kind.sizes)
        if all(row[k] > 0 for row, _ in runs)
    }
    if not multiples:
        return {"1": max(spills for _, spills in runs)}
    # Recursion is mostly on the vertices, so n is preferred unless m does far better.
    name = min(multiples, key=lambda name: multiples[name] * (1 if name == "n" else 16))
    return {name: multiples[name]}


def spill_formulas(log: TrialLog) -> Spills | None:
    """None if no run spilled."""
    if not any(costs[2] for costs in log.costs):
        return None
    fits = {family.name: fit_large(log, family, "spills") for family in log.cases.scalable(())}
    found = {name: fit for name, fit in fits.items() if fit}
    worst = max(found, key=lambda name: evaluate(found[name], {"k": 1 << 64}), default=None)
    return Spills(_at_most(log), worst, None if worst is None else found[worst])
