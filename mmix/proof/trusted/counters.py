"""Ghosts that count how often some sites have run, and the bounds that follow.

A counter has three numbers. `times` starts at 0 and goes up by one. Beside it `power` is 2^times,
and `half` is the limit divided by 2^times, rounded down; so a logarithm needs only linear terms.

The counter of an inner loop starts afresh in each round of an outer one. Say that a site runs for
the c-th time in round k. No pair (k, c) comes twice, so it is enough to show that the pairs lie in
a rectangle or a triangle, and to count its points.
"""

from __future__ import annotations

from collections.abc import Collection
from fractions import Fraction
from typing import Literal, NamedTuple

from mmix.program.polynomial import ONE, Polynomial, combination, product
from mmix.proof.trusted.arithmetic import Inequality
from mmix.proof.trusted.flow import Site
from mmix.proof.trusted.terms import Term, all_of, any_of


class Limit(NamedTuple):
    """The number (n·N + m·M + constant) / divisor."""

    n: int = 0
    m: int = 0
    constant: int = 0
    divisor: int = 1

    @property
    def numerator(self) -> Term:
        return ("+", ("*", self.n, "N"), ("*", self.m, "M"), self.constant)

    @property
    def polynomial(self) -> Polynomial:
        whole = {"m": self.m, "n": self.n, ONE: self.constant}
        return combination([(Fraction(1, self.divisor), whole)])

    def allows(self, x: Term) -> Term:
        return ("<=", ("*", self.divisor, x), self.numerator)


LOGARITHMS = {Limit(1, 0, -1): "lg(n)", Limit(1): "lg(n+1)"}
"""How often each limit can be halved before it is 0. Formulas round lg up."""


class Counter(NamedTuple):
    """Sites that together run only so often; or so often in each round of `outer`. The laws are:

    linear     c ≤ limit
    halving    2^(c-1) ≤ limit
    rising     c ≤ k + shift ≤ limit
    falling    c ≤ N - k + shift ≤ limit
    """

    sites: tuple[Site, ...]
    limit: Limit
    law: Literal["linear", "halving", "rising", "falling"] = "linear"
    outer: Counter | None = None
    shift: int = 0

    def first_values(self, k: int) -> dict[str, Term]:
        """The numbers of the k-th counter, when it starts."""
        if self.law != "halving":
            return {f"times{k}": 0}
        return {f"times{k}": 0, f"power{k}": 1, f"half{k}": self.limit.numerator}

    def next_values(self, k: int) -> dict[str, Term]:
        """Its numbers after one of its sites, in terms of those before."""
        values: dict[str, Term] = {f"times{k}": ("+", f"times{k}", 1)}
        if self.law == "halving":
            values |= {f"power{k}": ("*", 2, f"power{k}"), f"half{k}": ("div", f"half{k}", 2)}
        return values

    def claim(self, k: int, rounds: Term) -> Term:
        """What must hold when one of its sites is about to run, in this round of `outer`."""
        c = ("+", f"times{k}", 1)
        if self.law == "linear":
            lawful = self.limit.allows(c)
        elif self.law == "halving":
            lawful = any_of(self.limit.allows(f"power{k}"), ("<=", 1, f"half{k}"))
        else:
            row = ("+", rounds if self.law == "rising" else ("-", "N", rounds), self.shift)
            lawful = all_of(("<=", c, row), self.limit.allows(row))
        return all_of(lawful, ("<=", 1, rounds)) if self.outer else lawful

    @property
    def total(self) -> Polynomial:
        """How often its sites can run, if n > 0 and the claims hold, those of `outer` included."""
        n, m, constant, divisor = self.limit
        if min(n, m, n + constant) < 0 or divisor < 1:
            raise ValueError("a limit may be negative only if n = 0")
        most = self.limit.polynomial
        if self.law in ("linear", "halving"):
            each = most if self.law == "linear" else {LOGARITHMS[self.limit]: 1}
            return product(self.outer.total, each) if self.outer else each
        if self.outer is None or self.outer.outer is not None:
            raise ValueError("a triangle needs rounds whose numbers never repeat")
        return combination([(Fraction(1, 2), product(most, most)), (Fraction(1, 2), most)])

    def inequality(self, sites: Collection[Site] | None = None) -> Inequality:
        """What follows if the claim holds at these of its sites, and that of `outer` at all.

        If n = 0, a limit such as n-1 is negative, and the sites never run. The total is then
        just its constant term, so that is left out if it is negative.
        """
        total = {term: x for term, x in self.total.items() if term != ONE or x > 0}
        return Inequality({s: 1 for s in self.sites if sites is None or s in sites}, total)
