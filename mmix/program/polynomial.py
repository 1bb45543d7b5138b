"""Polynomials with exact coefficients: (m+1)n is {"m*n": 1, "n": 1}. lg(n) counts as a variable.

Every formula that mmix fits, derives or proves has this form. Proofs depend on this module, so
nothing here may guess.
"""

from __future__ import annotations

import math
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TypeAlias

from lark import Token, Tree

from mmix.program.formula import Formula, Number

Polynomial: TypeAlias = Mapping[str, Number]
"""The nonzero coefficients, by term."""
ONE = "1"

_MOST_TERMS = 100
_HIGHEST_DEGREE = 16
_MOST_BITS = 256  # of a coefficient


class _NotPolynomial(Exception):
    pass


def combination(parts: Iterable[tuple[Number, Polynomial]]) -> dict[str, Number]:
    """The sum of some multiples of polynomials."""
    total: dict[str, Fraction] = defaultdict(Fraction)
    for factor, polynomial in parts:
        for term, coefficient in polynomial.items():
            total[term] += factor * coefficient
    return {term: x.numerator if x.denominator == 1 else x for term, x in total.items() if x}


def factors(term: str) -> Counter[str]:
    """The variables of a term such as m*n^2, each with its exponent."""
    powers = (factor.partition("^") for factor in term.split("*") if factor != ONE)
    return Counter({name: int(exponent or 1) for name, _, exponent in powers})


def variables(term: str) -> list[str]:
    """The names in a term: m and n, for m*lg(n)."""
    return [x.rpartition("(")[2].removesuffix(")").removesuffix("+1") for x in factors(term)]


def evaluate(polynomial: Polynomial, values: Mapping[str, Number]) -> Number:
    """Its value, given that of each factor."""
    total = sum(
        coefficient * math.prod(values[name] ** power for name, power in factors(term).items())
        for term, coefficient in polynomial.items()
    )
    return total.numerator if total.denominator == 1 else total


def product(left: Polynomial, right: Polynomial) -> Polynomial:
    if len(left) * len(right) > _MOST_TERMS:
        raise _NotPolynomial
    parts = []
    for one, x in left.items():
        for other, y in right.items():
            powers = sorted((factors(one) + factors(other)).items(), key=lambda p: ("(" in p[0], p))
            term = "*".join(name if k == 1 else f"{name}^{k}" for name, k in powers)
            parts.append((x, {term or ONE: y}))
    return _modest(combination(parts))


def _modest(polynomial: Polynomial) -> Polynomial:
    for term, x in polynomial.items():
        bits = max(abs(x.numerator), x.denominator).bit_length()
        if bits > _MOST_BITS or factors(term).total() > _HIGHEST_DEGREE:
            raise _NotPolynomial
    return polynomial


def _constant(polynomial: Polynomial) -> Number:
    if polynomial.keys() - {ONE}:
        raise _NotPolynomial
    return polynomial.get(ONE, 0)


def _call(function: str, argument: Polynomial) -> str:
    """The factor for lg or H of a name, or of a name plus one."""
    names = [term for term in argument if term != ONE]
    is_name = len(names) == 1 and names[0].isidentifier()
    if function not in ("lg", "H") or not is_name or set(argument.values()) != {1}:
        raise _NotPolynomial
    return f"{function}({names[0]}{'+1' if ONE in argument else ''})"


def _expanded(node: Tree[Token] | Token) -> Polynomial:
    if isinstance(node, Token):
        if node.type in ("NAME", "HARMONIC"):
            return {str(node) if node.type == "NAME" else "H(n)": 1}
        number = Fraction(unicodedata.normalize("NFKC", node).replace("⁄", "/"))
        return combination([(number, {ONE: 1})])
    if node.data == "call":
        function, argument, *_ = node.children
        return {_call(str(function), _expanded(argument)): 1}
    left, right = _expanded(node.children[0]), _expanded(node.children[-1])
    match node.data:
        case "add" | "sub":
            return combination([(1, left), (1 if node.data == "add" else -1, right)])
        case "neg":
            return combination([(-1, left)])
        case "mul":
            return product(left, right)
        case "div" if _constant(right):
            return combination([(1 / Fraction(_constant(right)), left)])
        case "pow" if _constant(right) in range(_MOST_BITS):
            power: Polynomial = {ONE: 1}
            for _ in range(int(_constant(right))):
                power = product(power, left)
            return power
    raise _NotPolynomial


def expanded(formula: Formula) -> Polynomial | None:
    """None if it uses min or max, divides by a variable, or the like; or if it is too large."""
    try:
        return _modest(_expanded(formula.tree))
    except _NotPolynomial:
        return None
