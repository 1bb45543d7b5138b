"""The linear equations and inequalities that hold in all the sampled states at a cut.

They relate the program's numbers and pointers to N, M and the counts of the ghosts. A pointer is
measured from the start of its table, and in its own steps; so `p - A <= 8*count` has the same
form as `i <= count`. An inequality has up to four such quantities, each added or subtracted.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations, product
from typing import NamedTuple, TypeAlias

import numpy as np

from mmix.program.formula import Number
from mmix.proof.deriving.counting import is_usual
from mmix.proof.deriving.traces import Numbers
from mmix.proof.invariants.evaluation import Rows
from mmix.proof.trusted.operations import signed
from mmix.proof.trusted.terms import Term

SMALL = 1 << 24
_NEAR = 16  # bytes that a pointer may lie before its table
_MOST_CONSTANT = 3  # in an inequality between quantities
_MOST_QUANTITIES = 16
_FIRST_ROWS = 100  # enough to reject most guesses cheaply

Signs: TypeAlias = tuple[tuple[int, int], ...]
"""The numbers of some quantities, each with 1 or -1."""


class Quantity(NamedTuple):
    """`values` are those of `term - base`, and differ by multiples of `step`."""

    term: Term
    base: Term
    values: Numbers
    step: int


class Equation(NamedTuple):
    """These multiples of quantities and the constant add up to 0."""

    parts: Sequence[tuple[Number, Quantity]]
    constant: Number


class Relation(NamedTuple):
    """A statement about these terms. The plainer it is, the lower is its cost."""

    claim: Term
    about: tuple[Term, ...]
    cost: float = 1


def fitted(target: Numbers, columns: Sequence[Numbers]) -> list[Fraction] | None:
    """The multiples of these columns that add up to the target exactly, if there are any."""
    matrix = np.array(columns, np.float64).T
    nearest = np.linalg.lstsq(matrix, target)[0]
    if np.abs(matrix @ nearest - target).max() > 1e-4:
        return None
    return [Fraction(x).limit_denominator(256) for x in nearest]


def linear_term(parts: Sequence[tuple[Number, Term]]) -> Term:
    """The sum of these multiples of terms. The multiples must be whole."""
    factors: dict[Term, Number] = {1: 0}
    pending = list(parts)
    for factor, term in pending:
        if isinstance(term, int):
            factors[1] += factor * term
        elif term[0] == "+":
            pending += ((factor, operand) for operand in term[1:])
        else:
            factors[term] = factors.get(term, 0) + factor
    constant = int(factors.pop(1))
    terms = [term if x == 1 else ("*", int(x), term) for term, x in factors.items() if x]
    terms += [constant] if constant or not terms else []
    return ("+", *terms) if len(terms) > 1 else terms[0]


def quantity(rows: Rows, term: Term, bases: Sequence[Term], is_ghost: bool) -> Quantity | None:
    """The term as a small number, or as a pointer near the first base that suits; else None."""
    column = rows.column(term)
    for base in (0, *bases, int(column.min())):
        values = (column - rows.column(base)).view(np.int64)
        if (-SMALL if base == 0 else -_NEAR) <= values.min() and values.max() < SMALL:
            if is_ghost:
                return Quantity(term, 0, values, 1)
            is_signed = base == 0 and values.min() < 0
            step = int(np.gcd.reduce(values - values[0]))
            return Quantity(signed(term) if is_signed else term, base, values, step or 1)
    return None


def _sum(parts: Sequence[tuple[Number, Quantity]], constant: Number) -> Term:
    """A positive multiple of the sum, without fractions. It is a sum even if it has one term."""
    scale = math.lcm(constant.denominator, *(x.denominator for x, _ in parts))
    terms = [(sign * scale * x, t) for x, q in parts for sign, t in ((1, q.term), (-1, q.base))]
    total = linear_term([*terms, (scale * constant, 1)])
    return total if isinstance(total, tuple) and total[0] == "+" else ("+", total, 0)


def _equations(quantities: Sequence[Quantity]) -> Iterator[Equation]:
    """Each quantity that depends on earlier ones is expressed by them."""
    free: list[Quantity] = []
    for q in quantities:
        factors = fitted(q.values, [np.ones_like(q.values), *(x.values for x in free)])
        if factors is None:
            free.append(q)
            continue
        parts = [(Fraction(-1), q), *((x, y) for x, y in zip(factors[1:], free, strict=True) if x)]
        yield Equation(parts, factors[0])


def _units(q: Quantity) -> list[int]:
    """An index that goes up in twos, or a pointer in sixteens, is compared in smaller steps too.

    N is also halved.
    """
    if q.term == "N":
        return [1, 2]
    smaller = 8 if q.step % 8 == 0 else 1
    return [q.step, smaller] if 1 < q.step // smaller <= 4 else [q.step]


def _least(signs: Sequence[Signs], table: Numbers) -> Iterator[tuple[Signs, Numbers]]:
    """Those sums of rows of the table that are never far below 0, with their values."""
    matrix = np.zeros((len(signs), len(table)))
    for row, chosen in zip(matrix, signs, strict=True):
        for k, sign in chosen:
            row[k] = sign
    lowest = (matrix @ table[:, :_FIRST_ROWS]).min(1)
    for k in np.flatnonzero(lowest >= -_MOST_CONSTANT).tolist():
        if abs((values := matrix[k] @ table).min()) <= _MOST_CONSTANT:
            yield signs[k], values


def _is_sum(signs: Signs, least: Mapping[Signs, float]) -> bool:
    """Whether an inequality is just the sum of two shorter ones."""
    for size in range(1, len(signs) // 2 + 1):
        for part in combinations(signs, size):
            rest = tuple(x for x in signs if x not in part)
            if least.get(part, -math.inf) + least.get(rest, -math.inf) >= least[signs]:
                return True
    return False


def _inequalities(
    quantities: Sequence[Quantity], central: Collection[Term], counters: Collection[Term]
) -> Iterator[Relation]:
    """Each is about a central quantity; one with four quantities, about a counter."""
    distinct: dict[bytes, tuple[Quantity, int]] = {}
    for q in (q for q in quantities if np.ptp(q.values)):
        for unit in _units(q):
            key = ((q.values - q.values[0]) / unit).tobytes()
            if key not in distinct or (q.term in central and distinct[key][0].term not in central):
                distinct[key] = q, unit
    scaled = sorted(distinct.values(), key=lambda x: x[0].term not in (*central, "N"))
    scaled = scaled[:_MOST_QUANTITIES]
    if not any(q.term in central for q, _ in scaled):
        return
    table = np.array([q.values / unit for q, unit in scaled])
    least: dict[Signs, float] = {}
    seen: set[bytes] = set()
    for size in range(1, 5):
        wanted = counters if size == 4 else central
        signs = [
            tuple(zip(chosen, way, strict=True))
            for chosen in combinations(range(len(scaled)), size)
            if size < 3 or any(scaled[k][0].term in wanted for k in chosen)
            for way in product((1, -1), repeat=size)
        ]
        for chosen, values in _least(signs, table) if signs else ():
            least[chosen] = low = values.min()
            about = tuple(scaled[k][0].term for k, _ in chosen)
            is_new = (key := (values - low).tobytes()) not in seen and np.ptp(values) > 0
            if is_new and any(x in central for x in about) and not _is_sum(chosen, least):
                seen.add(key)
                parts = [(Fraction(sign, scaled[k][1]), scaled[k][0]) for k, sign in chosen]
                constant = -Fraction(low).limit_denominator(256)
                yield Relation(("<=", 0, _sum(parts, constant)), about, 0.75 + size / 4)


def _ranges(q: Quantity, sizes: Numbers) -> Iterator[Relation]:
    """Its remainder by its step; and a greatest value, if inputs of most sizes reach it."""
    if q.step > 1:
        remainder = ("mod", _sum([(1, q)], 0), q.step)
        yield Relation(("=", remainder, int(q.values[0]) % q.step), (q.term,))
    for sign in (1, -1):
        most = int((sign * q.values).max())
        if abs(most) > _MOST_CONSTANT * q.step and is_usual(sign * q.values == most, sizes):
            yield Relation(("<=", 0, _sum([(-sign, q)], most)), (q.term,))


def _remainders(q: Quantity, other: Quantity) -> Iterator[Relation]:
    """Such as that i and N are both odd or both even."""
    difference = q.values - other.values
    if (step := int(np.gcd.reduce(difference - difference[0]))) > math.gcd(q.step, other.step):
        remainder = ("mod", _sum([(1, q), (-1, other)], 0), step)
        yield Relation(("=", remainder, int(difference[0]) % step), (q.term, other.term), 1.5)


def relations(
    quantities: Sequence[Quantity],
    central: Collection[Term],
    stepped: Collection[Term],
    counters: Collection[Term],
) -> Iterator[Relation]:
    """The first quantity is N. Inequalities are about the `central` ones, and `stepped` ones too
    if no equation gives them.

    An equation may be true of the samples, and yet only one half of it be provable.
    """
    given: set[Term] = set()
    for parts, constant in _equations(quantities):
        about, total = tuple(q.term for _, q in parts), _sum(parts, constant)
        given.update(about)
        yield Relation(("=", 0, total), about)
        if len(about) > 1 and any(term in central for term in about):
            opposite = _sum([(-x, q) for x, q in parts], -constant)
            yield from (Relation(("<=", 0, half), about, 2) for half in (total, opposite))
    central = {*central, *(term for term in stepped if term not in given)}
    yield from _inequalities(quantities, central, counters)
    varying = [q for q in quantities if np.ptp(q.values)]
    for q in (q for q in varying if q.term in central):
        yield from _ranges(q, quantities[0].values)
        yield from (found for other in varying for found in _remainders(q, other))
