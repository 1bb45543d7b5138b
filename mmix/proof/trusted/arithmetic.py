"""From facts about frequencies to a bound, by Kirchhoff's law and in exact rationals.

Take each fact, with its weight, off the cost of the sites that it counts. If no loop is then left
with a positive cost, a whole run costs at most the dearest way from Main to Halt, plus the
weighted limits of the facts.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from mmix.program.formula import Number
from mmix.program.polynomial import ONE, Polynomial, combination
from mmix.proof.trusted.flow import Flow, Site


class Inequality(NamedTuple):
    """The frequencies of some sites, each times a coefficient, add up to at most `limit`."""

    counts: Mapping[Site, Number]
    limit: Polynomial


def mems(flow: Flow) -> dict[Site, Number]:
    """What each instruction costs."""
    return {Site(at): i.opcode.mems for at, i in flow.instructions.items() if i.opcode.mems}


def dearest_ways(flow: Flow, costs: Mapping[Site, Number]) -> dict[int, Number]:
    """The most that it can cost to go from each instruction to the end of its routine.

    Empty if some loop has a positive cost.
    """
    rest: dict[int, Number] = {}
    edges = [(edge, sum(costs.get(site, 0) for site in edge.sites)) for edge in flow.edges[::-1]]
    for _ in range(len(edges) + 2):
        before = dict(rest)
        for edge, cost in edges:
            onward = [there for there in (edge.target, edge.callee) if there is not None]
            if all(there in rest for there in onward):
                total = cost + sum(rest[there] for there in onward)
                rest[edge.source] = max(total, rest.get(edge.source, total))
        if rest == before:
            return rest
    return {}


def reduced(
    costs: Mapping[Site, Number], facts: Iterable[tuple[Number, Inequality]]
) -> dict[Site, Number]:
    left: dict[Site, Number] = defaultdict(Fraction, costs)
    for weight, fact in facts:
        for site, coefficient in fact.counts.items():
            left[site] -= weight * coefficient
    return left


def implied_bound(
    flow: Flow, costs: Mapping[Site, Number], facts: Sequence[tuple[Number, Inequality]]
) -> Polynomial | None:
    """A bound on the total cost of any run that halts and obeys the weighted facts."""
    constant = dearest_ways(flow, reduced(costs, facts)).get(flow.entry)
    if constant is None or any(weight < 0 for weight, _ in facts):
        return None
    return combination([*((weight, fact.limit) for weight, fact in facts), (constant, {ONE: 1})])


def at_most(bound: Polynomial, claim: Polynomial) -> bool:
    """Whether bound ≤ claim, term by term. No term's value may be negative."""
    return all(x > 0 for x in combination([(1, claim), (-1, bound)]).values())
