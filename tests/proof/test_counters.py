"""The bounds that counters give, held to a count of the points that their claims allow."""

from functools import cache
from itertools import product

import pytest

from mmix.program.formula import parse_formula
from mmix.proof.invariants.evaluation import Valuation, ValuationRows
from mmix.proof.trusted.counters import Counter, Limit
from mmix.proof.trusted.flow import Site
from mmix.proof.trusted.verdict import THEOREMS

INNER, OUTER = (Site(0x100),), (Site(0x104),)
LINEAR = [Limit(1, 0, -1), Limit(1), Limit(1, 0, 1), Limit(1, 0, 1, 2), Limit(constant=3)]
PLAIN = [Counter(OUTER, x) for x in LINEAR] + [Counter(OUTER, x, "halving") for x in LINEAR[:2]]
RECTANGLES = [inner._replace(sites=INNER, outer=outer) for inner, outer in product(PLAIN, PLAIN)]
TRIANGLES = [
    Counter(INNER, limit, law, Counter(OUTER, Limit(2, 0, 5)), shift)
    for limit, law, shift in product(LINEAR[:3], ("rising", "falling"), (-1, 0, 2))
]


parsed = cache(parse_formula)


def value(polynomial, **sizes):
    return sum(x * parsed(term, tuple(sizes))(sizes) for term, x in polynomial.items())


def most_runs(counter, n, rounds=0):
    """How often the counter's claim lets its site run, in one round."""

    def evaluated(terms, values):
        rows = ValuationRows(Valuation({"N": n, **values}, {}), {})
        return {name: rows.column(term)[0] for name, term in terms.items()}

    values = evaluated(counter.first_values(0), {})
    while evaluated({"claim": counter.claim(0, rounds)}, values)["claim"]:
        values = evaluated(counter.next_values(0), values)
    return values["times0"]


@pytest.mark.parametrize("counter", PLAIN + RECTANGLES + TRIANGLES)
def test_no_run_that_keeps_the_claims_can_pass_the_bound(counter):
    for n in (0, 1, 2, 3, 4, 5, 8, 9):
        rounds = range(most_runs(counter.outer, n) + 1) if counter.outer else [0]
        runs = sum(most_runs(counter, n, k) for k in rounds)
        assert runs <= value(counter.inequality().limit, n=n), n


@pytest.mark.parametrize(
    ("counter", "formula"),
    [
        (Counter(INNER, Limit(1), "halving"), "lg(n+1)"),
        (Counter(INNER, Limit(1, 0, -1), "halving"), "lg(n)"),
        (Counter(INNER, Limit(1, 0, -1), "falling", PLAIN[1]), "n(n-1)/2"),
        (Counter(INNER, Limit(1), "rising", PLAIN[1]), "n(n+1)/2"),
    ],
)
def test_the_bound_is_the_books(counter, formula):
    for n in range(20):
        assert value(counter.inequality().limit, n=n) == parse_formula(formula, ["n"])({"n": n})


@pytest.mark.parametrize(
    "counter",
    [
        Counter(INNER, Limit(1, 0, -2)),
        Counter(INNER, Limit(0, 1, -1)),
        Counter(INNER, Limit(1), "rising"),
        Counter(INNER, Limit(1), "rising", RECTANGLES[0]),
    ],
)
def test_a_counter_whose_points_cannot_be_counted_is_refused(counter):
    with pytest.raises(ValueError):
        counter.inequality()


def test_the_theorems_hold_for_all_small_sizes():
    for n, m in product(range(35), (0, 1, 7)):
        for theorem in THEOREMS if n or not m else ():
            assert value(theorem.limit, n=n, m=m, r=min(n, 1), s=n) >= 0
