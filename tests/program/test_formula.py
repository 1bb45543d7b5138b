"""Bound formulas."""

import pickle
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mmix.errors import InputError
from mmix.program.formula import linear_text, parse_formula

VALUES = {"m": 21, "n": 10, "r": 2, "t6": 3}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("5m+17n", 275),
        (" 3*m + 5 n − r ", 111),
        ("n(n-1)/2", 45),
        ("2n^2-m", 179),
        ("-n^2", -100),
        ("2^r n", 40),
        ("m-n-r", 9),
        ("m/2", Fraction(21, 2)),
        ("0.1n+2t6", 7),
        ("(m+n) lg(n)", 124),
        ("lg(8)+lg(1)+lg(0)", 3),
        ("max(m,n)-min(r,n,1)", 20),
        ("5mn+n²", 1150),
        ("mn^2", 2100),
        ("½n³m", 10500),
        ("n lg n + 1", 41),
        ("2nlgn", 80),
        ("m lg lg n", 42),
        ("nlg(m+n)", 50),
        ("lg(n)^2", 16),
        ("sqrt(n)+sqrt(16)+√n+√9+sqrt m", 20),
        ("⌊lg n⌋+⌊lg(16)⌋", 7),
        ("floor(lg(2^60-1)+1)", 60),
        ("⌊√n⌋+⌈m/2⌉+ceil(n lg n)", 48),
        ("H(3)", Fraction(11, 6)),
        ("(H+Hn+H_n+Hₙ)/4", Fraction(7381, 2520)),
        ("nH", Fraction(7381, 252)),
    ],
)
def test_formulas_mean_what_they_do_in_the_book(text, value):
    formula = parse_formula(text, VALUES)
    assert formula(VALUES) == pickle.loads(pickle.dumps(formula))(VALUES) == value


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("5m+", "--bound:4: error: the formula ends too soon"),
        ("", "ends too soon"),
        ("5m+17k", "--bound:6: error: the formula knows no `k`"),
        ("3mk", "knows no `mk`"),
        ("lg mn", "needs parentheses"),
        ("n log n", "the logarithm is binary"),
        ("sqrt(r-n)", "negative"),
        ("H(m/2)", "of a fraction"),
        ("5m 17", "unexpected `1`"),
        ("m$", "unexpected `$`"),
        ("__import__('os')", "knows no `__import__`"),
        ("lg(m,n)", "one argument"),
        ("(" * 500, "at most 200 characters"),
        ("m/(r-2)", "at m=21, r=2: it divides by zero"),
        ("9^(9^(9^9))", "too large"),
        ("n^0.5", "not a whole number; for a root, write sqrt(n)"),
    ],
)
def test_a_bad_formula_is_told_where_and_why(text, complaint):
    with pytest.raises(InputError) as caught:
        parse_formula(text, VALUES)(VALUES)
    assert complaint in str(caught.value)


@given(st.text("mnr0129+-*/^(),. lgH²√⌊⌋½", max_size=14))
def test_any_text_gives_a_number_or_an_input_error(text):
    try:
        value = parse_formula(text, VALUES)(VALUES)
    except InputError as error:
        assert str(error).startswith("--bound:")
    else:
        assert isinstance(value, int | Fraction)


@given(
    st.dictionaries(
        st.sampled_from([*VALUES, "1"]), st.fractions(-9, 9, max_denominator=6).filter(bool)
    )
)
def test_a_printed_linear_formula_reads_back(coefficients):
    expected = sum(x * VALUES.get(name, 1) for name, x in coefficients.items())
    assert parse_formula(linear_text(coefficients), VALUES)(VALUES) == expected


def test_a_name_that_is_known_is_never_taken_apart():
    values = {"m": 2, "n": 3, "mn": 100, "H": 7}
    assert parse_formula("mn+H(n)+nm", values)(values) == 127


def test_large_harmonic_numbers_continue_the_exact_ones():
    exact = sum(Fraction(1, k) for k in range(1, 302))
    assert abs(parse_formula("H", ["n"])({"n": 301}) - exact) < Fraction(1, 10**190)


@pytest.mark.parametrize("rounded", ["floor", "ceil"])
@pytest.mark.parametrize(
    "text",
    [
        "sqrt(n)*sqrt(n)",
        "sqrt(sqrt(n))^4",
        "sqrt(2n)sqrt(n/2)",
        "n^2/sqrt(n)/sqrt(n)",
        "n+lg(3n)-lg(n)-lg(3)",
        "n+sqrt(2-sqrt(2)^2)",
        "n^(sqrt(3)^2)/n^2",
        "n^2(H(n)-H(n-1))",
    ],
)
def test_rounding_errors_do_not_show_in_a_floor_or_ceiling(rounded, text):
    formula = parse_formula(f"{rounded}({text})", ["n"])
    for n in (2, 10, 301, 1000, 10**18 + 3):
        assert formula({"n": n}) == n


def test_a_number_that_is_only_nearly_whole_is_rounded_as_it_should_be():
    n = 1 << 200
    texts = ("floor(sqrt(n^2-1))", "ceil(sqrt(n^2+1))", "floor(lg(n-1))", "ceil(lg(n+1))")
    assert [parse_formula(text, ["n"])({"n": n}) for text in texts] == [n - 1, n + 1, 199, 201]


def test_products_are_printed_as_in_the_book_and_read_back():
    text = linear_text({"m*n": 5, "n^2": Fraction(1, 4), "n*H": 2, "H": -1})
    assert text == "5mn+n^2/4+2nH-H"
    assert parse_formula(text, ["m", "n"])({"m": 3, "n": 2}) == 30 + 1 + 6 - Fraction(3, 2)
