"""Whether facts that have been established prove a bound."""

from __future__ import annotations

from collections.abc import Sequence

from mmix.program.formula import Number
from mmix.program.polynomial import ONE, Polynomial, combination, product, variables
from mmix.program.program import SPILLS, Program
from mmix.proof.trusted.arithmetic import Inequality, at_most, implied_bound, mems, reduced
from mmix.proof.trusted.flow import Flow, Site
from mmix.proof.trusted.model import split_claim

_AT_MOST: list[tuple[Polynomial, Polynomial]] = [
    *(({x: 1}, {y: 1}) for x, y in ("rs", "rn", "sn")),
    ({"n": 1}, {"n^2": 1}),
    ({"m": 1}, {"m^2": 1}),
    ({"m": 1}, {"m*n": 1}),
    *(
        (product(factor, smaller), product(factor, larger))
        for factor in ({ONE: 1}, {"n": 1}, {"m": 1})
        for smaller, larger in (
            ({"lg(n)": 1}, {"lg(n+1)": 1}),
            ({"lg(n+1)": 1}, {"lg(n)": 1, ONE: 1}),
            ({"lg(n+1)": 1}, {"n": 1}),
        )
    ),
]
THEOREMS = [Inequality({}, combination([(1, y), (-1, x)])) for x, y in _AT_MOST]
"""What is true of every input; each root of a search lies in a strong component of its own."""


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
    known = {*program.kind.sizes, *program.kind.properties, SPILLS} - {*program.own_parameters}
    if any(name not in known for term in limit for name in variables(term)):
        return False
    costs = reduced(mems(flow), [(1, Inequality(allowed, {}))])
    bound = implied_bound(flow, costs, list(zip(weights, established, strict=True)))
    return bound is not None and at_most(bound, limit)
