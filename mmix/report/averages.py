"""The part of a check's report that is about all permutations, and about the worst cases."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction

from rich.console import RenderableType
from rich.text import Text

from mmix.analysis.check.averages import Distribution
from mmix.analysis.check.findings import Findings
from mmix.analysis.check.lines import line_ranges
from mmix.program.formula import Number
from mmix.program.wording import number
from mmix.report.formulas import formula_text
from mmix.report.text import styled, table

_HEADINGS = ("min", "ave", "max", "dev")


def _root(x: Number) -> str:
    root = Fraction(math.isqrt(x.numerator), math.isqrt(x.denominator))
    if root**2 == x:
        return str(root)
    return f"√{x}" if x.denominator == 1 else f"√({x})"


def _closed_forms(distribution: Distribution) -> Iterator[str]:
    for name in ("min", "ave", "max", "variance"):
        form = distribution.forms.get(name)
        text = formula_text(form and form.formula, harmonic=True)
        if form and name == "variance" and form.formula:
            text = f"√({text})"
        yield f"{text} (n > {form.first - 1})" if form and form.first > 1 else text


def _notes(distributions: Mapping[str, Distribution], n: int) -> Iterator[str]:
    forms = [form for d in distributions.values() for form in d.forms.values()]
    if forms:
        if fitted := [form.unused - 1 for form in forms if form.formula]:
            yield (
                f"The formulas were fitted on n ≤ {max(fitted)} at most, and confirmed exactly on "
                f"the rest up to n = {n}."
            )
        else:
            yield f"Each 0 is exact up to n = {n}."
        if drawn := sorted({size for d in distributions.values() for size in d.drawn}):
            sizes = " and ".join(map(str, drawn))
            yield f"Random permutations of {sizes} keys agree, to within sampling error."
    if any("H2" in form.formula for form in forms):
        yield "H(n) = 1 + 1/2 + ... + 1/n, and H2(n) = 1 + 1/4 + ... + 1/n^2."
    elif any("H" in term for form in forms for term in form.formula):
        yield "H(n) = 1 + 1/2 + ... + 1/n."
    if len(forms) < len(_HEADINGS) * len(distributions):
        yield f"A ? means that no formula was found from n ≤ {n}."


def average_blocks(findings: Findings) -> Iterator[RenderableType]:
    """The exact figures at the largest size, and then the closed forms."""
    distributions = findings.distributions
    n = max(distributions["mems"].sizes)
    exact = ((name, d.sizes[n]) for name, d in distributions.items())
    rows = [(name, *map(str, found[:3]), _root(found.variance)) for name, found in exact]
    yield table((f"all {math.factorial(n):,} permutations of {n}", *_HEADINGS), rows)
    if unseen := distributions["mems"].unseen:
        where = line_ranges(findings.program, unseen)
        yield styled(
            f"No formulas in n are given, as only permutations with n > {n} reach {where}."
        )
        return
    rows = [(name, *_closed_forms(d)) for name, d in distributions.items()]
    yield table(("all permutations of n", *_HEADINGS), rows)
    yield Text("\n").join(map(styled, _notes(distributions, n)))


def worst_cases(findings: Findings) -> RenderableType:
    """The costliest input found, for the small sizes, the powers of two, and the largest."""
    cases, worst = findings.sample.cases, findings.worst
    rows = [
        (str(size), number(run.counts.mems), number(run.counts.oops), *cases.lines(trial.input))
        for size, trial in worst.items()
        if (run := trial.run) and (1 < size <= 8 or size in (16, 32, 63))
    ]
    return table((f">{cases.size_name}", ">mems", ">oops", "worst case found"), rows)
