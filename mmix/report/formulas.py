"""Formulas with products and harmonic numbers, written as the book writes them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping
from fractions import Fraction

from mmix.program.formula import Number, linear_text
from mmix.program.polynomial import factors

_FUNCTIONS = {"H": "H(n)", "H2": "H2(n)"}


def _term(powers: Counter[str], functions: Mapping[str, str]) -> str:
    words = [functions.get(x, x) if k == 1 else f"{x}^{k}" for x, k in powers.items()]
    letters = all(len(name) == 1 for name in powers) and "^" not in "".join(words[:-1])
    return ("" if letters else "*").join(words) or "1"


def formula_text(formula: Mapping[str, Number] | None, harmonic: bool = False) -> str:
    """Such as 3m+5n-r, m(n-1) or H(n)-1. H is a harmonic number only if `harmonic`."""
    if formula is None:
        return "?"
    if harmonic and "1/n" in formula:
        rest, x = {k: x for k, x in formula.items() if k != "1/n"}, Fraction(formula["1/n"])
        last = f"{x.numerator:+}/" + ("n" if x.denominator == 1 else f"({x.denominator}n)")
        return (formula_text(rest, harmonic) + last) if rest else last.removeprefix("+")
    functions = _FUNCTIONS if harmonic else {}
    terms = [(factors(key), Fraction(x)) for key, x in formula.items()]
    common = Counter[str]()
    if len(terms) > 1:
        common = Counter({x: min(f[x] for f, _ in terms) for x in terms[0][0]}) - Counter()
    if not common:
        return linear_text({_term(powers, functions): x for powers, x in terms})
    numerator = math.gcd(*(x.numerator for _, x in terms))
    scale = Fraction(numerator, math.lcm(*(x.denominator for _, x in terms)))
    inner = linear_text({_term(powers - common, functions): x / scale for powers, x in terms})
    return linear_text({f"{_term(common, functions)}({inner})": scale})
