"""Whether facts that have been established prove a bound."""

from __future__ import annotations

from collections.abc import Sequence

from mmix.program.formula import Number
from mmix.program.polynomial import Polynomial, variables
from mmix.program.program import Program
from mmix.proof.trusted.arithmetic import Inequality, at_most, implied_bound, mems, reduced
from mmix.proof.trusted.flow import Flow, Site
from mmix.proof.trusted.model import split_claim

_NEVER_NEGATIVE = ("m", "n", "r", "s", "spills")
THEOREMS = [
    Inequality({}, {larger: 1, smaller: -1})
    for smaller, larger in (("r", "s"), ("r", "n"), ("s", "n"), ("n", "n^2"), ("m", "m^2"))
]
"""What is true of every graph; each root of a search lies in a strong component of its own."""


def bounded_sites(facts: Sequence[Inequality]) -> set[Site]:
    """Those that run only so often, even if the program does not halt.

    A fact that subtracts some frequencies bounds the others only if those are bounded outright.
    """
    sums = [fact.counts for fact in facts if all(x > 0 for x in fact.counts.values())]
    outright = {site for counts in sums for site in counts}
    return {
        site
        for fact in facts
        if all(x > 0 or other in outright for other, x in fact.counts.items())
        for site in fact.counts
    }


def proves(
    program: Program,
    flow: Flow,
    claim: Polynomial,
    established: Sequence[Inequality],
    weights: Sequence[Number],
) -> bool:
    """Whether the program halts within `claim` mems."""
    parts = split_claim(program, claim)
    if parts is None or flow.loop_avoiding(bounded_sites(established)):
        return False
    limit, allowed = parts
    if any(name not in _NEVER_NEGATIVE for term in limit for name in variables(term)):
        return False
    costs = reduced(mems(flow), [(1, Inequality(allowed, {}))])
    bound = implied_bound(flow, costs, list(zip(weights, established, strict=True)))
    return bound is not None and at_most(bound, limit)
