"""How often each site ran, in each of many runs; and whether an inequality held in all of them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from mmix.analysis.runner import Run
from mmix.program.formula import parse_formula
from mmix.program.polynomial import Polynomial
from mmix.proof.trusted.arithmetic import Inequality
from mmix.proof.trusted.flow import Flow, Site, Unmodelled

Column = NDArray[np.float64]


def frequency(run: Run, site: Site) -> int:
    executed, taken = (x.get(site.address, 0) for x in (run.counts.executed, run.counts.taken))
    return executed if site.taken is None else taken if site.taken else executed - taken


def excess(run: Run, fact: Inequality) -> float:
    """By how much a run breaks an inequality; negative if it has room to spare."""
    left = sum(x * frequency(run, site) for site, x in fact.counts.items())
    terms = ((x, parse_formula(term, run.program.variables)) for term, x in fact.limit.items())
    return float(left - sum(x * run.evaluate(formula) for x, formula in terms))


class Frequencies:
    """A column of numbers for each site and each term, with a row for each run."""

    def __init__(self, flow: Flow, runs: Sequence[Run]) -> None:
        self.runs = list(runs)
        self._terms: dict[str, Column] = {}
        self.sites: dict[Site, Column] = {}
        counts = [run.counts for run in runs]
        for at, i in flow.instructions.items():
            executed = self.sites[Site(at)] = self._column(c.executed.get(at, 0) for c in counts)
            if i.opcode.is_branch:
                taken = self._column(c.taken.get(at, 0) for c in counts)
                self.sites |= {Site(at, True): taken, Site(at, False): executed - taken}
        self._check_kirchhoff(flow)

    def _column(self, values: Iterable[float]) -> Column:
        return np.fromiter(values, np.float64, len(self.runs))

    def _check_kirchhoff(self, flow: Flow) -> None:
        """The law fails only if control has gone where the flow graph has no edge."""
        balance = {at: self.sites[Site(at)] - (at == flow.entry) for at in flow.instructions}
        for edge in flow.edges:
            for there in (edge.target, edge.callee):
                if there is not None:
                    balance[there] -= self.sites[edge.sites[-1]]
        for at, difference in balance.items():
            if difference.any():
                raise Unmodelled(
                    at, "control comes here, or fails to, by a way that is not written"
                )

    def value(self, polynomial: Polynomial) -> Column:
        total = np.zeros(len(self.runs))
        for term, coefficient in polynomial.items():
            if term not in self._terms and self.runs:
                formula = parse_formula(term, self.runs[0].program.variables)
                self._terms[term] = self._column(float(run.evaluate(formula)) for run in self.runs)
            total += float(coefficient) * self._terms.get(term, total)
        return total

    def breaking(self, fact: Inequality) -> Run | None:
        """A run in which the inequality is false."""
        slack = self.value(fact.limit)
        for site, coefficient in fact.counts.items():
            if site in self.sites:
                slack -= float(coefficient) * self.sites[site]
        broken = np.flatnonzero(slack < -1e-6)
        return self.runs[broken[0]] if len(broken) else None
