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
        ("3mn", "write m*n"),
        ("5m 17", "unexpected `1`"),
        ("m$", "unexpected `$`"),
        ("__import__('os')", "unexpected `'`"),
        ("lg(m,n)", "one argument"),
        ("(" * 500, "at most 200 characters"),
        ("m/(r-2)", "at m=21, r=2: it divides by zero"),
        ("9^(9^(9^9))", "too large"),
        ("n^0.5", "not a whole number"),
    ],
)
def test_a_bad_formula_is_told_where_and_why(text, complaint):
    with pytest.raises(InputError) as caught:
        parse_formula(text, VALUES)(VALUES)
    assert complaint in str(caught.value)


@given(st.text("mnr0129+-*/^(),. lg", max_size=14))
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
