"""Formulas such as 5m+17n, written as the book writes them and evaluated exactly.

Words such as `mn` and `nlgn` are first taken apart; then a lark grammar turns the text into
nested functions of the variables' values.

Rational numbers are exact. Roots and logarithms inside a floor or a ceiling, and large harmonic
numbers, are Decimals of 250 digits. One that comes within 10^-150 of a whole number is taken to be
that number, so that rounding errors do not show in floor(sqrt(n)*sqrt(n)).
"""

from __future__ import annotations

import math
import operator
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, TypeAlias

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from mmix.errors import Diagnostic, InputError, did_you_mean

Number: TypeAlias = int | Fraction
Values: TypeAlias = Mapping[str, Number]
_Real: TypeAlias = Number | Decimal
_Term: TypeAlias = Callable[[Values], _Real]

MAX_LENGTH = 200
_MAX_BITS = 4096  # of a value; this also bounds the time that a power takes

_GRAMMAR = r"""
?sum: product | sum "+" product -> add | sum _MINUS product -> sub
?product: signed | product _TIMES signed -> mul | product "/" signed -> div
?signed: juxtaposed | _MINUS signed -> neg
?juxtaposed: power | numeric | juxtaposed power -> mul
?power: atom | atom raised -> pow | PREFIX power -> call | ROOT NUMBER -> call | ROOT power -> call
?numeric: NUMBER | NUMBER raised -> pow
?raised: "^" NUMBER | "^" atom | SUPERSCRIPT
?atom: NAME | HARMONIC | "(" sum ")" | FUNCTION "(" sum ("," sum)* ")" -> call
     | "⌊" sum "⌋" -> floor | "⌈" sum "⌉" -> ceil
%declare FUNCTION PREFIX HARMONIC
ROOT: "√"
NAME: /[A-Za-z_][A-Za-z_0-9]*ₙ?/
NUMBER: /[0-9]+(\.[0-9]+)?|[½¼¾]/
SUPERSCRIPT: /[⁰¹²³⁴⁵⁶⁷⁸⁹]+/
_MINUS: "-" | "−" | "–"
_TIMES: "*" | "·" | "⋅" | "×"
%ignore /\s+/
"""
_FUNCTIONS = ("lg", "sqrt", "min", "max", "floor", "ceil", "H")
_PIECE = re.compile(r"lg|sqrt|H_?n|Hₙ|.")
_DIGITS = Context(prec=250)
_ROUNDING_ERROR = Decimal("1e-150")
_EXACT_HARMONICS = 300
_EULER_TERMS = 70  # of his summation formula; from n = 300 on they give 200 digits


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="sum", parser="lalr", lexer="basic")


def _decimal(x: _Real) -> Decimal:
    return x if isinstance(x, Decimal) else _DIGITS.divide(x.numerator, x.denominator)


def _apply(operation: Callable[..., _Real], *operands: _Real) -> _Real:
    """The result is exact if the operands are and the operation is."""
    if any(isinstance(x, Decimal) for x in operands):
        with localcontext(_DIGITS):
            result = operation(*map(_decimal, operands))
    else:
        result = operation(*operands)
    if isinstance(result, Decimal):
        whole = round(result)
        return whole if _DIGITS.subtract(result, whole).copy_abs() < _ROUNDING_ERROR else result
    return result


def _power(base: _Real, exponent: _Real) -> _Real:
    if exponent != int(exponent):
        raise ArithmeticError("an exponent is not a whole number; for a root, write sqrt(n)")
    if isinstance(base, Decimal):
        bits = 4 * (abs(base.adjusted()) + 1)
    else:
        bits = max(abs(base.numerator), base.denominator).bit_length()
        base = Fraction(base)
    if abs(int(exponent)) * bits > _MAX_BITS:
        raise ArithmeticError("a power is too large")
    return base ** int(exponent)


def _divide(x: Any, y: Any) -> Any:
    return (x if isinstance(x, Decimal) else Fraction(x)) / y


def _lg(x: _Real) -> int:
    """The binary logarithm, rounded up; 0 for x ≤ 1."""
    return max(math.ceil(x) - 1, 0).bit_length()


def _sqrt(x: _Real) -> int:
    """The square root, rounded up."""
    if x < 0:
        raise ArithmeticError("it takes the square root of a negative number")
    return math.isqrt(math.ceil(x) - 1) + 1 if x else 0


@lru_cache(maxsize=4096)
def _ln(x: _Real) -> Decimal:
    return _DIGITS.ln(_decimal(x))


def _real_lg(x: _Real) -> _Real:
    return _lg(x) if x <= 1 or x == 1 << _lg(x) else _DIGITS.divide(_ln(x), _ln(2))


def _real_sqrt(x: _Real) -> _Real:
    return _sqrt(x) if _sqrt(x) ** 2 == x else _DIGITS.sqrt(_decimal(x))


@cache
def _bernoulli(m: int) -> Fraction:
    earlier = sum(math.comb(m + 1, k) * _bernoulli(k) for k in range(m))
    return Fraction(-earlier, m + 1) if m else Fraction(1)


def _harmonic_less_gamma(n: int) -> Decimal:
    """By Euler's summation formula (TAOCP 1.2.11.2)."""
    with localcontext(_DIGITS):
        x = 1 / Decimal(n)
        orders = range(2, 2 * _EULER_TERMS + 1, 2)
        return _ln(n) + x / 2 - sum(_decimal(_bernoulli(k)) / k * x**k for k in orders)


@lru_cache(maxsize=1024)
def _harmonic(n: _Real) -> _Real:
    """H(n) = 1 + 1/2 + ... + 1/n."""
    if n != int(n):
        raise ArithmeticError("H is taken of a fraction")
    if n <= _EXACT_HARMONICS:
        return sum(Fraction(1, k) for k in range(1, int(n) + 1))
    last = _EXACT_HARMONICS
    with localcontext(_DIGITS):
        return _decimal(_harmonic(last)) + _harmonic_less_gamma(int(n)) - _harmonic_less_gamma(last)


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "neg": operator.neg,
    "div": _divide,
    "pow": _power,
    "lg": _lg,
    "min": lambda *xs: min(xs),
    "max": lambda *xs: max(xs),
    "sqrt": _sqrt,
    "floor": math.floor,
    "ceil": math.ceil,
    "H": _harmonic,
}
_UNROUNDED = _OPERATIONS | {"lg": _real_lg, "sqrt": _real_sqrt}
"""Inside a floor or a ceiling, the formula itself says how to round."""


@dataclass(frozen=True)
class Formula:
    """An expression in named counts. `origin` says where it was written."""

    text: str
    variables: frozenset[str]
    origin: Diagnostic = field(repr=False, compare=False)
    tree: Tree[Token] | Token = field(repr=False, compare=False)
    _term: _Term = field(repr=False, compare=False)

    def __call__(self, values: Values) -> Number:
        try:
            real = self._term(values)
            value = Fraction(real) if isinstance(real, Decimal) else real
            if abs(value.numerator).bit_length() > _MAX_BITS:
                raise ArithmeticError("it is too large")
        except ArithmeticError as error:
            cause = "it divides by zero" if isinstance(error, ZeroDivisionError) else str(error)
            where = ", ".join(f"{name}={values[name]}" for name in sorted(self.variables))
            message = f"the formula has no value{' at ' + where if where else ''}: {cause}"
            hint = "divide by max(n,1), say" if isinstance(error, ZeroDivisionError) else None
            raise InputError(replace(self.origin, message=message, hint=hint)) from None
        return value.numerator if value.denominator == 1 else value

    def __reduce__(self) -> tuple[Any, ...]:
        return parse_formula, (self.text, self.variables, self.origin)


class _Compiler:
    """Turns a parse tree into a function, and notes the variables that it uses."""

    def __init__(self, known: Collection[str], origin: Diagnostic) -> None:
        self.known = known
        self.origin = origin
        self.used: set[str] = set()

    def error(self, message: str, at: int, length: int = 1, hint: str | None = None) -> InputError:
        column = (self.origin.column or 1) + at
        return InputError(
            replace(self.origin, message=message, column=column, length=length, hint=hint)
        )

    def tokens(self, text: str) -> Iterator[Token]:
        """The tokens of the text, with each word taken apart into variables and functions."""
        operand = False  # whether the token before is a function without parentheses
        for token in _parser().lex(text):
            called = text[token.end_pos :].lstrip().startswith("(")
            pieces = self._pieces(token, called) if token.type == "NAME" else [token]
            for k, piece in enumerate(pieces):
                if operand and piece.type == "NAME" and pieces[k + 1 :]:
                    at, hint = token.start_pos or 0, "write lg(mn), or lg(m) n"
                    raise self.error("this needs parentheses", at, len(token), hint)
                operand = piece.type in ("PREFIX", "ROOT")
                yield piece

    def _type(self, word: str, called: bool) -> str | None:
        if word in self.known and not (called and word in ("lg", "min", "max")):
            return "NAME"
        if called and word in _FUNCTIONS:
            return "FUNCTION"
        if word in ("H", "Hn", "H_n", "Hₙ") and "n" in self.known:
            return "HARMONIC"
        return "PREFIX" if word in ("lg", "sqrt") else None

    def _pieces(self, token: Token, called: bool) -> list[Token]:
        for words in ([token.value], _PIECE.findall(token)):
            types = [self._type(w, called and k == len(words)) for k, w in enumerate(words, 1)]
            if all(types):
                return [token.update(*pair) for pair in zip(types, words, strict=True)]
        hint = f"it may use {', '.join(list(self.known)[:20])}"
        if token.lower() in self.known:
            hint = did_you_mean(token.lower())
        elif "lg" in token or "log" in token or token.startswith("ln"):
            hint = "the logarithm is binary, and is written lg n or lg(n)"
        raise self.error(f"the formula knows no `{token}`", token.start_pos or 0, len(token), hint)

    def term(self, node: Tree[Token] | Token, operations: Mapping[str, Any] = _OPERATIONS) -> _Term:
        if isinstance(node, Token):
            return self._leaf(node)
        name, operands = str(node.data), node.children
        if name == "call":
            function, *operands = operands
            assert isinstance(function, Token)
            name = "sqrt" if function.type == "ROOT" else function.value
            if name not in ("min", "max") and len(operands) != 1:
                raise self.error(f"{name} takes one argument", function.start_pos or 0, len(name))
        inner = _UNROUNDED if name in ("floor", "ceil") else operations
        operation, terms = operations[name], [self.term(operand, inner) for operand in operands]
        return lambda values: _apply(operation, *[term(values) for term in terms])

    def _leaf(self, token: Token) -> _Term:
        if token.type == "NAME":
            self.used.add(token.value)
            return operator.itemgetter(token.value)
        if token.type == "HARMONIC":
            self.used.add("n")
            return lambda values: _harmonic(values["n"])
        digits = unicodedata.normalize("NFKC", token).replace("⁄", "/")
        number = int(digits) if digits.isdigit() else Fraction(digits)
        return lambda values: number


def parse_formula(text: str, known: Collection[str], origin: Diagnostic | None = None) -> Formula:
    """Read a formula in the variables `known`; `origin` has the line and column of its start."""
    origin = origin or Diagnostic("", "--bound", column=1, text=text)
    compiler = _Compiler(known, replace(origin, length=len(text)))
    hint = "a formula looks like 5m+17n, 3m+9n-2r or n(n-1)/2"
    if len(text) > MAX_LENGTH:
        raise compiler.error(f"a formula may have at most {MAX_LENGTH} characters", MAX_LENGTH)
    try:
        parser = _parser().parse_interactive("")
        for token in compiler.tokens(text):
            parser.feed_token(token)
        tree = parser.feed_eof()  # type: ignore[no-untyped-call]
    except (UnexpectedCharacters, UnexpectedToken) as error:
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            raise compiler.error("the formula ends too soon", len(text), hint=hint) from None
        at = error.pos_in_stream or 0
        raise compiler.error(f"unexpected `{text[at]}` in the formula", at, hint=hint) from None
    term = compiler.term(tree)
    return Formula(text.strip(), frozenset(compiler.used), compiler.origin, tree, term)


def has_meaning(word: str, known: Collection[str]) -> bool:
    """Whether a formula in `known` could hold this word, as it can `mn` or `lg`."""
    try:
        parse_formula(f"{word}(1)", known)
    except InputError:
        return False
    return True


def linear_text(coefficients: Mapping[str, Number]) -> str:
    """{"m": 3, "n": 5, "r": -1} as 3m+5n-r. The constant's key is "1"; a key may be a product."""
    terms = list(coefficients.items())
    if lead := next((k for k, (_, x) in enumerate(terms) if x > 0), 0):  # s-r, not -r+s
        terms.insert(0, terms.pop(lead))
    text = ""
    for name, coefficient in terms:
        size = abs(Fraction(coefficient))
        if name == "1":
            term = str(size)
        else:
            factor = "" if size.numerator == 1 else str(size.numerator)
            if re.fullmatch(r"\w(\*\w)+", name):
                name = name.replace("*", "")
            term = factor + name + ("" if size.denominator == 1 else f"/{size.denominator}")
        text += ("-" if coefficient < 0 else "+") + term
    return text.removeprefix("+") or "0"


def plain_number(value: Number) -> int | float:
    """A number as JSON can hold it."""
    is_whole_as_float = value.denominator == 1 or abs(int(value)) > 1 << 53
    return math.floor(value) if is_whole_as_float else float(value)
