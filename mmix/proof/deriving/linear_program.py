"""Choosing weights for facts by linear programming. Its arithmetic is inexact, and is rechecked.

There is an unknown weight for each fact, and an unknown potential for each instruction, which is
at least what remains to be paid from there on. Each edge of the flow graph is one constraint.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse

from mmix.program.formula import Number
from mmix.program.polynomial import ONE, Polynomial
from mmix.proof.deriving.facts import Fact
from mmix.proof.trusted.arithmetic import implied_bound
from mmix.proof.trusted.flow import Edge, Flow, Site

Vector = NDArray[Any]
_linprog: Any = optimize.linprog  # its stubs know nothing of sparse matrices
_TINY = 1e-7
_HUGE = 10**12  # the solver takes much larger numbers for infinite, or refuses them
_RATIO = 12  # how much more a term matters than the next


class Weighted(NamedTuple):
    """Facts with their weights, and the bound that they have been checked to give."""

    facts: list[tuple[Number, Fact]]
    bound: Polynomial


class LinearProgram:
    """Bounds on the total of `costs`, in `terms`. The first terms matter most."""

    def __init__(
        self, flow: Flow, costs: Mapping[Site, Number], facts: Sequence[Fact], terms: Sequence[str]
    ) -> None:
        self.flow, self.costs, self.terms = flow, costs, terms
        self.facts = [fact for fact in facts if all(x in terms for x in fact.inequality.limit)]
        node = {at: len(self.facts) + k for k, at in enumerate(flow.instructions)}
        self.width = len(self.facts) + len(node)
        rows: dict[Site, list[int]] = {}
        entries: list[tuple[float, int, int]] = []
        for row, edge in enumerate(flow.edges):
            for site in edge.sites:
                rows.setdefault(site, []).append(row)
            entries.append((-1, row, node[edge.source]))
            entries += ((1, row, node[at]) for at in (edge.target, edge.callee) if at is not None)
        self.coefficients = np.zeros((len(terms), self.width))
        self.coefficients[terms.index(ONE), node[flow.entry]] = 1
        for column, fact in enumerate(self.facts):
            for site, x in fact.inequality.counts.items():
                entries += ((-_float(x), row, column) for row in rows.get(site, ()))
            for term, x in fact.inequality.limit.items():
                self.coefficients[terms.index(term), column] = _float(x)
        values, *where = map(np.array, zip(*entries, strict=True))
        self.edges: Any = sparse.csr_array(
            (values, (where[0], where[1])), shape=(len(flow.edges), self.width)
        )
        self.paid = np.array([_float(sum(costs.get(s, 0) for s in e.sites)) for e in flow.edges])
        self.importance = float(_RATIO) ** -np.arange(len(terms))
        self.prices = np.zeros(self.width)
        self.prices[: len(self.facts)] = [fact.price for fact in self.facts]

    def _vector(self, polynomial: Polynomial) -> Vector:
        return np.array([_float(polynomial.get(term, 0)) for term in self.terms])

    def _solve(
        self,
        objective: Vector,
        limit: Vector | None,
        barred: Sequence[int] = (),
        slack: bool = False,
    ) -> Vector | None:
        """With `slack`, the bound may exceed the limit, by unknowns that come last."""
        matrix, right = self.edges, -self.paid
        if limit is not None:
            matrix = sparse.csr_array(sparse.vstack([matrix, sparse.csr_array(self.coefficients)]))
            right = np.concatenate([right, limit + _TINY / 100])
        if slack:
            over = -np.eye(len(right), len(self.terms), -len(self.paid))
            matrix = sparse.csr_array(sparse.hstack([matrix, sparse.csr_array(over)]))
        bounds = np.tile([0, np.inf], (len(objective), 1))
        bounds[len(self.facts) : self.width, 0] = -np.inf
        bounds[list(barred), 1] = 0
        found = _linprog(objective, matrix, right, bounds=bounds, method="highs-ds")
        return found.x if found.status == 0 else None

    def excess(self, claim: Polynomial) -> Polynomial | None:
        """The least that must be added to a claim for it to follow; None if no bound does."""
        objective = np.concatenate([np.zeros(self.width), self.importance])
        found = self._solve(objective, self._vector(claim), slack=True)
        if found is None:
            return None
        over = map(_rational, found[self.width :])
        return {term: x for term, x in zip(self.terms, over, strict=True) if x}

    def best(self, limit: Polynomial | None = None) -> Weighted | None:
        """The best bound within a limit, from cheap facts of which none can be spared."""
        ceiling = None if limit is None else self._vector(limit)
        found = self._solve(self.importance @ self.coefficients, ceiling)
        if found is None:
            return None
        return self.cheapest(
            dict(zip(self.terms, map(_rational, self.coefficients @ found), strict=True))
        )

    def cheapest(self, limit: Polynomial) -> Weighted | None:
        """Cheap facts that give this bound or a better one, and of which none can be spared."""
        ceiling = self._vector(limit)
        found = self._solve(self.prices, ceiling)
        if found is None:
            return None
        used = [k for k in range(len(self.facts)) if found[k] > _TINY]
        barred = sorted(set(range(len(self.facts))) - set(used))
        for k in sorted(used, key=lambda k: -self.prices[k]):
            if (fewer := self._solve(self.prices, ceiling, [*barred, k])) is not None:
                found, barred = fewer, [*barred, k]
        weights = [(x, self.facts[k]) for k in used if (x := _rational(found[k]))]
        bound = implied_bound(self.flow, self.costs, [(x, f.inequality) for x, f in weights])
        return None if bound is None else Weighted(weights, bound)

    def loops(self, term: str | None) -> list[list[Edge]]:
        """Those that may run once for each unit of a term, or without end; the dearest first."""
        count, limit = len(self.facts), self._vector({term: 1} if term else {})
        counted = -self.edges[:, :count].T
        found = _linprog(
            -self.paid,
            counted if count else None,
            limit @ self.coefficients[:, :count] if count else None,
            self.edges[:, count:].T,
            np.zeros(self.width - count),
            bounds=(0, None if term else 1),
            method="highs-ds",
        )
        if found.status != 0:
            return []
        left = {edge: x for edge, x in zip(self.flow.edges, found.x, strict=True) if x > _TINY}
        loops = []
        while left:
            walk = [next(iter(left))]
            while onward := [e for e in left if e.source in (walk[-1].target, walk[-1].callee)]:
                if onward[0] in walk:
                    loops.append(walk := walk[walk.index(onward[0]) :])
                    break
                walk.append(onward[0])
            else:
                walk = walk[-1:]
            least = min(left[edge] for edge in walk)
            left = {e: y for e, x in left.items() if (y := x - least * (e in walk)) > _TINY}
        return sorted(loops, key=lambda loop: -loop_mems(self.flow, loop))


def loop_mems(flow: Flow, loop: Sequence[Edge]) -> int:
    return sum(flow.instructions[edge.source].opcode.mems for edge in loop)


def _float(x: Number) -> float:
    return float(max(-_HUGE, min(x, _HUGE)))


def _rational(x: float) -> Number:
    near = Fraction(x).limit_denominator(1000)
    return near.numerator if near.denominator == 1 else near
