"""Formulas such as 5m+17n, written as the book writes them and evaluated exactly.

Words such as `mn` and `nlgn` are first taken apart; then a lark grammar turns the text into
nested functions of the variables' values.
"""

from __future__ import annotations

import math
import operator
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Context
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, TypeAlias

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from mmix.errors import Diagnostic, InputError

Number: TypeAlias = int | Fraction
Values: TypeAlias = Mapping[str, Number]
_Term: TypeAlias = Callable[[Values], Number]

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
_DIGITS = Context(prec=60)
_EULER = Fraction("0.5772156649015328606065120900824024310422")
_EXACT_HARMONICS = 300


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="sum", parser="lalr", lexer="basic")


def _power(base: Number, exponent: Number) -> Number:
    if exponent.denominator != 1:
        raise ArithmeticError("an exponent is not a whole number")
    if (
        abs(exponent.numerator) * max(abs(base.numerator), base.denominator).bit_length()
        > _MAX_BITS
    ):
        raise ArithmeticError("a power is too large")
    return Fraction(base) ** int(exponent)


def _lg(x: Number) -> int:
    """The binary logarithm, rounded up; 0 for x ≤ 1."""
    return max(math.ceil(x) - 1, 0).bit_length()


def _real_lg(x: Number) -> Number:
    if x <= 1 or x == 1 << _lg(x):
        return _lg(x)
    return Fraction(_DIGITS.divide(x.numerator, x.denominator).ln(_DIGITS)) / Fraction(
        _DIGITS.ln(2)
    )


def _real_sqrt(x: Number) -> Fraction:
    if x < 0:
        raise ArithmeticError("it takes the square root of a negative number")
    return Fraction(math.isqrt(x.numerator * x.denominator << 400), x.denominator << 200)


@lru_cache(maxsize=1024)
def harmonic(n: Number) -> Number:
    """H(n) = 1 + 1/2 + ... + 1/n: exact up to n = 300, and within 10^-20 beyond."""
    if n.denominator != 1:
        raise ArithmeticError("H is taken of a fraction")
    if n <= _EXACT_HARMONICS:
        return sum(Fraction(1, k) for k in range(1, int(n) + 1))
    x = Fraction(1, n)
    value = Fraction(_DIGITS.ln(int(n))) + _EULER + x / 2 - x**2 / 12 + x**4 / 120 - x**6 / 252
    return Fraction(round(value * 10**30), 10**30)


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "neg": operator.neg,
    "div": lambda x, y: Fraction(x) / y,
    "pow": _power,
    "lg": _lg,
    "min": lambda *xs: min(xs),
    "max": lambda *xs: max(xs),
    "sqrt": lambda x: math.ceil(_real_sqrt(x)),
    "floor": math.floor,
    "ceil": math.ceil,
    "H": harmonic,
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
            value = self._term(values)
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
            hint = f"did you mean `{token.lower()}`?"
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
        return lambda values: operation(*[term(values) for term in terms])

    def _leaf(self, token: Token) -> _Term:
        if token.type == "NAME":
            self.used.add(token.value)
            return operator.itemgetter(token.value)
        if token.type == "HARMONIC":
            self.used.add("n")
            return lambda values: harmonic(values["n"])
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
    return (
        math.floor(value) if value.denominator == 1 or abs(int(value)) > 1 << 53 else float(value)
    )
